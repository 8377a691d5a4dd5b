import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FUNCTIONS } from '../../dist/src/compiler/functions.js';
import { STATEMENT_FORMS } from '../../dist/src/compiler/parse/statement-forms.js';
import { COMMANDS } from '../../dist/src/commands/index.js';
import { ROOT, must } from '../support/process.js';
import { clean, sessionWith } from '../support/session.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Each block of code in one language, with the block of output that must follow it. */
function examplesIn(page, language) {
  const found = [
    ...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^\`]*)\`\`\`\n\`\`\`text\n([^\`]*)\`\`\``, 'gm')),
  ];
  assert.equal(
    found.length,
    read(page).split(`\`\`\`${language}\n`).length - 1,
    `an example in ${page} lacks its output`,
  );
  assert.ok(found.length > 0);
  return found.map(([, code, output]) => ({ code, output }));
}

describe('the docs', () => {
  for (const page of ['README.md', 'docs/language.md', 'docs/commands.md']) {
    it(`${page} shows what its cells give`, async () => {
      const session = sessionWith({});
      for (const { code, output } of examplesIn(page, 'fortran')) {
        const { events } = await clean(code, session);
        const shown = events.flatMap(({ kind, display }) =>
          ['print', 'display', 'result'].includes(kind) ? `${display.data['text/plain']}\n` : [],
        );
        assert.equal(shown.join(''), output, code);
      }
    });
  }

  it('docs/library.md shows what its programs print', async () => {
    for (const { code, output } of examplesIn('docs/library.md', 'js')) {
      assert.equal(
        await must(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT, env: { FORCE_COLOR: '0' } }),
        output,
      );
    }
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
