import assert from 'node:assert/strict';
import { Cpu } from '../../dist/src/machine/cpu.js';
import { decimal } from '../support/model.js';
import { HELPERS, NAMES, randomProgram } from '../support/random-program.js';
import { withDice } from '../support/random.js';
import { Session, attempt, clean } from '../support/session.js';

/** The session gives the shortest decimal for a word, and that truncates to the word again. */
const isWordOf = (shown, value) =>
  Math.sign(shown + 0) === Math.sign(value + 0) &&
  Math.abs(shown) >= Math.abs(value) &&
  (value === 0 || Math.abs(shown) - Math.abs(value) < 2 ** (Math.floor(Math.log2(Math.abs(value))) - 26));

describe('random formulas, subscripts and DO nests', () => {
  it("has a model that truncates constants as IBM's compiler was seen to", () => {
    assert.equal(decimal('0.1'), 0o631463146 * 2 ** (0o175 - 128 - 27));
    assert.equal(decimal('31.92'), 0o776560507 * 2 ** (0o205 - 128 - 27));
  });

  for (const [tier, hot] of [
    ['interpreted', Infinity],
    ['translated', 2],
  ]) {
    it(`end with every bit as the model has it, when ${tier}`, async () => {
      const session = new Session({ cpu: new Cpu(hot) });
      const seen = { compared: 0, stopped: 0 };
      await withDice(600, async (dice) => {
        const program = randomProgram(dice);
        if (!program) return;
        const { source, cards, core, isOutOfBounds } = program;
        await clean(`%reset${HELPERS}`, session);
        const { error, warnings } = await attempt(source, session, { cards });
        assert.deepEqual(warnings, [], source);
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
      });
      assert.ok(seen.compared > 200 && seen.stopped > 5, JSON.stringify(seen));
    });
  }
});
