// Fills in dist/src/prebuilt.js; src/prebuilt.ts says why.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const FILE = 'dist/src/prebuilt.js';

export async function prebuild() {
  const { assembledLibrary } = await import('../dist/src/library/library.js');
  const { interpreterBytes } = await import('../dist/src/machine/interpreter.js');
  const library = assembledLibrary();
  const results = {
    library: JSON.stringify({ ...library, labels: [...library.labels] }),
    interpreter: JSON.stringify([...interpreterBytes(true)]),
  };
  writeFileSync(FILE, `export const PREBUILT = ${JSON.stringify(results)};\n`);
}

/** Has esbuild take the results too. */
export const withPrebuilt = {
  name: 'prebuilt',
  setup: ({ onResolve }) => onResolve({ filter: /^\.\.\/prebuilt\.js$/ }, () => ({ path: resolve(FILE) })),
};
