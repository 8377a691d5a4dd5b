// The examples in the docs are run, and must show what their pages say.
import assert from 'node:assert/strict';
import { INTRINSICS } from '../../dist/src/compiler/intrinsics.js';
import { STATEMENT_FORMS } from '../../dist/src/compiler/parse/statement-forms.js';
import { HELP_PAGES } from '../support/help-pages.js';
import { checkCells, checkPrograms, examplesIn, read } from '../support/examples.js';
import { attempt } from '../support/session.js';

describe('the docs', () => {
  for (const page of [
    'README.md',
    'docs/language.md',
    'docs/guide.md',
    'docs/cells.md',
    'docs/teaching.md',
    'docs/results.md',
    'docs/browser.md',
    'docs/reference/assembly.md',
    'docs/reference/old-programs.md',
    'docs/reference/ibm-differences.md',
  ]) {
    it(`${page} shows what its cells give`, async () => {
      await checkCells(page);
    });
  }

  it('docs/library.md shows what its programs print', async () => {
    await checkPrograms('docs/library.md');
  });

  it('have an example of every statement, and name every function', () => {
    const code = examplesIn('docs/language.md', 'fortran')
      .map((example) => example.code)
      .join('');
    for (const { keyword } of STATEMENT_FORMS) {
      assert.match(code, new RegExp(`^[\\d ]*${keyword.replace('(', '\\(')}\\b`, 'm'));
    }
    for (const name of INTRINSICS.keys()) assert.ok(read('docs/language.md').includes(`\`${name}\``), name);
  });

  for (const [page, text] of Object.entries(HELP_PAGES)) {
    it(`${page} says what %help says`, () => assert.equal(read(page), text, 'run node test/support/help-pages.js'));
  }

  it('docs/guide.md quotes the error that its mistake gives', async () => {
    const [, quoted, line] = /```text\n(error: [^]*? \| (X = .*)[^]*?)\n```/.exec(read('docs/guide.md'));
    assert.equal((await attempt(line, undefined, { name: 'cell 3' })).error.text, quoted);
  });
});
