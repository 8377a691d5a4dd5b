import assert from 'node:assert/strict';
import { Cpu } from '../../dist/src/machine/cpu.js';
import { decimal } from '../support/model.js';
import { NAMES } from '../support/random-formula.js';
import { HELPERS, randomProgram } from '../support/random-program.js';
import { withDice } from '../support/random.js';
import { Session, attempt, clean } from '../support/session.js';

/** The session gives the shortest decimal for a word, and that truncates to the word again. */
const isWordOf = (shown, value) =>
  Math.sign(shown + 0) === Math.sign(value + 0) &&
  Math.abs(shown) >= Math.abs(value) &&
  (value === 0 || Math.abs(shown) - Math.abs(value) < 2 ** (Math.floor(Math.log2(Math.abs(value))) - 26));

/** Random constants earn these as a person's would. */
const ABOUT_CONSTANTS = /^warning: .*(drops the fraction|keeps only the|runs just once)/;

/** Runs a program, with the user's cells at each of its halts. Gives how it ended, and every warning. */
async function play({ source, breakpoints, halts }, cards, session) {
  const on = breakpoints.length > 0 ? `%break ${breakpoints.join(' ')}\n` : '';
  let outcome = await attempt(on + source, session, { cards });
  const warnings = [...outcome.warnings];
  for (const [at, cells] of halts.entries()) {
    assert.equal(outcome.halt?.reason, 'breakpoint', `${outcome.error?.text}\n${source}`);
    for (const cell of ['%break off', ...cells]) await clean(cell, session);
    outcome = await attempt(`${at < halts.length - 1 ? on : ''}%continue`, session);
    warnings.push(...outcome.warnings);
  }
  return { error: outcome.error, warnings };
}

describe('random formulas, subscripts, DO nests, jumps and halts', () => {
  it("has a model that truncates constants as IBM's compiler was seen to", () => {
    assert.equal(decimal('0.1'), 0o631463146 * 2 ** (0o175 - 128 - 27));
    assert.equal(decimal('31.92'), 0o776560507 * 2 ** (0o205 - 128 - 27));
  });

  for (const [tier, compileCost] of [
    ['interpreted', Infinity],
    ['translated', 2],
  ]) {
    it(`end with every bit as the model has it, when ${tier}`, async () => {
      const session = new Session({ cpu: new Cpu({ compileCost }) });
      const seen = { compared: 0, stopped: 0, halts: 0, assigned: 0, offsets: 0 };
      await withDice(400, async (dice) => {
        const program = randomProgram(dice);
        if (!program) return;
        const { cards, core, isOutOfBounds, halts } = program;
        const source = `${program.source}\n${JSON.stringify(halts)}`;
        await clean(`%reset${HELPERS}`, session);
        const { error, warnings } = await play(program, cards, session);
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
              isWordOf(shown, core[name][at]),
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
