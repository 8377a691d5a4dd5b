/**
 * The table of the 704's instructions, which the interpreter, translator, assembler and disassembler all share.
 *
 * Each row gives a mnemonic, an opcode, a cost in cycles, a description, and a function that builds the instruction's
 * code (see instruction-context.ts and code/builder.ts). An opcode is the sign bit and bits 1-11, in octal, so IBM's
 * -0300 is written 0o4300. The cycles leave out any extra time that depends on the data.
 *
 * AC is the accumulator and MQ is the multiplier-quotient register. Y is the effective address: the address field minus
 * the index register that the instruction's tag selects. To transfer is to jump.
 */
import { toExpr, when, type Code, type Expr } from './code/builder.js';
import { AC_SORT_KEY, add, addAndCarry, divide, multiply, round, sortKeyOf } from './fixed.js';
import { floatingAdd, floatingDivide, floatingMultiply } from './floating.js';
import {
  AC_MASK,
  WORD_MASK,
  addressField,
  bits,
  decrementField,
  magnitudeOf,
  readIndex,
  setAc,
  signOf,
  storeBits,
  testAndClear,
  withSign,
  writeIndex,
  type InstructionContext,
} from './instruction-context.js';
import { copyWord, skipIfRequested } from './io-instructions.js';
import { AC, AC_OVERFLOW, AC_SIGN, DIVIDE_CHECK, LIGHTS, MQ, MQ_OVERFLOW, SWITCHES, TRAP_MODE } from './memory.js';
import { accumulatorLeft, accumulatorRight, logicalLeft, longLeft, longRight, rotateMq } from './shifts.js';

interface Traits {
  /** The tag names a register to work on, and does not modify the address. */
  readonly unindexed?: true;
  /** IBM's type A format: only three bits of opcode, followed by a 15-bit operand called the decrement. */
  readonly typeA?: true;
  /** For operations that share the opcode 0760 or -0760: the range of addresses that selects this one. */
  readonly selectors?: readonly [first: number, last: number];
  /** The instruction stops the machine or changes its mode, so it is never translated. */
  readonly interpreterOnly?: true;
  /** The machine stops before the instruction, and runs it once a device has replied. See io/devices/channel.ts. */
  readonly device?: true;
}

export interface Instruction extends Traits {
  /**
   * A `read` loads the word at Y and a `store` changes it. A `transfer` may jump to Y, and a `skip` may pass over the
   * next instructions. An `operate` does none of those.
   */
  readonly kind: 'read' | 'store' | 'operate' | 'transfer' | 'skip';
  readonly name: string;
  readonly opcode: number;
  readonly cycles: number;
  /** A few words of description, which listings and help show. */
  readonly meaning: string;
  /** Builds the code that carries out the instruction. */
  readonly semantics: (ctx: InstructionContext) => Code;
}

/** Returns a function that makes table rows of one kind. */
function rowMaker(kind: Instruction['kind']) {
  return (
    name: string,
    opcode: number,
    cycles: number,
    meaning: string,
    semantics: Instruction['semantics'],
    traits?: Traits,
  ): Instruction => ({ kind, name, opcode, cycles, meaning, semantics, ...traits });
}

const read = rowMaker('read');
const store = rowMaker('store');
const operate = rowMaker('operate');
const transfer = rowMaker('transfer');
const skip = rowMaker('skip');

const UNINDEXED: Traits = { unindexed: true };
const TYPE_A: Traits = { unindexed: true, typeA: true };
const INTERPRETER_ONLY: Traits = { interpreterOnly: true };
const DEVICE: Traits = { interpreterOnly: true, device: true };
const withSelectors = (first: number, last = first): Traits => ({ selectors: [first, last] });
const deviceWithSelectors = (first: number, last = first): Traits => ({ ...withSelectors(first, last), ...DEVICE });

const PLUS = toExpr(0);
const MINUS = toExpr(1);
const isIndexHigh = ({ tag, decrement }: InstructionContext): Expr => readIndex(tag).above(decrement);
const decrementIndex = ({ tag, decrement }: InstructionContext): Code =>
  writeIndex(tag, readIndex(tag).minus(decrement));
/** If a tag selects several index registers, SXD and PXD leave the OR of their values in each of them. */
const mergeIndexes = ({ tag }: InstructionContext): Code => writeIndex(tag, readIndex(tag));
/** The bit in `LIGHTS` for the sense light that Y selects. Addresses 0o141 to 0o144 select lights 1 to 4. */
const lightBit = ({ y }: InstructionContext): Expr => toExpr(1).shiftLeft(y.minus(0o141));
/** Whether the sense switch that Y selects is down. Addresses 0o161 to 0o166 select switches 1 to 6. */
const isSwitchDown = ({ y }: InstructionContext): Expr => SWITCHES.shiftRight(y.minus(0o161)).and(1);

// prettier-ignore
export const INSTRUCTIONS: readonly Instruction[] = [
  read('CLA', 0o0500, 2, 'clear and add', ({ word }) => setAc(signOf(word), magnitudeOf(word))),
  read('CLS', 0o0502, 2, 'clear and subtract', ({ word }) => setAc(signOf(word).xor(1), magnitudeOf(word))),
  read('CAL', 0o4500, 2, 'clear and add logical word', ({ word }) => setAc(0, word)),
  read('LDQ', 0o0560, 2, 'load MQ', ({ word }) => MQ.set(word)),

  store('STO', 0o0601, 2, 'store', ({ store }) => store(withSign(AC_SIGN, magnitudeOf(AC)))),
  store('STZ', 0o0600, 2, 'store zero', ({ store }) => store(0)),
  store('STQ', 0o4600, 2, 'store MQ', ({ store }) => store(MQ)),
  store('SLW', 0o0602, 2, 'store logical word', ({ store }) => store(AC.and(WORD_MASK))),
  store('SLQ', 0o4620, 2, 'store left half of MQ', (ctx) => storeBits(ctx, MQ, 0, 17)),
  store('STA', 0o0621, 2, 'store address', (ctx) => storeBits(ctx, AC, 21, 35)),
  store('STD', 0o0622, 2, 'store decrement', (ctx) => storeBits(ctx, AC, 3, 17)),
  store('STP', 0o0630, 2, 'store prefix', (ctx) => storeBits(ctx, AC, 0, 2)),

  read('ADD', 0o0400, 2, 'add', (ctx) => add(ctx, signOf(ctx.word))),
  read('SUB', 0o0402, 2, 'subtract', (ctx) => add(ctx, signOf(ctx.word).xor(1))),
  read('ADM', 0o0401, 2, 'add magnitude', (ctx) => add(ctx, PLUS)),
  read('SBM', 0o4400, 2, 'subtract magnitude', (ctx) => add(ctx, MINUS)),
  read('ACL', 0o0361, 2, 'add and carry logical word', ({ word }) => addAndCarry(word)),
  read('MPY', 0o0200, 20, 'multiply', multiply),
  read('MPR', 0o4200, 20, 'multiply and round', (ctx) => [multiply(ctx), AC.add(bits(MQ, 1))]),
  read('DVH', 0o0220, 20, 'divide or halt', (ctx) => divide(ctx, true)),
  read('DVP', 0o0221, 20, 'divide or proceed', (ctx) => divide(ctx, false)),

  read('FAD', 0o0300, 7, 'floating add', (ctx) => floatingAdd(ctx, signOf(ctx.word), true)),
  read('FSB', 0o0302, 7, 'floating subtract', (ctx) => floatingAdd(ctx, signOf(ctx.word).xor(1), true)),
  read('UFA', 0o4300, 6, 'unnormalised floating add', (ctx) => floatingAdd(ctx, signOf(ctx.word), false)),
  read('UFS', 0o4302, 6, 'unnormalised floating subtract', (ctx) => floatingAdd(ctx, signOf(ctx.word).xor(1), false)),
  read('FMP', 0o0260, 17, 'floating multiply', (ctx) => floatingMultiply(ctx, true)),
  read('UFM', 0o4260, 17, 'unnormalised floating multiply', (ctx) => floatingMultiply(ctx, false)),
  read('FDH', 0o0240, 18, 'floating divide or halt', (ctx) => floatingDivide(ctx, true)),
  read('FDP', 0o0241, 18, 'floating divide or proceed', (ctx) => floatingDivide(ctx, false)),

  read('ORA', 0o4501, 2, 'OR to accumulator', ({ word }) => AC.set(AC.or(word))),
  read('ANA', 0o4320, 3, 'AND to accumulator', ({ word }) => setAc(0, AC.and(word))),
  store('ORS', 0o4602, 2, 'OR to storage', ({ store, word }) => store(word.or(AC.and(WORD_MASK)))),
  store('ANS', 0o0320, 4, 'AND to storage', ({ store, word }) => store(word.and(AC))),
  skip('CAS', 0o0340, 3, 'compare accumulator with storage', ({ skip, word }) => when(AC_SORT_KEY.below(sortKeyOf(word)), skip(2), when(AC_SORT_KEY.is(sortKeyOf(word)), skip(1)))),

  operate('ALS', 0o0767, 2, 'accumulator left shift', accumulatorLeft),
  operate('ARS', 0o0771, 2, 'accumulator right shift', accumulatorRight),
  operate('LLS', 0o0763, 2, 'long left shift', longLeft),
  operate('LRS', 0o0765, 2, 'long right shift', longRight),
  operate('LGL', 0o4763, 2, 'logical left shift', logicalLeft),
  operate('RQL', 0o4773, 2, 'rotate MQ left', rotateMq),

  transfer('TRA', 0o0020, 2, 'transfer', (ctx) => ctx.transfer),
  // TTR differs from TRA only in that trapping mode does not affect it (see interpreter.ts).
  transfer('TTR', 0o0021, 2, 'trap transfer', (ctx) => ctx.transfer),
  // TSX calls a subroutine. It puts minus its own address in an index register, so `TRA 1,4` returns from `TSX X,4`.
  transfer('TSX', 0o0074, 2, 'transfer and set index', (ctx) => [writeIndex(ctx.tag, addressField(ctx.here.times(-1))), ctx.transfer], UNINDEXED),
  transfer('TLQ', 0o0040, 2, 'transfer on low MQ', (ctx) => when(sortKeyOf(MQ).below(AC_SORT_KEY), ctx.transfer)),
  transfer('TZE', 0o0100, 2, 'transfer on zero', (ctx) => when(AC.is(0), ctx.transfer)),
  transfer('TNZ', 0o4100, 2, 'transfer on no zero', (ctx) => when(AC.isNot(0), ctx.transfer)),
  transfer('TPL', 0o0120, 2, 'transfer on plus', (ctx) => when(AC_SIGN.is(PLUS), ctx.transfer)),
  transfer('TMI', 0o4120, 2, 'transfer on minus', (ctx) => when(AC_SIGN.is(MINUS), ctx.transfer)),
  transfer('TOV', 0o0140, 2, 'transfer on overflow', (ctx) => testAndClear(AC_OVERFLOW, ctx.transfer)),
  transfer('TNO', 0o4140, 2, 'transfer on no overflow', (ctx) => testAndClear(AC_OVERFLOW, [], ctx.transfer)),
  transfer('TQO', 0o0161, 2, 'transfer on MQ overflow', (ctx) => testAndClear(MQ_OVERFLOW, ctx.transfer)),
  transfer('TQP', 0o0162, 2, 'transfer on MQ plus', (ctx) => when(signOf(MQ).is(PLUS), ctx.transfer)),

  transfer('TXI', 0o1000, 2, 'transfer with index incremented', (ctx) => [writeIndex(ctx.tag, addressField(readIndex(ctx.tag).plus(ctx.decrement))), ctx.transfer], TYPE_A),
  transfer('TIX', 0o2000, 2, 'transfer on index', (ctx) => when(isIndexHigh(ctx), [decrementIndex(ctx), ctx.transfer]), TYPE_A),
  transfer('TNX', 0o6000, 2, 'transfer on no index', (ctx) => when(isIndexHigh(ctx), decrementIndex(ctx), ctx.transfer), TYPE_A),
  transfer('TXH', 0o3000, 2, 'transfer on index high', (ctx) => when(isIndexHigh(ctx), ctx.transfer), TYPE_A),
  transfer('TXL', 0o7000, 2, 'transfer on index low or equal', (ctx) => when(isIndexHigh(ctx), [], ctx.transfer), TYPE_A),

  read('LXA', 0o0534, 2, 'load index from address', ({ tag, word }) => writeIndex(tag, addressField(word)), UNINDEXED),
  read('LXD', 0o4534, 2, 'load index from decrement', ({ tag, word }) => writeIndex(tag, decrementField(word)), UNINDEXED),
  store('SXD', 0o4634, 2, 'store index in decrement', (ctx) => [storeBits(ctx, readIndex(ctx.tag).shiftLeft(18), 3, 17), mergeIndexes(ctx)], UNINDEXED),
  operate('PAX', 0o0734, 2, 'place address in index', ({ tag }) => writeIndex(tag, addressField(AC)), UNINDEXED),
  operate('PDX', 0o4734, 2, 'place decrement in index', ({ tag }) => writeIndex(tag, decrementField(AC)), UNINDEXED),
  operate('PXD', 0o4754, 2, 'place index in decrement', (ctx) => [setAc(PLUS, readIndex(ctx.tag).shiftLeft(18)), mergeIndexes(ctx)], UNINDEXED),

  operate('HTR', 0o0000, 2, 'halt and transfer', ({ halt, y }) => halt(y), INTERPRETER_ONLY),
  operate('HPR', 0o0420, 2, 'halt and proceed', ({ halt, here }) => halt(here.plus(1)), INTERPRETER_ONLY),
  operate('NOP', 0o0761, 2, 'no operation', () => []),

  operate('CLM', 0o0760, 2, 'clear magnitude', () => AC.set(0), withSelectors(0)),
  skip('LBT', 0o0760, 2, 'low-order bit test', ({ skip }) => when(bits(AC, 35), skip(1)), withSelectors(1)),
  operate('CHS', 0o0760, 2, 'change sign', () => AC_SIGN.set(AC_SIGN.xor(1)), withSelectors(2)),
  operate('SSP', 0o0760, 2, 'set sign plus', () => AC_SIGN.set(PLUS), withSelectors(3)),
  operate('COM', 0o0760, 2, 'complement magnitude', () => AC.set(AC.xor(AC_MASK)), withSelectors(6)),
  operate('ETM', 0o0760, 2, 'enter trapping mode', () => TRAP_MODE.set(1), { ...withSelectors(7), ...INTERPRETER_ONLY }),
  operate('RND', 0o0760, 2, 'round', round, withSelectors(0o10)),
  skip('DCT', 0o0760, 2, 'divide check test', ({ skip }) => testAndClear(DIVIDE_CHECK, [], skip(1)), withSelectors(0o12)),
  operate('SLF', 0o0760, 2, 'sense lights off', () => LIGHTS.set(0), withSelectors(0o140)),
  operate('SLN', 0o0760, 2, 'sense light on', (ctx) => LIGHTS.set(LIGHTS.or(lightBit(ctx))), withSelectors(0o141, 0o144)),
  skip('SWT', 0o0760, 2, 'sense switch test', (ctx) => when(isSwitchDown(ctx), ctx.skip(1)), withSelectors(0o161, 0o166)),
  skip('PBT', 0o4760, 2, 'P bit test', ({ skip }) => when(bits(AC, 0), skip(1)), withSelectors(1)),
  operate('SSM', 0o4760, 2, 'set sign minus', () => AC_SIGN.set(MINUS), withSelectors(3)),
  operate('LTM', 0o4760, 2, 'leave trapping mode', () => TRAP_MODE.set(0), withSelectors(7)),
  skip('SLT', 0o4760, 2, 'sense light test', (ctx) => when(LIGHTS.and(lightBit(ctx)), [LIGHTS.set(LIGHTS.xor(lightBit(ctx))), ctx.skip(1)]), withSelectors(0o141, 0o144)),

  // The device does the work of these before they run, so most have no code.
  operate('RDS', 0o0762, 2, 'read select', () => [], DEVICE),
  operate('WRS', 0o0766, 2, 'write select', () => [], DEVICE),
  skip('CPY', 0o0700, 2, 'copy a word; skip two after a record, or one at the end of a file', copyWord, DEVICE),
  skip('CAD', 0o4700, 2, 'copy and add logical word', (ctx) => [copyWord(ctx), addAndCarry(MQ)], DEVICE),
  read('LDA', 0o0460, 2, 'locate drum address', () => [], DEVICE),
  operate('BST', 0o0764, 2, 'backspace tape', () => [], DEVICE),
  operate('WEF', 0o0770, 2, 'write end of file', () => [], DEVICE),
  operate('REW', 0o0772, 2, 'rewind', () => [], DEVICE),
  skip('ETT', 0o4760, 2, 'end of tape test', skipIfRequested, deviceWithSelectors(0o11)),
  skip('RTT', 0o4760, 2, 'redundancy tape test', skipIfRequested, deviceWithSelectors(0o12)),
  operate('SPU', 0o0760, 2, 'sense punch', () => [], deviceWithSelectors(0o341, 0o342)),
  skip('SPT', 0o0760, 2, 'sense printer test', skipIfRequested, deviceWithSelectors(0o360)),
  operate('SPR', 0o0760, 2, 'sense printer', () => [], deviceWithSelectors(0o361, 0o372)),
];

export const INSTRUCTION_NAMED: ReadonlyMap<string, Instruction> = new Map(
  INSTRUCTIONS.map((each) => [each.name, each]),
);

/**
 * The instructions, indexed by opcode. The operations that share the opcode 0760 or -0760 come after those, from
 * 0o10000 on: 256 slots for each sign, indexed by the address that selects the operation.
 */
const DECODE_TABLE = new Array<Instruction | undefined>(0o11000).fill(undefined);
const selectorSlot = (opcode: number, y: number): number => 0o10000 + ((opcode >> 11) << 8) + y;

/** The range of indices that an instruction fills in a decoding table. `end` is exclusive. */
export function slotsOf({ opcode, selectors, typeA }: Instruction): [start: number, end: number] {
  // A type A instruction fills 0o1000 slots, because the low nine bits of its "opcode" are part of its decrement.
  if (!selectors) return [opcode, opcode + (typeA ? 0o1000 : 1)];
  return [selectorSlot(opcode, selectors[0]), selectorSlot(opcode, selectors[1]) + 1];
}

for (const instruction of INSTRUCTIONS) DECODE_TABLE.fill(instruction, ...slotsOf(instruction));

/** Finds the instruction that has this opcode and effective address. Returns undefined if the 704 has none. */
export function decode(opcode: number, y: number): Instruction | undefined {
  if (opcode !== 0o0760 && opcode !== 0o4760) return DECODE_TABLE[opcode];
  return y <= 0o377 ? DECODE_TABLE[selectorSlot(opcode, y)] : undefined;
}
