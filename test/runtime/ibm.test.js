// Boots IBM's own FORTRAN II compiler on our 704, compiles programs with it, and runs the decks that it punches. The
// expected output was recorded from IBM's compiler for the 7090, and from the simulator Sim704.
//
// We cannot distribute IBM's tape, so FORTRAN2_TAPE must give its path. docs/reference/ibm-compiler.md says where to
// find it.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { examplesIn } from '../support/examples.js';
import { clean, sessionWith } from '../support/session.js';
import { assertSameSheet } from '../support/sheets.js';

const { FORTRAN2_TAPE } = process.env;
const fixture = (name) => new URL(`../fixtures/programs/${name}`, import.meta.url);
const newSession = () => sessionWith({ 'F2_4k.tap': readFileSync(FORTRAN2_TAPE) });

/**
 * Follows the steps in docs/reference/ibm-compiler.md. Each subprogram is compiled separately, without its END card,
 * which IBM's compiler must not see.
 */
async function compileAndRun(source, cards = '', setting = 'toward') {
  const session = newSession();
  const units = source.split(/^ +END *\n/m).filter((unit) => unit.trim() !== '');
  for (const [at, unit] of units.entries()) {
    const cell = `%tape 1 load F2_4k.tap\n%switch 5 down\n%cards\n${unit}%boot tape\n%continue\n%cards punch save ${at}`;
    assert.equal((await clean(cell, session)).halt.headline, 'STOP at address 00035.');
  }
  const subprograms = units.slice(1).map((_, at) => `%cards add ${at + 1}\n`);
  const deck = `%cards 0 but last\n${subprograms.join('')}%cards add 0 last\n%cards add\n${cards}`;
  return clean(`%machine add ${setting}\n${deck}%boot cards`, session);
}

const HILBERT = `      DIMENSION H(5,5)
      DO 10 M = 1, 5
      DO 10 N = 1, 5
   10 H(M,N) = 1./FLOATF(M + N - 1)
      DO 50 L = 1, 5
      PIVOT = H(L,L)
      H(L,L) = 1.
      DO 20 N = 1, 5
   20 H(L,N) = H(L,N)/PIVOT
      DO 50 M = 1, 5
      IF (M - L) 30, 50, 30
   30 FACTOR = H(M,L)
      H(M,L) = 0.
      DO 40 N = 1, 5
   40 H(M,N) = H(M,N) - FACTOR*H(L,N)
   50 CONTINUE
      PRINT 60, H(4,4)
   60 FORMAT (F10.1)
      STOP
`;

/** What HILBERT prints under each rule of addition. Sim704 prints the value for `away`. */
const HILBERT_GIVES = { toward: '  179227.1', away: '  179219.8' };

describe('the inverse of the Hilbert matrix, by our own compiler', () => {
  it("is Sim704's after %machine add away", async () => {
    assert.deepEqual((await clean(`%machine add away\n${HILBERT}`)).lines, [HILBERT_GIVES.away]);
    assert.deepEqual((await clean(HILBERT)).lines, [HILBERT_GIVES.toward]);
  });
});

describe("IBM's FORTRAN II", () => {
  before(function () {
    if (FORTRAN2_TAPE) return;
    console.warn("\n  *** NOT TESTED: IBM's compiler. Set FORTRAN2_TAPE to the path of F2_4k.tap. ***\n");
    this.skip();
  });

  // These programs use only what the 704's compiler had. Their output was recorded from the 7090's.
  for (const name of [
    'amortisation',
    'easter_dates',
    'gauss_elimination',
    'matrix_inverse',
    'runge_kutta',
    'shell_sort',
  ]) {
    it(`compiles ${name}, whose deck prints the recorded sheet`, async () => {
      const cards = existsSync(fixture(`${name}.cards`)) ? readFileSync(fixture(`${name}.cards`), 'utf8') : '';
      const { records } = await compileAndRun(readFileSync(fixture(`${name}.f`), 'utf8'), cards);
      assertSameSheet(`${records.join('\n')}\n`, readFileSync(fixture(`${name}.out`), 'utf8'));
    });
  }

  for (const [setting, line] of Object.entries(HILBERT_GIVES)) {
    it(`inverts the Hilbert matrix with add ${setting}`, async () => {
      assert.deepEqual((await compileAndRun(HILBERT, '', setting)).lines, [line]);
    });
  }

  it('prints the lines that docs/reference/ibm-compiler.md shows', async () => {
    const session = newSession();
    for (const { code, output } of examplesIn('docs/reference/ibm-compiler.md', 'fortran')) {
      const { lines } = await clean(code, session);
      for (const line of output.split('\n').filter((each) => each !== '...' && each !== '')) {
        assert.ok(lines.includes(line), line);
      }
    }
  });
});
