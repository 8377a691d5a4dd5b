// Bundles what runs under Node, which takes about a millisecond and 20 KB to load each module.
import { rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { withPrebuilt } from './prebuild.js';

/** As deep as kernel/node/package.ts, which finds the package from its own place. */
const OUT = 'dist/kernel/bundled';

const COMMON = {
  bundle: true,
  minifyWhitespace: true,
  lineLimit: 200,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  plugins: [withPrebuilt],
  logLevel: 'warning',
};

/** Calls on the parts that most cells need, so that their bytecode is there to be saved. */
const REHEARSAL = [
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
  rmSync(OUT, { recursive: true, force: true });
  await build({
    ...COMMON,
    entryPoints: ['kernel/main.ts'],
    format: 'esm',
    splitting: true,
    outdir: 'dist/kernel',
    chunkNames: 'bundled/[name]-[hash]',
  });

  // kernel/node/engine.ts loads this one. Such a script cannot import, so what does is left outside it.
  const leaveVega = {
    name: 'leave Vega',
    setup: ({ onResolve }) => onResolve({ filter: /^\.\/vega\.js$/ }, () => ({ external: true })),
  };
  await build({
    ...COMMON,
    entryPoints: ['src/index.ts'],
    format: 'cjs',
    outfile: `${OUT}/engine.cjs`,
    plugins: [withPrebuilt, leaveVega],
  });
  const { BYTECODE, engine, script } = await import('../dist/kernel/node/engine.js');
  const session = new engine.Session();
  for (const cell of REHEARSAL) {
    const failure = (await session.execute(cell)).find(({ kind }) => kind === 'error');
    if (failure) throw new Error(failure.text);
  }
  writeFileSync(BYTECODE, script.createCachedData());
}
