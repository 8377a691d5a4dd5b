// Assembles the FORTRAN library and encodes the WebAssembly interpreter at build time, so that a new process need not.
// The results overwrite dist/src/prebuilt.js, which tsc makes from the empty placeholder in src/prebuilt.ts.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const PREBUILT_FILE = 'dist/src/prebuilt.js';

export async function prebuild() {
  const { assembleLibrary } = await import('../dist/src/library/library.js');
  const { encodeInterpreter } = await import('../dist/src/machine/interpreter.js');
  const library = assembleLibrary();
  const results = {
    library: JSON.stringify({ ...library, labels: [...library.labels] }),
    interpreter: JSON.stringify([...encodeInterpreter(/* hasWasmMemory */ true)]),
  };
  writeFileSync(PREBUILT_FILE, `export const PREBUILT = ${JSON.stringify(results)};\n`);
}

/** An esbuild plugin that makes a bundle use the generated file in place of the placeholder. */
export const withPrebuilt = {
  name: 'prebuilt',
  setup: ({ onResolve }) => onResolve({ filter: /^\.\.\/prebuilt\.js$/ }, () => ({ path: resolve(PREBUILT_FILE) })),
};
