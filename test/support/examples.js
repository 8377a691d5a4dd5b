// Runs the examples on a page of the docs, and checks that they give the output that the page shows.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runOrThrow } from './process.js';
import { clean, sessionWith } from './session.js';

/** Reads a file, given its path from the top of the repository. */
export const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Finds each block of code in one language, with the block of output that must follow it. */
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

/** Runs a page's FORTRAN examples in order, in one session, and checks their output. */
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

/** Runs each of a page's JavaScript examples in its own process, and checks its output. */
export async function checkPrograms(page) {
  for (const { code, output } of examplesIn(page, 'js')) {
    assert.equal(
      await runOrThrow(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT, env: { FORCE_COLOR: '0' } }),
      output,
    );
  }
}
