// Seeded randomness for the tests. `SEED=7 RUNS=50 npm test` tries other cases, and 50 times as many.
import fc from 'fast-check';

export const SEED = Number(process.env.SEED ?? 704);
const RUNS = Number(process.env.RUNS ?? 1);

/** Checks a fast-check property on `runs` cases. */
export const checkProperty = (runs, property) => fc.assert(property, { seed: SEED, numRuns: runs * RUNS });

/**
 * Creates a seeded source of random choices, for generators that are easier to write as plain code than with
 * fast-check. `between` includes both ends, and `chance` takes a percentage.
 */
export function createRandom(seed) {
  const pool = fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed, numRuns: 4000 });
  let at = 0;
  const below = (limit) => (pool[at % pool.length] + Math.floor(at++ / pool.length)) % limit;
  return {
    below,
    between: (min, max) => min + below(max - min + 1),
    pick: (items) => items[below(items.length)],
    chance: (percent) => below(100) < percent,
    times: (count, make) => Array.from({ length: count }, (_, index) => make(index)),
  };
}

/** Calls `test` `runs` times, each with a differently seeded `createRandom`. A failure reports the seed. */
export const forRandomSeeds = (runs, test) =>
  checkProperty(
    runs,
    fc.asyncProperty(fc.noShrink(fc.noBias(fc.integer())), async (seed) => void (await test(createRandom(seed)))),
  );
