// Bundles the code that runs under Node, because Node takes about a millisecond and 20 KB to load each module. The
// command becomes a few chunks. All of src/ becomes one script, whose V8 bytecode is saved beside it.
import { rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { withPrebuilt } from './prebuild.js';

/**
 * This must be as deep as dist/kernel/node, because kernel/node/package.ts finds the package root by a relative path.
 */
const OUT_FOLDER = 'dist/kernel/bundled';

const COMMON_OPTIONS = {
  bundle: true,
  minifyWhitespace: true,
  lineLimit: 200,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  plugins: [withPrebuilt],
  logLevel: 'warning',
};

/**
 * Cells that exercise the commonly used code. V8 compiles a function at its first call, so running these puts that code
 * in the saved bytecode.
 */
const WARM_UP_CELLS = [
  `C     A DECK
      DIMENSION A(9,9), K(9)
      COMMON N
      HALFF(X, Y) = (X - Y)/2.
      READ 1, N, B
      DO 20 L = 1, 900
      DO 20 I = 1, N
      K(I) = XMODF(3*I + L/7, 5)
      DO 10 J = 1, 9
   10 A(I,J) = HALFF(SQRTF(B)*SINF(FLOATF(J)), ABSF(B)**2)
      IF (A(I,1) - 1.) 15, 20, 20
   15 CALL LARGER (A(I,2), B)
   20 CONTINUE
      PRINT 30, N, (A(I,1), I = 1, 2)
   30 FORMAT (3H N=, I3, F9.3, E12.4)
      STOP
      END
      SUBROUTINE LARGER (X, Y)
      X = MAX1F(X, -Y)
      RETURN
      END
%cards
9, 1.5`,
  '3 X = B*2.\nIF (X) 4, 5, 5\n4 GO TO 3\n5 PRINT 1, X\nX + 1.',
];

export async function bundleForNode() {
  rmSync(OUT_FOLDER, { recursive: true, force: true });
  await build({
    ...COMMON_OPTIONS,
    entryPoints: ['kernel/main.ts'],
    format: 'esm',
    splitting: true,
    outdir: 'dist/kernel',
    chunkNames: 'bundled/[name]-[hash]',
  });

  // kernel/node/engine.ts loads this bundle as a plain script, which cannot use `import()`. So the module that imports
  // Vega on demand stays outside it.
  const externalVega = {
    name: 'external Vega',
    setup: ({ onResolve }) => onResolve({ filter: /^\.\/vega\.js$/ }, () => ({ external: true })),
  };
  await build({
    ...COMMON_OPTIONS,
    // The few functions that we use of Valibot go in the bundle, which is quicker than loading all of it.
    alias: { valibot: fileURLToPath(import.meta.resolve('valibot')) },
    entryPoints: ['src/index.ts'],
    format: 'cjs',
    outfile: `${OUT_FOLDER}/engine.cjs`,
    plugins: [withPrebuilt, externalVega],
  });
  const { BYTECODE, engine, script } = await import('../dist/kernel/node/engine.js');
  const session = new engine.Session();
  for (const cell of WARM_UP_CELLS) {
    const failure = (await session.execute(cell)).find(({ kind }) => kind === 'error');
    if (failure) throw new Error(failure.text);
  }
  writeFileSync(BYTECODE, script.createCachedData());
}
