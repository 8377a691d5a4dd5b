// Runs the examples on a page of the docs.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, must } from './process.js';
import { clean, sessionWith } from './session.js';

export const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Each block of code in one language, with the block of output that must follow it. */
export function examplesIn(page, language) {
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

export async function checkCells(page, run = clean) {
  const session = sessionWith({});
  for (const { code, output } of examplesIn(page, 'fortran')) {
    const { events } = await run(code, session);
    const shown = events.flatMap(({ kind, display }) =>
      ['print', 'display', 'result'].includes(kind) ? `${display.data['text/plain']}\n` : [],
    );
    assert.equal(shown.join(''), output, code);
  }
}

export async function checkPrograms(page) {
  for (const { code, output } of examplesIn(page, 'js')) {
    assert.equal(
      await must(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT, env: { FORCE_COLOR: '0' } }),
      output,
    );
  }
}
