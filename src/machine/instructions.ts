/**
 * The 704's instructions, described once for the CPU, the translator, the assembler and the disassembler.
 *
 * An opcode is bits S, 1-11 in octal, so IBM's -0300 is 0o4300. An instruction's `kind` says what the CPU hands to
 * its `execute` and what it does with the answer. Cycles leave out the extras that depend on the data.
 */
import { add, addAndCarry, compare, divide, multiply, round } from './fixed.js';
import { floatingAdd, floatingDivide, floatingMultiply } from './floating.js';
import {
  countDown,
  haltAt,
  haltOn,
  placeIndex,
  put,
  putPart,
  setAc,
  setMq,
  storeIndex,
  testLight,
  tested,
  transferSetting,
} from './moves.js';
import { accumulatorLeft, accumulatorRight, logicalLeft, longLeft, longRight, rotateMq } from './shifts.js';
import { LOW, decrement, index, setIndex, type Fault, type State } from './state.js';

interface Description {
  readonly name: string;
  readonly opcode: number;
  readonly cycles: number;
  readonly meaning: string;
  /** The tag names a register to work on, and does not modify the address. */
  readonly unindexed?: true;
  /** Type A: three bits of opcode, then a decrement. */
  readonly typeA?: true;
  /** The addresses that pick this operation from among those that share its opcode. */
  readonly selectors?: readonly [first: number, last: number];
  /** May stop the machine or change its mode. */
  readonly controls?: true;
}

interface Actions {
  /** Takes the word at the effective address. */
  read: (s: State, high: number, low: number, tag: number) => Fault | void;
  /** Changes the word at `s.core[at]` and `s.core[at + 1]`. */
  store: (s: State, at: number, tag: number) => void;
  /** Takes the effective address as a number. */
  operate: (s: State, y: number, tag: number) => Fault | void;
  /** Says whether to transfer to the effective address. The instruction counter has already moved on. */
  transfer: (s: State, tag: number, amount: number) => boolean;
  /** Says how many instructions to skip. */
  skip: (s: State, y: number) => number;
}

export type Instruction = {
  [K in keyof Actions]: Description & { readonly kind: K; readonly execute: Actions[K] };
}[keyof Actions];

type Traits = Pick<Description, 'unindexed' | 'typeA' | 'selectors' | 'controls'>;

/** Every row gets every key, in one order, so that the CPU sees a single shape of object. */
function rows<K extends keyof Actions>(kind: K) {
  return (
    name: string,
    opcode: number,
    cycles: number,
    meaning: string,
    execute: Actions[K],
    traits: Traits = {},
  ): Instruction => {
    const { unindexed, typeA, selectors, controls } = traits;
    return { kind, name, opcode, cycles, meaning, execute, unindexed, typeA, selectors, controls } as Instruction;
  };
}

const read = rows('read');
const store = rows('store');
const operate = rows('operate');
const transfer = rows('transfer');
const skip = rows('skip');

const UNINDEXED: Traits = { unindexed: true };
const TYPE_A: Traits = { unindexed: true, typeA: true };
const CONTROLS: Traits = { controls: true };
const selected = (first: number, last = first): Traits => ({ selectors: [first, last] });

// prettier-ignore
export const INSTRUCTIONS: readonly Instruction[] = [
  read('CLA', 0o0500, 2, 'clear and add', (s, high, low) => setAc(s, high >> 8, high & 0o377, low)),
  read('CLS', 0o0502, 2, 'clear and subtract', (s, high, low) => setAc(s, (high >> 8) ^ 1, high & 0o377, low)),
  read('CAL', 0o4500, 2, 'clear and add logical word', (s, high, low) => setAc(s, 0, high, low)),
  read('LDQ', 0o0560, 2, 'load MQ', setMq),

  store('STO', 0o0601, 2, 'store', (s, at) => put(s, at, (s.acSign << 8) | (s.acHigh & 0o377), s.acLow)),
  store('STZ', 0o0600, 2, 'store zero', (s, at) => put(s, at, 0, 0)),
  store('STQ', 0o4600, 2, 'store MQ', (s, at) => put(s, at, s.mqHigh, s.mqLow)),
  store('SLW', 0o0602, 2, 'store logical word', (s, at) => put(s, at, s.acHigh & 0o777, s.acLow)),
  store('SLQ', 0o4620, 2, 'store left half of MQ', (s, at) => putPart(s, at, s.mqHigh, s.mqLow, 0o777, 0o777000000)),
  store('STA', 0o0621, 2, 'store address', (s, at) => putPart(s, at, 0, s.acLow, 0, 0o77777)),
  store('STD', 0o0622, 2, 'store decrement', (s, at) => putPart(s, at, s.acHigh, s.acLow, 0o77, 0o777000000)),
  store('STP', 0o0630, 2, 'store prefix', (s, at) => putPart(s, at, s.acHigh, 0, 0o700, 0)),

  read('ADD', 0o0400, 2, 'add', add),
  read('SUB', 0o0402, 2, 'subtract', (s, high, low) => add(s, high ^ 0o400, low)),
  read('ADM', 0o0401, 2, 'add magnitude', (s, high, low) => add(s, high & 0o377, low)),
  read('SBM', 0o4400, 2, 'subtract magnitude', (s, high, low) => add(s, high | 0o400, low)),
  read('ACL', 0o0361, 2, 'add and carry logical word', addAndCarry),
  read('MPY', 0o0200, 20, 'multiply', multiply),
  read('MPR', 0o4200, 20, 'multiply and round', (s, high, low) => { multiply(s, high, low); return round(s); }),
  read('DVH', 0o0220, 20, 'divide or halt', (s, high, low) => haltOn(s, divide(s, high, low)), CONTROLS),
  read('DVP', 0o0221, 20, 'divide or proceed', divide),

  read('FAD', 0o0300, 7, 'floating add', (s, high, low) => floatingAdd(s, high, low, true)),
  read('FSB', 0o0302, 7, 'floating subtract', (s, high, low) => floatingAdd(s, high ^ 0o400, low, true)),
  read('UFA', 0o4300, 6, 'unnormalised floating add', (s, high, low) => floatingAdd(s, high, low, false)),
  read('UFS', 0o4302, 6, 'unnormalised floating subtract', (s, high, low) => floatingAdd(s, high ^ 0o400, low, false)),
  read('FMP', 0o0260, 17, 'floating multiply', (s, high, low) => floatingMultiply(s, high, low, true)),
  read('UFM', 0o4260, 17, 'unnormalised floating multiply', (s, high, low) => floatingMultiply(s, high, low, false)),
  read('FDH', 0o0240, 18, 'floating divide or halt', (s, high, low) => haltOn(s, floatingDivide(s, high, low)), CONTROLS),
  read('FDP', 0o0241, 18, 'floating divide or proceed', floatingDivide),

  read('ORA', 0o4501, 2, 'OR to accumulator', (s, high, low) => setAc(s, s.acSign, s.acHigh | high, s.acLow | low)),
  read('ANA', 0o4320, 3, 'AND to accumulator', (s, high, low) => setAc(s, 0, s.acHigh & high, s.acLow & low)),
  store('ORS', 0o4602, 2, 'OR to storage', (s, at) => put(s, at, (s.core[at] | s.acHigh) & 0o777, s.core[at + 1] | s.acLow)),
  store('ANS', 0o0320, 4, 'AND to storage', (s, at) => put(s, at, s.core[at] & s.acHigh & 0o777, s.core[at + 1] & s.acLow)),
  skip('CAS', 0o0340, 3, 'compare accumulator with storage', (s, y) => compare(s, s.core[2 * y] & 0o777, s.core[2 * y + 1])),

  operate('ALS', 0o0767, 2, 'accumulator left shift', accumulatorLeft),
  operate('ARS', 0o0771, 2, 'accumulator right shift', accumulatorRight),
  operate('LLS', 0o0763, 2, 'long left shift', longLeft),
  operate('LRS', 0o0765, 2, 'long right shift', longRight),
  operate('LGL', 0o4763, 2, 'logical left shift', logicalLeft),
  operate('RQL', 0o4773, 2, 'rotate MQ left', rotateMq),

  transfer('TRA', 0o0020, 2, 'transfer', () => true),
  transfer('TTR', 0o0021, 2, 'trap transfer', () => true),
  transfer('TSX', 0o0074, 2, 'transfer and set index', (s, tag) => transferSetting(s, tag, 1 - s.ic), UNINDEXED),
  transfer('TLQ', 0o0040, 2, 'transfer on low MQ', (s) => compare(s, s.mqHigh, s.mqLow) === 0),
  transfer('TZE', 0o0100, 2, 'transfer on zero', (s) => (s.acHigh | s.acLow) === 0),
  transfer('TNZ', 0o4100, 2, 'transfer on no zero', (s) => (s.acHigh | s.acLow) !== 0),
  transfer('TPL', 0o0120, 2, 'transfer on plus', (s) => s.acSign === 0),
  transfer('TMI', 0o4120, 2, 'transfer on minus', (s) => s.acSign === 1),
  transfer('TOV', 0o0140, 2, 'transfer on overflow', (s) => tested(s, 'acOverflow')),
  transfer('TNO', 0o4140, 2, 'transfer on no overflow', (s) => !tested(s, 'acOverflow')),
  transfer('TQO', 0o0161, 2, 'transfer on MQ overflow', (s) => tested(s, 'mqOverflow')),
  transfer('TQP', 0o0162, 2, 'transfer on MQ plus', (s) => s.mqHigh < 0o400),

  transfer('TXI', 0o1000, 2, 'transfer with index incremented', (s, tag, amount) => transferSetting(s, tag, index(s, tag) + amount), TYPE_A),
  transfer('TIX', 0o2000, 2, 'transfer on index', countDown, TYPE_A),
  transfer('TNX', 0o6000, 2, 'transfer on no index', (s, tag, amount) => !countDown(s, tag, amount), TYPE_A),
  transfer('TXH', 0o3000, 2, 'transfer on index high', (s, tag, amount) => index(s, tag) > amount, TYPE_A),
  transfer('TXL', 0o7000, 2, 'transfer on index low or equal', (s, tag, amount) => index(s, tag) <= amount, TYPE_A),

  read('LXA', 0o0534, 2, 'load index from address', (s, _high, low, tag) => setIndex(s, tag, low & 0o77777), UNINDEXED),
  read('LXD', 0o4534, 2, 'load index from decrement', (s, high, low, tag) => setIndex(s, tag, decrement(high, low)), UNINDEXED),
  store('SXD', 0o4634, 2, 'store index in decrement', storeIndex, UNINDEXED),
  operate('PAX', 0o0734, 2, 'place address in index', (s, _y, tag) => setIndex(s, tag, s.acLow & 0o77777), UNINDEXED),
  operate('PDX', 0o4734, 2, 'place decrement in index', (s, _y, tag) => setIndex(s, tag, decrement(s.acHigh, s.acLow)), UNINDEXED),
  operate('PXD', 0o4754, 2, 'place index in decrement', placeIndex, UNINDEXED),

  operate('HTR', 0o0000, 2, 'halt and transfer', haltAt, CONTROLS),
  operate('HPR', 0o0420, 2, 'halt and proceed', (s) => haltAt(s, s.ic), CONTROLS),
  operate('NOP', 0o0761, 2, 'no operation', () => undefined),

  operate('CLM', 0o0760, 2, 'clear magnitude', (s) => setAc(s, s.acSign, 0, 0), selected(0)),
  skip('LBT', 0o0760, 2, 'low-order bit test', (s) => s.acLow & 1, selected(1)),
  operate('CHS', 0o0760, 2, 'change sign', (s) => { s.acSign ^= 1; }, selected(2)),
  operate('SSP', 0o0760, 2, 'set sign plus', (s) => { s.acSign = 0; }, selected(3)),
  operate('COM', 0o0760, 2, 'complement magnitude', (s) => setAc(s, s.acSign, s.acHigh ^ 0o1777, s.acLow ^ LOW), selected(6)),
  operate('ETM', 0o0760, 2, 'enter trapping mode', (s) => { s.trapMode = true; }, { ...selected(7), ...CONTROLS }),
  operate('RND', 0o0760, 2, 'round', round, selected(0o10)),
  skip('DCT', 0o0760, 2, 'divide check test', (s) => (tested(s, 'divideCheck') ? 0 : 1), selected(0o12)),
  operate('SLF', 0o0760, 2, 'sense lights off', (s) => { s.lights = 0; }, selected(0o140)),
  operate('SLN', 0o0760, 2, 'sense light on', (s, y) => { s.lights |= 1 << (y - 0o141); }, selected(0o141, 0o144)),
  skip('SWT', 0o0760, 2, 'sense switch test', (s, y) => (s.switches >> (y - 0o161)) & 1, selected(0o161, 0o166)),
  skip('PBT', 0o4760, 2, 'P bit test', (s) => (s.acHigh >> 8) & 1, selected(1)),
  operate('SSM', 0o4760, 2, 'set sign minus', (s) => { s.acSign = 1; }, selected(3)),
  operate('LTM', 0o4760, 2, 'leave trapping mode', (s) => { s.trapMode = false; }, selected(7)),
  skip('SLT', 0o4760, 2, 'sense light test', testLight, selected(0o141, 0o144)),
];

export const INSTRUCTION_NAMED: ReadonlyMap<string, Instruction> = new Map(
  INSTRUCTIONS.map((each) => [each.name, each]),
);

/** Indexed by opcode; after those, by sign and selector for the operations of opcode 0760. */
const DECODER = new Array<Instruction | undefined>(0o11000).fill(undefined);
const selectorSlot = (opcode: number, y: number): number => 0o10000 + ((opcode >> 11) << 8) + y;

for (const instruction of INSTRUCTIONS) {
  const { opcode, selectors, typeA } = instruction;
  if (selectors) DECODER.fill(instruction, selectorSlot(opcode, selectors[0]), selectorSlot(opcode, selectors[1]) + 1);
  else DECODER.fill(instruction, opcode, opcode + (typeA ? 0o1000 : 1));
}

/** The instruction with this opcode and effective address, if the machine has one. */
export function decode(opcode: number, y: number): Instruction | undefined {
  if ((opcode & 0o3777) !== 0o760) return DECODER[opcode];
  return y <= 0o377 ? DECODER[selectorSlot(opcode, y)] : undefined;
}
