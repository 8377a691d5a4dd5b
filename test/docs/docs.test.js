import assert from 'node:assert/strict';
import { FUNCTIONS } from '../../dist/src/compiler/intrinsics.js';
import { STATEMENT_FORMS } from '../../dist/src/compiler/parse/statement-forms.js';
import { COMMANDS } from '../../dist/src/commands/index.js';
import { checkCells, checkPrograms, examplesIn, read } from '../support/examples.js';

describe('the docs', () => {
  for (const page of [
    'README.md',
    'docs/language.md',
    'docs/commands.md',
    'docs/results.md',
    'docs/browser.md',
    'docs/decks.md',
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
    for (const name of FUNCTIONS.keys()) assert.ok(read('docs/language.md').includes(`\`${name}\``), name);
  });

  it('have the table of commands as it is in the code', () => {
    const rows = [...COMMANDS.values()].map(
      ({ name, operands, meaning }) => `| \`${`%${name} ${operands}`.trim().replaceAll('|', '\\|')}\` | ${meaning} |`,
    );
    assert.deepEqual(read('docs/commands.md').match(/^\| `%.*/gm), rows);
  });
});
