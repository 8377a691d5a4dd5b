// Checks that code translated to WebAssembly behaves exactly as interpreted code does, on random instructions and
// random compiled programs. The interpreter gives the expected registers, counts and core.
import assert from 'node:assert/strict';
import { Cpu } from '../../dist/src/machine/cpu.js';
import { INSTRUCTIONS, INSTRUCTION_NAMED } from '../../dist/src/machine/instructions.js';
import { Machine } from '../../dist/src/machine/machine.js';
import { HELPERS, randomProgram } from '../support/random-program.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt } from '../support/session.js';

const CODE = 0o100;
const DATA = 0o1000;
const COMMONEST = [
  'CLA',
  'LDQ',
  'STO',
  'STQ',
  'FAD',
  'FSB',
  'FMP',
  'FDP',
  'ADD',
  'TXI',
  'TIX',
  'TXL',
  'STA',
  'STD',
  'SXD',
  'LXD',
].map((name) => INSTRUCTION_NAMED.get(name));

/** A random instruction word. `patchPercent` is the chance that a store is aimed at the code itself. */
function randomInstruction({ below, between, chance, pick }, patchPercent, length) {
  const instruction = pick(
    chance(50) ? COMMONEST : INSTRUCTIONS.filter(({ interpreterOnly }) => !interpreterOnly || chance(5)),
  );
  const { opcode, kind, selectors, typeA, unindexed } = instruction;
  const inCode = kind === 'transfer' || chance(kind === 'store' ? patchPercent : 20);
  const address = selectors
    ? between(...selectors)
    : kind === 'operate'
      ? below(40)
      : inCode
        ? CODE + below(length)
        : DATA + below(16);
  const tag = unindexed || chance(10) ? pick([1, 2, 4, 1, 2, 4, 0, 3, 7]) : 0;
  return opcode * 2 ** 24 + (typeA ? below(4) * 2 ** 18 : 0) + tag * 2 ** 15 + address;
}

function randomWatch({ below, between, chance, pick }) {
  const min = below(3);
  const max = below(60000);
  const word = { on: 'word', address: DATA + below(16), indirect: chance(30), min, max };
  return pick([
    { on: 'fault' },
    { on: 'fault' },
    { on: 'unset' },
    { on: 'address-bounds' },
    { on: 'choice', address: DATA + below(16), indirect: chance(30), among: [below(9), 0] },
    {
      on: 'address-bounds',
      anchor: DATA + below(16),
      indirect: chance(30),
      via: chance(30) ? CODE + below(9) : undefined,
    },
    { on: 'operand', min: DATA + below(4), max: DATA + below(16) },
    { on: 'arrival' },
    { on: 'index', min, max },
    word,
    { on: 'characteristic', max: between(100, 200) },
  ]);
}

/** Three CPUs: one only interprets, one translates almost at once, and one does both without a WebAssembly memory. */
const createCpus = () =>
  [{ compileCost: Infinity }, { compileCost: 1 }, { compileCost: 20, plainMemory: true }].map(
    (options) => new Cpu(options),
  );

/** Counts the entries to translated code, so that a test cannot pass without any. */
function countEntries({ translations }) {
  const enter = translations.enter.bind(translations);
  const count = { entries: 0 };
  translations.enter = () => {
    const before = translations.memory.instructionsLeft;
    const result = enter();
    count.entries += Number(translations.memory.instructionsLeft < before);
    return result;
  };
  return count;
}

function assertAgree([reference, ...others], countedAddresses, label) {
  const stateOf = (cpu) => [
    Machine.of(cpu).getState(),
    cpu.instructions,
    cpu.cycles,
    cpu.stop,
    cpu.stoppedAt,
    cpu.fault,
    countedAddresses.map((address) => cpu.timesRun(address)),
  ];
  const bytes = ({ core: { halves } }) => Buffer.from(halves.buffer, halves.byteOffset, halves.byteLength);
  for (const other of others) {
    assert.deepEqual(stateOf(other), stateOf(reference), label);
    assert.ok(bytes(other).equals(bytes(reference)), `core differs\n${label}`);
  }
}

describe('the interpreter and the translator agree', () => {
  for (const [what, patchPercent, watches, length] of [
    ['plain', 0, 0, 40],
    ['self-modifying', 30, 0, 40],
    ['watched', 10, 8, 40],
    ['long runs of', 5, 4, 300],
  ]) {
    it(`on ${what} random instructions, stopped at random`, async () => {
      const cpus = createCpus();
      const translated = countEntries(cpus[1]);
      const addresses = Array.from({ length }, (_, at) => CODE + at);
      const forEachCpu = (change) => cpus.forEach(change);
      await forRandomSeeds(Math.ceil(4000 / length), (random) => {
        const { below, between, chance, pick } = random;
        const write = (address, word) => forEachCpu((cpu) => cpu.write(address, word));
        forEachCpu((cpu) => cpu.resetTranslations());
        for (const address of addresses) write(address, randomInstruction(random, patchPercent, length));
        for (const address of [1, CODE + length, CODE + length + 1, CODE + length + 2]) {
          write(address, 0o002000000000 + CODE);
        }
        for (let at = 0; at < 16; at++) {
          write(
            DATA + at,
            pick([
              0,
              below(9) * 2 ** 18,
              (below(2) * 256 + between(120, 136)) * 2 ** 27 + between(2 ** 26, 2 ** 27 - 1),
              below(2 ** 18) * 2 ** 18 + below(2 ** 18),
            ]),
          );
        }
        for (const address of addresses) {
          const set = below(length) < watches ? random.times(between(1, 3), () => randomWatch(random)) : [];
          forEachCpu((cpu) => cpu.setWatches(address, set));
        }
        const options = { underflowsToZero: chance(30), addsAwayFromZero: chance(50) };
        forEachCpu((cpu) => (cpu.erase(DATA), cpu.dataRegions.fill(1, DATA, DATA + 12).fill(2, DATA, DATA + 3)));
        forEachCpu((cpu) => Object.assign(cpu.state, options));

        for (let burst = 0; burst < 40; burst++) {
          const limit = pick([1, 3, 20, 200, 2000]);
          const ic = CODE + below(length);
          if (burst === 0 || cpus[0].state.halted || cpus[0].stop === 'device') {
            forEachCpu((cpu) => Machine.of(cpu).setState({ ic, halted: false, trapMode: false, xr: [1, 0, 2] }));
          }
          if (chance(5)) write(pick(addresses), randomInstruction(random, patchPercent, length));
          if (chance(3)) forEachCpu((cpu) => (cpu.state.addsAwayFromZero = !cpu.state.addsAwayFromZero));
          if (chance(3)) forEachCpu((cpu) => cpu.erase(DATA + (burst % 16)));
          forEachCpu((cpu) => cpu.run(limit) === 'watch' && cpu.skipWatchOnce());
          assertAgree(cpus, addresses, `burst ${burst}`);
        }
      });
      assert.ok(translated.entries > 100, `translated code ran only ${translated.entries} times`);
    });
  }

  it('on compiled programs that are stepped, stopped by guards and breakpoints, and replaced', async () => {
    const cpus = createCpus();
    const translated = countEntries(cpus[1]);
    const sessions = cpus.map((cpu) => new Session({ cpu }));
    const library = Array.from({ length: 1500 }, (_, at) => at);
    const runInAll = async (code, cards) => {
      const outcomes = await Promise.all(sessions.map((session) => attempt(code, session, { cards })));
      const [reference, ...others] = outcomes.map(({ halt, error, warnings, shown }) => [
        halt,
        error,
        warnings,
        code.startsWith('%step') || shown,
      ]);
      assert.deepEqual(others, [reference, reference], code);
      assertAgree(cpus, library, code);
    };
    await runInAll(HELPERS);
    await forRandomSeeds(120, async (random) => {
      const program = randomProgram(random);
      if (!program) return;
      await runInAll(`%break off\n%break ${random.between(10, 14)}\n${program.source}`, program.cards);
      for (const command of random.times(4, () =>
        random.pick(['%continue', '%continue', '%step 3', '%step 7 instruction', 'SQRTF(A)', '%break off\n%continue']),
      )) {
        await runInAll(command);
      }
      await runInAll('%listing');
    });
    assert.ok(translated.entries > 20, `translated code ran only ${translated.entries} times`);
  });
});
