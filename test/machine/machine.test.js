// Tests the 704's instructions and the public `Machine` class. Most expected states were recorded from two SIMH
// simulators, in test/fixtures/cpu (see test/fixtures/README.md). For the cases where those two disagree, the tests
// state the behaviour that we chose.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Machine } from '../../dist/src/index.js';
import { Cpu } from '../../dist/src/machine/cpu.js';
import { INSTRUCTIONS } from '../../dist/src/machine/instructions.js';

const fixture = (name) => readFileSync(new URL(`../fixtures/cpu/${name}`, import.meta.url), 'utf8');
const vectors = fixture('vectors.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const octal = (text) => parseInt(text, 8);
const NON_IO_INSTRUCTIONS = INSTRUCTIONS.filter(({ device }) => !device).map(({ name }) => name);
const FLAGS = ['acOverflow', 'mqOverflow', 'divideCheck', 'trapMode', 'halted'];
const CLEAR = new Machine().getState();

function parseRegisters(recorded) {
  const state = {};
  for (const [key, value] of Object.entries(recorded)) {
    if (FLAGS.includes(key)) state[key] = Boolean(value);
    else if (key === 'xr') state.xr = value.map(octal);
    else if (key in CLEAR) state[key] = typeof value === 'string' ? octal(value) : value;
  }
  return state;
}

const ENGINES = { interpreted: new Cpu(), 'in plain memory': new Cpu({ plainMemory: true }), translated: new Cpu() };

/** Runs a vector's one instruction in each engine, and checks the registers and memory afterwards. */
function replay({ word, before, after }, extra = {}, addsAwayFromZero = false) {
  const words = { 100: word, ...before.mem };
  const start = { ...CLEAR, ...parseRegisters(before), ic: 0o100 };
  for (const [engine, cpu] of Object.entries(ENGINES)) {
    const machine = Machine.of(cpu);
    cpu.resetTranslations();
    // A run of no instructions tells the translator which rule of addition is in force.
    Object.assign(cpu.state, { addsAwayFromZero, halted: false });
    cpu.run(0);
    // Load each zero as a word that was never set, since that must behave as zero.
    for (const [address, value] of Object.entries(words)) cpu.restoreWord(octal(address), octal(value) || undefined);
    if (engine === 'translated') cpu.translations.add([{ address: 0o100, times: 1 }]);
    machine.setState({ ...start, ...extra });
    assert.equal(machine.run(1), 1);
    const label = `${engine}: ${JSON.stringify({ word, before, after })}`;
    assert.deepEqual(machine.getState(), { ...start, ...parseRegisters(after) }, label);
    const changed = Object.entries({ ...words, ...after.mem });
    const expected = new Map(changed.map(([address, value]) => [octal(address), octal(value)]));
    for (const [address, value] of expected) {
      assert.equal(machine.read(address), value, label);
      machine.write(address, 0);
    }
  }
}

/** Runs one instruction, with its operand at octal 200, and returns the registers. */
function stateAfter(word, state, operand = 0) {
  const machine = new Machine();
  machine.write(0o100, word);
  machine.write(0o200, operand);
  machine.setState({ ...state, ic: 0o100 });
  machine.run(1);
  return machine.getState();
}

describe('the machine', () => {
  describe('agrees with the 6,000 recorded vectors, in every engine', () => {
    it('has a vector for each of its 81 instructions that need no device', () => {
      assert.equal(vectors.length, 6000);
      assert.deepEqual([...new Set(vectors.map(({ op }) => op))].sort(), NON_IO_INSTRUCTIONS.toSorted());
    });
    for (const name of NON_IO_INSTRUCTIONS) {
      it(name, () => vectors.filter(({ op }) => op === name).forEach((vector) => replay(vector)));
    }
    it("all of them again under the manual's rule of addition, which changes 629", () => {
      assert.equal(vectors.filter(({ afterManual }) => afterManual).length, 629);
      for (const vector of vectors) replay({ ...vector, after: vector.afterManual ?? vector.after }, {}, true);
    });
  });

  describe('where the simulators disagree', () => {
    it('clears the MQ before a floating divide', () => {
      for (const vector of vectors.filter(({ op }) => op === 'FDP' || op === 'FDH')) {
        replay({ ...vector, after: { mq: vector.before.mq ?? '0', ...vector.after } }, { mq: 0o525252525252 });
      }
    });
    it('lights AC overflow when a remainder underflows', () => {
      const state = stateAfter(0o024100000200, { ac: 0o010400000000 }, 0o010600000000);
      assert.deepEqual([state.acOverflow, state.mqOverflow, state.mq], [true, false, 0o200525252525]);
    });
    it('normalises a sum that lies wholly in the low half: 1.0 less the next number down is 2^-27', () => {
      assert.equal(stateAfter(0o030200000200, { ac: 0o201400000000 }, 0o200777777777).ac, 0o146400000000);
    });
    it('takes a shift count modulo 256', () => {
      for (const count of [64, 65, 200, 255]) {
        assert.equal(stateAfter(0o077100000000 + count, { ac: 2 ** 37 - 1 }).ac, 0);
      }
      assert.equal(stateAfter(0o077100000000 + 257, { ac: 6 }).ac, 3);
    });
    it('keeps Q in a shift by nothing, and counts it in TLQ', () => {
      assert.equal(stateAfter(0o076700000000, { ac: 2 ** 36 }).ac, 2 ** 36);
      assert.equal(stateAfter(0o076300000000, { ac: 2 ** 36 }).ac, 2 ** 36);
      assert.equal(stateAfter(0o004000000300, { ac: 2 ** 36, mq: 5 }).ic, 0o300);
    });
    it('rounds a negative AC away from zero', () => {
      const state = stateAfter(0o076000000010, { acSign: 1, ac: 5, mq: 2 ** 34 });
      assert.deepEqual([state.acSign, state.ac], [1, 6]);
    });
    it('leaves several tagged registers alone when nothing is subtracted', () => {
      for (const word of [0o200100300300, 0o600100300300, 0o300100300300, 0o700100300300]) {
        assert.deepEqual(stateAfter(word, { xr: [1, 2, 4] }).xr, [1, 2, 4]);
      }
    });
    it('leaves the MQ alone after a fixed point divide check', () => {
      for (const word of [0o022000000200, 0o022100000200]) {
        const state = stateAfter(word, { acSign: 1, ac: 9, mq: 7 }, 3);
        assert.deepEqual([state.mq, state.divideCheck], [7, true]);
      }
    });
    it('makes zero of a product with 27 leading zeros, but not in UFM', () => {
      const product = stateAfter(0o026000000200, { mq: 0o600000000003 }, 0o200000000005);
      assert.deepEqual([product.acSign, product.ac, product.mq, product.mqOverflow], [1, 0, 0o400000000017, false]);
      const unnormalised = stateAfter(0o426000000200, { mq: 0o201400000000 }, 0o200000000000);
      assert.deepEqual([unnormalised.ac, unnormalised.mq], [0o201000000000, 0o146000000000]);
    });
  });

  for (const loop of JSON.parse(fixture('loops.json')).loops) {
    for (const { passes, instructions, nominalCycles, final } of loop.runs) {
      it(`ends ${passes} passes of the ${loop.name} loop as the simulators do`, () => {
        const machine = new Machine();
        for (const [address, word] of loop.words) machine.write(octal(address), octal(word));
        machine.write(octal(loop.passesAt), passes);
        machine.setState({ ic: octal(loop.start) });
        machine.run(Infinity);
        assert.deepEqual(machine.getState(), { ...CLEAR, ...parseRegisters(final) });
        assert.deepEqual([machine.instructions, machine.cycles], [instructions, nominalCycles]);
        for (const [address, word] of Object.entries(final.mem)) {
          assert.equal(machine.read(octal(address)), octal(word));
        }
      });
    }
  }

  it('halts at a word that is no instruction, and stays halted', () => {
    const machine = new Machine();
    machine.write(0, 0o076200000000);
    assert.deepEqual(
      [machine.run(5), machine.getState().halted, machine.getState().ic, machine.run(5)],
      [0, true, 0, 0],
    );
  });

  for (const [reason, word, ran, ic] of [
    ['halt', 0o000000000300, 1, 0o300],
    ['halt', 0o042000000000, 1, 0o101],
    ['divide check', 0o022000000200, 1, 0o101],
    ['divide check', 0o024000000200, 1, 0o101],
    ['input or output', 0o076200000321, 0, 0o100],
    ['input or output', 0o470000000200, 0, 0o100],
    ['input or output', 0o476000000012, 0, 0o100],
    ['no instruction', 0o077700000000, 0, 0o100],
  ]) {
    it(`says that ${word.toString(8)} halted it, as ${reason}`, () => {
      const machine = new Machine();
      machine.write(0o100, word);
      machine.setState({ ic: 0o100 });
      assert.equal(machine.halt, undefined);
      assert.deepEqual(
        [machine.run(5), machine.run(5), machine.getState().ic, machine.cycles > 0],
        [ran, 0, ic, ran > 0],
      );
      assert.deepEqual(machine.halt, { reason, address: 0o100 });
      machine.setState({ halted: false });
      assert.equal(machine.halt, undefined);
      machine.setState({ halted: true });
      assert.equal(machine.halt, undefined);
    });
  }

  it('refuses a bad argument by name, and changes nothing', () => {
    const machine = new Machine();
    assert.throws(() => machine.read(32768), /address must be an integer from 0 to 32767, not 32768/);
    assert.throws(() => machine.write(0, 2 ** 36), /word must be/);
    assert.throws(() => machine.run(-1), /maxInstructions/);
    assert.throws(() => machine.setState({ ac: 1, mq: 0.5 }), /mq must be/);
    assert.throws(() => machine.setState({ pc: 1 }), /has no pc/);
    assert.deepEqual(machine.getState(), CLEAR);
  });
});
