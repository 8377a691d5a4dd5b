// Tests the ways in which `fortran704 site` can fail before it writes anything. A local server stands in for the Python
// package index. The expected messages are our own wording. test/jupyter/site.test.js builds real sites.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { MAIN, folderWith, fortran704, runProcess } from '../support/process.js';

describe('fortran704 site', () => {
  const WHEEL = 'jupyterlite_core-0.8.7-py3-none-any.whl';
  const PAGES = {
    '/empty/jupyterlite-core/': '',
    '/damaged/jupyterlite-core/': `<a href="../${WHEEL}#sha256=0">`,
    [`/damaged/${WHEEL}`]: 'PK',
  };
  const index = createServer(({ url }, response) => {
    if (url.startsWith('/down')) response.destroy();
    else response.writeHead(url in PAGES ? 200 : 503).end(PAGES[url]);
  });
  before(() => once(index.listen(0, '127.0.0.1'), 'listening'));
  after(() => index.close());

  const cwd = folderWith({ 'junk.ipynb': '{}', 'a.txt': 'a', '100%.txt': '' });
  mkdirSync(join(cwd, 'more'));
  writeFileSync(join(cwd, 'more/a.txt'), 'b');

  for (const [path, args, status, message] of [
    ['down', ['out'], 1, /cannot be fetched: .* cannot be reached .*--wheel/],
    ['busy', ['out'], 1, /answered 503/],
    ['empty', ['out'], 1, /does not list it/],
    ['damaged', ['out'], 1, /is damaged/],
    ['busy', ['out', '--wheel', 'a.txt'], 2, /cannot use a\.txt: it is not jupyterlite_core/],
    ['busy', ['out', 'lost.ipynb'], 2, /cannot read lost\.ipynb: no such file/],
    ['busy', ['out', 'junk.ipynb'], 2, /junk\.ipynb is not a notebook/],
    ['busy', ['out', 'a.txt', 'more/a.txt'], 2, /would both be a\.txt/],
    ['busy', ['out', '100%.txt'], 2, /rename it/],
    ['busy', ['junk.ipynb'], 2, /name the site's folder first/],
  ]) {
    it(`says ${message.source.replaceAll('\\', '')}, and writes nothing`, async () => {
      const before = readdirSync(cwd);
      const env = { PATH: '', XDG_CACHE_HOME: cwd, PIP_INDEX_URL: `http://127.0.0.1:${index.address().port}/${path}` };
      const outcome = await fortran704(['site', ...args], { cwd, env });
      assert.match(outcome.stderr, message);
      assert.deepEqual([outcome.status, readdirSync(cwd)], [status, before]);
    });
  }

  // Only Linux enforces the limit.
  (process.platform === 'linux' ? it : it.skip)(
    'turns to pip under a ulimit -v that would crash a download',
    async () => {
      const env = { PATH: '', XDG_CACHE_HOME: cwd, PIP_INDEX_URL: `http://127.0.0.1:${index.address().port}/busy` };
      const limited = ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', process.execPath, MAIN, 'site', 'public'];
      const before = readdirSync(cwd);
      const outcome = await runProcess('/bin/sh', limited, { cwd, env });
      assert.match(outcome.stderr, /too little address space .* no pip to try instead.*--wheel/);
      assert.deepEqual([outcome.status, readdirSync(cwd)], [1, before]);
    },
  );
});
