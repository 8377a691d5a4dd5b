// Runs random programs, and compares every variable with the reference model in support/model.js, bit for bit.
// support/random-program.js generates the programs and their expected results.
import assert from 'node:assert/strict';
import { Cpu } from '../../dist/src/machine/cpu.js';
import { parseDecimal } from '../support/model.js';
import { NAMES } from '../support/random-formula.js';
import { HELPERS, randomProgram } from '../support/random-program.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean } from '../support/session.js';

/** Whether `shown` truncates to the 27-bit `value`. The session shows a word as the shortest decimal that does. */
const truncatesTo = (shown, value) =>
  Math.sign(shown + 0) === Math.sign(value + 0) &&
  Math.abs(shown) >= Math.abs(value) &&
  (value === 0 || Math.abs(shown) - Math.abs(value) < 2 ** (Math.floor(Math.log2(Math.abs(value))) - 26));

/** Warnings that random constants can rightly cause, such as the one for `7/2`. */
const ABOUT_CONSTANTS = /^warning: .*(drops the fraction|keeps only the|runs just once)/;

/** Runs a program, and the simulated user's cells at each breakpoint. Returns its error, if any, and all warnings. */
async function runWithHalts({ source, breakpoints, halts }, cards, session) {
  const setBreakpoints = breakpoints.length > 0 ? `%break ${breakpoints.join(' ')}\n` : '';
  let outcome = await attempt(setBreakpoints + source, session, { cards });
  const warnings = [...outcome.warnings];
  for (const [at, cells] of halts.entries()) {
    assert.equal(outcome.halt?.reason, 'breakpoint', `${outcome.error?.text}\n${source}`);
    for (const cell of ['%break off', ...cells]) await clean(cell, session);
    outcome = await attempt(`${at < halts.length - 1 ? setBreakpoints : ''}%continue`, session);
    warnings.push(...outcome.warnings);
  }
  return { error: outcome.error, warnings };
}

describe('random formulas, subscripts, DO nests, jumps and halts', () => {
  it("has a model that truncates constants as IBM's compiler was seen to", () => {
    assert.equal(parseDecimal('0.1'), 0o631463146 * 2 ** (0o175 - 128 - 27));
    assert.equal(parseDecimal('31.92'), 0o776560507 * 2 ** (0o205 - 128 - 27));
  });

  for (const [engine, compileCost] of [
    ['interpreted', Infinity],
    ['translated', 2],
  ]) {
    it(`end with every bit as the model has it, when ${engine}`, async () => {
      const session = new Session({ cpu: new Cpu({ compileCost }) });
      const seen = { compared: 0, stopped: 0, halts: 0, assigned: 0, offsets: 0 };
      await forRandomSeeds(400, async (random) => {
        const program = randomProgram(random);
        if (!program) return;
        const { cards, core, isOutOfBounds, halts } = program;
        const source = `${program.source}\n${JSON.stringify(halts)}`;
        await clean(`%reset${HELPERS}`, session);
        const { error, warnings } = await runWithHalts(program, cards, session);
        assert.deepEqual(
          warnings.filter((text) => !ABOUT_CONSTANTS.test(text)),
          [],
          source,
        );
        assert.match(
          error?.text ?? 'none',
          isOutOfBounds ? /subscript out of bounds/ : /^none$/,
          `${error?.text}\n${source}`,
        );
        for (const name of NAMES) {
          [session.variable(name)].flat().forEach((shown, at) => {
            assert.ok(
              truncatesTo(shown, core[name][at]),
              `word ${at} of ${name} is ${shown}, not ${core[name][at]}\n${source}`,
            );
          });
        }
        seen[isOutOfBounds ? 'stopped' : 'compared']++;
        seen.halts += halts.length;
        seen.assigned += Number(source.includes('GO TO LGO'));
        seen.offsets += Number(/[+-]\d{4}/.test(source));
      });
      assert.ok(
        seen.compared > 150 && seen.stopped > 2 && seen.halts > 30 && seen.assigned > 2 && seen.offsets > 100,
        JSON.stringify(seen),
      );
    });
  }
});
