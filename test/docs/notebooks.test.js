import assert from 'node:assert/strict';
import { join } from 'node:path';
import { FORTRAN_TUTORIALS, TUTORIALS, codeCells, shownBy } from '../support/notebooks.js';
import { folderWith, fortran704 } from '../support/process.js';

describe('the tutorials', () => {
  it('are eight in FORTRAN', () => assert.equal(FORTRAN_TUTORIALS.length, 8));

  for (const name of FORTRAN_TUTORIALS) {
    it(`${name} shows what the kernel gives now`, async () => {
      const [committed, fresh] = [join(TUTORIALS, name), join(folderWith(), name)];
      const { status, stderr } = await fortran704(['run', committed, '--output', fresh]);
      assert.equal(status, 0, stderr);
      assert.deepEqual(shownBy(committed), shownBy(fresh), `${name} is stale: refresh it as docs/architecture.md says`);
      for (const { metadata, outputs, source } of codeCells(fresh)) {
        const fails = outputs.some(({ output_type }) => output_type === 'error');
        assert.equal(fails, metadata.tags?.includes('raises-exception') ?? false, String(source));
      }
    });
  }
});
