/**
 * The 704's instructions, described once for the interpreter, the translator, the assembler and the disassembler.
 *
 * An opcode is bits S, 1-11 in octal, so IBM's -0300 is 0o4300. What an instruction does is built as data
 * (code/builder.ts), in the terms of execution.ts. Cycles leave out the extras that depend on the data.
 */
import { valueOf, when, type Code, type Value } from './code/builder.js';
import { copy, skipIfTold } from './io-instructions.js';
import {
  WHOLE_AC,
  WORD,
  addressOf,
  bits,
  decrementOf,
  index,
  magnitudeOf,
  setAc,
  setIndex,
  signOf,
  signed,
  storeBits,
  tested,
  type Execution,
} from './execution.js';
import { AC_RANK, add, addAndCarry, divide, multiply, rankOf, round } from './fixed.js';
import { floatingAdd, floatingDivide, floatingMultiply } from './floating.js';
import { AC, AC_OVERFLOW, DIVIDE_CHECK, LIGHTS, MQ, MQ_OVERFLOW, SIGN, SWITCHES, TRAP_MODE } from './memory.js';
import { accumulatorLeft, accumulatorRight, logicalLeft, longLeft, longRight, rotateMq } from './shifts.js';

interface Traits {
  /** The tag names a register to work on, and does not modify the address. */
  readonly unindexed?: true;
  /** Type A: three bits of opcode, then a decrement. */
  readonly typeA?: true;
  /** The addresses that pick this operation from among those that share its opcode. */
  readonly selectors?: readonly [first: number, last: number];
  /** Stops the machine or changes its mode, and so is never translated. */
  readonly controls?: true;
  /** The machine stops before it, and goes on when the equipment has replied; see io/channel.ts. */
  readonly device?: true;
}

export interface Instruction extends Traits {
  readonly kind: 'read' | 'store' | 'operate' | 'transfer' | 'skip';
  readonly name: string;
  readonly opcode: number;
  readonly cycles: number;
  readonly meaning: string;
  readonly does: (c: Execution) => Code;
}

function rows(kind: Instruction['kind']) {
  return (
    name: string,
    opcode: number,
    cycles: number,
    meaning: string,
    does: Instruction['does'],
    traits?: Traits,
  ): Instruction => ({ kind, name, opcode, cycles, meaning, does, ...traits });
}

const read = rows('read');
const store = rows('store');
const operate = rows('operate');
const transfer = rows('transfer');
const skip = rows('skip');

const UNINDEXED: Traits = { unindexed: true };
const TYPE_A: Traits = { unindexed: true, typeA: true };
const CONTROLS: Traits = { controls: true };
const DEVICE: Traits = { controls: true, device: true };
const selected = (first: number, last = first): Traits => ({ selectors: [first, last] });
const sensing = (first: number, last = first): Traits => ({ ...selected(first, last), ...DEVICE });

const PLUS = valueOf(0);
const MINUS = valueOf(1);
const isHigh = ({ tag, decrement }: Execution): Value => index(tag).above(decrement);
const countDown = ({ tag, decrement }: Execution): Code => setIndex(tag, index(tag).minus(decrement));
/** SXD and PXD leave the OR of the tagged registers in each of them. */
const merge = ({ tag }: Execution): Code => setIndex(tag, index(tag));
const light = ({ y }: Execution): Value => valueOf(1).left(y.minus(0o141));

// prettier-ignore
export const INSTRUCTIONS: readonly Instruction[] = [
  read('CLA', 0o0500, 2, 'clear and add', ({ word }) => setAc(signOf(word), magnitudeOf(word))),
  read('CLS', 0o0502, 2, 'clear and subtract', ({ word }) => setAc(signOf(word).xor(1), magnitudeOf(word))),
  read('CAL', 0o4500, 2, 'clear and add logical word', ({ word }) => setAc(0, word)),
  read('LDQ', 0o0560, 2, 'load MQ', ({ word }) => MQ.set(word)),

  store('STO', 0o0601, 2, 'store', ({ store }) => store(signed(SIGN, magnitudeOf(AC)))),
  store('STZ', 0o0600, 2, 'store zero', ({ store }) => store(0)),
  store('STQ', 0o4600, 2, 'store MQ', ({ store }) => store(MQ)),
  store('SLW', 0o0602, 2, 'store logical word', ({ store }) => store(AC.and(WORD))),
  store('SLQ', 0o4620, 2, 'store left half of MQ', (c) => storeBits(c, MQ, 0, 17)),
  store('STA', 0o0621, 2, 'store address', (c) => storeBits(c, AC, 21, 35)),
  store('STD', 0o0622, 2, 'store decrement', (c) => storeBits(c, AC, 3, 17)),
  store('STP', 0o0630, 2, 'store prefix', (c) => storeBits(c, AC, 0, 2)),

  read('ADD', 0o0400, 2, 'add', (c) => add(c, signOf(c.word))),
  read('SUB', 0o0402, 2, 'subtract', (c) => add(c, signOf(c.word).xor(1))),
  read('ADM', 0o0401, 2, 'add magnitude', (c) => add(c, PLUS)),
  read('SBM', 0o4400, 2, 'subtract magnitude', (c) => add(c, MINUS)),
  read('ACL', 0o0361, 2, 'add and carry logical word', ({ word }) => addAndCarry(word)),
  read('MPY', 0o0200, 20, 'multiply', multiply),
  read('MPR', 0o4200, 20, 'multiply and round', (c) => [multiply(c), AC.add(bits(MQ, 1))]),
  read('DVH', 0o0220, 20, 'divide or halt', (c) => divide(c, true)),
  read('DVP', 0o0221, 20, 'divide or proceed', (c) => divide(c, false)),

  read('FAD', 0o0300, 7, 'floating add', (c) => floatingAdd(c, signOf(c.word), true)),
  read('FSB', 0o0302, 7, 'floating subtract', (c) => floatingAdd(c, signOf(c.word).xor(1), true)),
  read('UFA', 0o4300, 6, 'unnormalised floating add', (c) => floatingAdd(c, signOf(c.word), false)),
  read('UFS', 0o4302, 6, 'unnormalised floating subtract', (c) => floatingAdd(c, signOf(c.word).xor(1), false)),
  read('FMP', 0o0260, 17, 'floating multiply', (c) => floatingMultiply(c, true)),
  read('UFM', 0o4260, 17, 'unnormalised floating multiply', (c) => floatingMultiply(c, false)),
  read('FDH', 0o0240, 18, 'floating divide or halt', (c) => floatingDivide(c, true)),
  read('FDP', 0o0241, 18, 'floating divide or proceed', (c) => floatingDivide(c, false)),

  read('ORA', 0o4501, 2, 'OR to accumulator', ({ word }) => AC.set(AC.or(word))),
  read('ANA', 0o4320, 3, 'AND to accumulator', ({ word }) => setAc(0, AC.and(word))),
  store('ORS', 0o4602, 2, 'OR to storage', ({ store, word }) => store(word.or(AC.and(WORD)))),
  store('ANS', 0o0320, 4, 'AND to storage', ({ store, word }) => store(word.and(AC))),
  skip('CAS', 0o0340, 3, 'compare accumulator with storage', ({ skip, word }) => when(AC_RANK.below(rankOf(word)), skip(2), when(AC_RANK.is(rankOf(word)), skip(1)))),

  operate('ALS', 0o0767, 2, 'accumulator left shift', accumulatorLeft),
  operate('ARS', 0o0771, 2, 'accumulator right shift', accumulatorRight),
  operate('LLS', 0o0763, 2, 'long left shift', longLeft),
  operate('LRS', 0o0765, 2, 'long right shift', longRight),
  operate('LGL', 0o4763, 2, 'logical left shift', logicalLeft),
  operate('RQL', 0o4773, 2, 'rotate MQ left', rotateMq),

  transfer('TRA', 0o0020, 2, 'transfer', (c) => c.transfer),
  transfer('TTR', 0o0021, 2, 'trap transfer', (c) => c.transfer),
  transfer('TSX', 0o0074, 2, 'transfer and set index', (c) => [setIndex(c.tag, addressOf(c.here.times(-1))), c.transfer], UNINDEXED),
  transfer('TLQ', 0o0040, 2, 'transfer on low MQ', (c) => when(rankOf(MQ).below(AC_RANK), c.transfer)),
  transfer('TZE', 0o0100, 2, 'transfer on zero', (c) => when(AC.is(0), c.transfer)),
  transfer('TNZ', 0o4100, 2, 'transfer on no zero', (c) => when(AC.isNot(0), c.transfer)),
  transfer('TPL', 0o0120, 2, 'transfer on plus', (c) => when(SIGN.is(PLUS), c.transfer)),
  transfer('TMI', 0o4120, 2, 'transfer on minus', (c) => when(SIGN.is(MINUS), c.transfer)),
  transfer('TOV', 0o0140, 2, 'transfer on overflow', (c) => tested(AC_OVERFLOW, c.transfer)),
  transfer('TNO', 0o4140, 2, 'transfer on no overflow', (c) => tested(AC_OVERFLOW, [], c.transfer)),
  transfer('TQO', 0o0161, 2, 'transfer on MQ overflow', (c) => tested(MQ_OVERFLOW, c.transfer)),
  transfer('TQP', 0o0162, 2, 'transfer on MQ plus', (c) => when(signOf(MQ).is(PLUS), c.transfer)),

  transfer('TXI', 0o1000, 2, 'transfer with index incremented', (c) => [setIndex(c.tag, addressOf(index(c.tag).plus(c.decrement))), c.transfer], TYPE_A),
  transfer('TIX', 0o2000, 2, 'transfer on index', (c) => when(isHigh(c), [countDown(c), c.transfer]), TYPE_A),
  transfer('TNX', 0o6000, 2, 'transfer on no index', (c) => when(isHigh(c), countDown(c), c.transfer), TYPE_A),
  transfer('TXH', 0o3000, 2, 'transfer on index high', (c) => when(isHigh(c), c.transfer), TYPE_A),
  transfer('TXL', 0o7000, 2, 'transfer on index low or equal', (c) => when(isHigh(c), [], c.transfer), TYPE_A),

  read('LXA', 0o0534, 2, 'load index from address', ({ tag, word }) => setIndex(tag, addressOf(word)), UNINDEXED),
  read('LXD', 0o4534, 2, 'load index from decrement', ({ tag, word }) => setIndex(tag, decrementOf(word)), UNINDEXED),
  store('SXD', 0o4634, 2, 'store index in decrement', (c) => [storeBits(c, index(c.tag).left(18), 3, 17), merge(c)], UNINDEXED),
  operate('PAX', 0o0734, 2, 'place address in index', ({ tag }) => setIndex(tag, addressOf(AC)), UNINDEXED),
  operate('PDX', 0o4734, 2, 'place decrement in index', ({ tag }) => setIndex(tag, decrementOf(AC)), UNINDEXED),
  operate('PXD', 0o4754, 2, 'place index in decrement', (c) => [setAc(PLUS, index(c.tag).left(18)), merge(c)], UNINDEXED),

  operate('HTR', 0o0000, 2, 'halt and transfer', ({ halt, y }) => halt(y), CONTROLS),
  operate('HPR', 0o0420, 2, 'halt and proceed', ({ halt, here }) => halt(here.plus(1)), CONTROLS),
  operate('NOP', 0o0761, 2, 'no operation', () => []),

  operate('CLM', 0o0760, 2, 'clear magnitude', () => AC.set(0), selected(0)),
  skip('LBT', 0o0760, 2, 'low-order bit test', ({ skip }) => when(bits(AC, 35), skip(1)), selected(1)),
  operate('CHS', 0o0760, 2, 'change sign', () => SIGN.set(SIGN.xor(1)), selected(2)),
  operate('SSP', 0o0760, 2, 'set sign plus', () => SIGN.set(PLUS), selected(3)),
  operate('COM', 0o0760, 2, 'complement magnitude', () => AC.set(AC.xor(WHOLE_AC)), selected(6)),
  operate('ETM', 0o0760, 2, 'enter trapping mode', () => TRAP_MODE.set(1), { ...selected(7), ...CONTROLS }),
  operate('RND', 0o0760, 2, 'round', round, selected(0o10)),
  skip('DCT', 0o0760, 2, 'divide check test', ({ skip }) => tested(DIVIDE_CHECK, [], skip(1)), selected(0o12)),
  operate('SLF', 0o0760, 2, 'sense lights off', () => LIGHTS.set(0), selected(0o140)),
  operate('SLN', 0o0760, 2, 'sense light on', (c) => LIGHTS.set(LIGHTS.or(light(c))), selected(0o141, 0o144)),
  skip('SWT', 0o0760, 2, 'sense switch test', ({ skip, y }) => when(SWITCHES.right(y.minus(0o161)).and(1), skip(1)), selected(0o161, 0o166)),
  skip('PBT', 0o4760, 2, 'P bit test', ({ skip }) => when(bits(AC, 0), skip(1)), selected(1)),
  operate('SSM', 0o4760, 2, 'set sign minus', () => SIGN.set(MINUS), selected(3)),
  operate('LTM', 0o4760, 2, 'leave trapping mode', () => TRAP_MODE.set(0), selected(7)),
  skip('SLT', 0o4760, 2, 'sense light test', (c) => when(LIGHTS.and(light(c)), [LIGHTS.set(LIGHTS.xor(light(c))), c.skip(1)]), selected(0o141, 0o144)),

  operate('RDS', 0o0762, 2, 'read select', () => [], DEVICE),
  operate('WRS', 0o0766, 2, 'write select', () => [], DEVICE),
  skip('CPY', 0o0700, 2, 'copy a word; skip two after a record, or one at the end of a file', copy, DEVICE),
  skip('CAD', 0o4700, 2, 'copy and add logical word', (c) => [copy(c), addAndCarry(MQ)], DEVICE),
  read('LDA', 0o0460, 2, 'locate drum address', () => [], DEVICE),
  operate('BST', 0o0764, 2, 'backspace tape', () => [], DEVICE),
  operate('WEF', 0o0770, 2, 'write end of file', () => [], DEVICE),
  operate('REW', 0o0772, 2, 'rewind', () => [], DEVICE),
  skip('ETT', 0o4760, 2, 'end of tape test', skipIfTold, sensing(0o11)),
  skip('RTT', 0o4760, 2, 'redundancy tape test', skipIfTold, sensing(0o12)),
  operate('SPU', 0o0760, 2, 'sense punch', () => [], sensing(0o341, 0o342)),
  skip('SPT', 0o0760, 2, 'sense printer test', skipIfTold, sensing(0o360)),
  operate('SPR', 0o0760, 2, 'sense printer', () => [], sensing(0o361, 0o372)),
];

export const INSTRUCTION_NAMED: ReadonlyMap<string, Instruction> = new Map(
  INSTRUCTIONS.map((each) => [each.name, each]),
);

/** Indexed by opcode; after those, by sign and selector for the operations of opcode 0760. */
const DECODER = new Array<Instruction | undefined>(0o11000).fill(undefined);
const selectorSlot = (opcode: number, y: number): number => 0o10000 + ((opcode >> 11) << 8) + y;

export function slotsOf({ opcode, selectors, typeA }: Instruction): [start: number, end: number] {
  if (!selectors) return [opcode, opcode + (typeA ? 0o1000 : 1)];
  return [selectorSlot(opcode, selectors[0]), selectorSlot(opcode, selectors[1]) + 1];
}

for (const instruction of INSTRUCTIONS) DECODER.fill(instruction, ...slotsOf(instruction));

/** The instruction with this opcode and effective address, if the machine has one. */
export function decode(opcode: number, y: number): Instruction | undefined {
  if ((opcode & 0o3777) !== 0o760) return DECODER[opcode];
  return y <= 0o377 ? DECODER[selectorSlot(opcode, y)] : undefined;
}
