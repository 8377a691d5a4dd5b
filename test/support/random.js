// Every random test is seeded. SEED=7 RUNS=50 npm test tries other cases, and 50 times as many.
import fc from 'fast-check';

export const SEED = Number(process.env.SEED ?? 704);
const RUNS = Number(process.env.RUNS ?? 1);

export const check = (runs, property) => fc.assert(property, { seed: SEED, numRuns: runs * RUNS });

/** Small helps for generators that are easier to write as plain code. A failure names its seed. */
export function diceOf(seed) {
  const generator = fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed, numRuns: 4000 });
  let at = 0;
  const below = (limit) => (generator[at % generator.length] + Math.floor(at++ / generator.length)) % limit;
  return {
    below,
    between: (least, most) => least + below(most - least + 1),
    pick: (items) => items[below(items.length)],
    chance: (percent) => below(100) < percent,
    times: (count, make) => Array.from({ length: count }, (_, index) => make(index)),
  };
}

export const withDice = (runs, test) =>
  check(
    runs,
    fc.asyncProperty(fc.noShrink(fc.noBias(fc.integer())), async (seed) => void (await test(diceOf(seed)))),
  );
