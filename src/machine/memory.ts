/**
 * The memory that the CPU's generated code works on: core, the registers, and tables with a cell for each address.
 *
 * A word of core is a 64-bit cell. Its top bit, which no instruction can see, marks a word that was never set.
 * Since a store replaces the whole cell, keeping that true costs nothing.
 */
import { cell, type Place, type Table } from './code/builder.js';
import { wasmMemory, type Storage } from './code/storage.js';
import type { State } from './state.js';
import { CORE_SIZE, type Word } from './word.js';

let size = 0;

function table(bytes: Table['bytes'], length: number): Table & { readonly length: number } {
  const start = size;
  size += Math.ceil((bytes * length) / 8) * 8;
  return { start, bytes, length };
}

const wide = (): Place => cell(table(8, 1), 0);
export const SIGN = wide();
export const AC = wide();
export const MQ = wide();
export const XR1 = wide();
export const XR2 = wide();
export const XR4 = wide();
export const IC = wide();
/** 2^32 for each instruction that may yet run, plus the cycles spent. */
export const METER = wide();
export const ONE_INSTRUCTION = 2 ** 32;
export const REGISTERS = [SIGN, AC, MQ, XR1, XR2, XR4, IC, METER];

const single = (): Place => cell(table(4, 1), 0);
export const AC_OVERFLOW = single();
export const MQ_OVERFLOW = single();
export const DIVIDE_CHECK = single();
export const TRAP_MODE = single();
export const LIGHTS = single();
export const SWITCHES = single();
export const UNDERFLOWS_TO_ZERO = single();
export const ADDS_AWAY = single();

/** What generated code and the CPU tell each other. */
export const STOP = single();
export const STOPPED_AT = single();
export const FAULT = single();
export const IS_EXCUSED = single();
export const HAS_THAWED = single();
export const LEFT_EARLY = single();
export const REPLY = single();

export const CORE = table(8, CORE_SIZE);
/** How often each instruction has run. */
export const TALLY = table(8, CORE_SIZE);
/** The number of the piece of data that a word is in, or 0; see the `stray` watch. */
export const DATA = table(2, CORE_SIZE);
/** The interpreter's case for each opcode. */
export const CASE_OF = table(1, 0o11000);

/** What the interpreter must attend to at an instruction. */
export const FLAGS = table(1, CORE_SIZE);
export const FLAG = { unset: 1, fault: 2, listed: 4, translated: 8 } as const;
/** Where an instruction's list of watches starts in WATCHES, or 0 if it has yet to be written there. */
export const LIST_AT = table(2, CORE_SIZE);
export const WATCHES = table(4, 0x10000);

/** Two bits for the parts of a word that the program stores into, and two above them for those that a translation has frozen. */
export const ROLES = table(1, CORE_SIZE);
export const ROLE = { addressWritten: 1, restWritten: 2 } as const;
export const WRITTEN = ROLE.addressWritten | ROLE.restWritten;
/** The frozen parts that a store of these parts would change. */
export const thawedBy = (written: number): number => written << 2;
/** The parts that an instruction's store changes. */
export const writtenBy = (name: string): number => (name === 'STA' ? ROLE.addressWritten : WRITTEN);
/** The number of the translated block that starts at an address, or 0. */
export const BLOCK_AT = table(2, CORE_SIZE);
/** How often each block has been entered. */
export const PASSES = table(8, 0x2000);

const HIGH = 2 ** 32;
const NEVER_SET = -(2 ** 31);

/** 64-bit cells, as pairs of halves. BigInts would be far slower. */
export class WordArray {
  constructor(readonly halves: Int32Array) {}

  get(at: number): Word {
    return (this.halves[2 * at + 1] & ~NEVER_SET) * HIGH + (this.halves[2 * at] >>> 0);
  }

  set(at: number, value: number): void {
    this.halves[2 * at] = value % HIGH;
    this.halves[2 * at + 1] = value / HIGH;
  }

  isSet(at: number): boolean {
    return this.halves[2 * at + 1] >= 0;
  }

  getIfSet(at: number): Word | undefined {
    return this.isSet(at) ? this.get(at) : undefined;
  }

  erase(at: number): void {
    this.halves[2 * at] = 0;
    this.halves[2 * at + 1] = NEVER_SET;
  }

  clear(start = 0, end = this.halves.length / 2): void {
    this.halves.fill(0, 2 * start, 2 * end);
  }

  copy(): WordArray {
    return new WordArray(this.halves.slice());
  }

  /** The last cell before `end` that is not as in the other, or -1. */
  lastDifference({ halves: others }: WordArray, end: number): number {
    let half = 2 * end - 1;
    while (half >= 0 && this.halves[half] === others[half]) half--;
    return half >> 1;
  }
}

const halfOf = ({ form }: Place): number => (form.kind === 'cell' ? form.table.start / 4 : 0);
const IC_AT = halfOf(IC);
const METER_AT = halfOf(METER);

export class Memory {
  readonly storage: Storage;
  private readonly buffer: ArrayBuffer;
  private readonly halves: Int32Array;
  /** The first cells are the registers, in order. */
  private readonly saved: WordArray;

  constructor(isPlain: boolean) {
    if (typeof WebAssembly !== 'object') throw new Error('the 704 runs as WebAssembly, which is turned off here');
    const wasm = isPlain ? undefined : wasmMemory(size);
    this.buffer = wasm?.buffer ?? new ArrayBuffer(size);
    this.storage = wasm ?? this.buffer;
    this.halves = new Int32Array(this.buffer, 0, CORE.start / 4);
    this.saved = new WordArray(this.halves);
  }

  cells({ start, length }: typeof CORE): WordArray {
    return new WordArray(new Int32Array(this.buffer, start, 2 * length));
  }

  view<T>(View: new (buffer: ArrayBuffer, start: number, length: number) => T, { start, length }: typeof CORE): T {
    return new View(this.buffer, start, length);
  }

  get(place: Place): number {
    return this.halves[halfOf(place)];
  }

  set(place: Place, value: number | boolean): void {
    this.halves[halfOf(place)] = Number(value);
  }

  get ic(): number {
    return this.halves[IC_AT];
  }

  get instructionsLeft(): number {
    return this.halves[METER_AT + 1];
  }

  get cyclesSpent(): number {
    return this.halves[METER_AT];
  }

  setMeter(instructionsLeft: number, cyclesSpent: number): void {
    this.halves[METER_AT + 1] = instructionsLeft;
    this.halves[METER_AT] = cyclesSpent;
  }

  takeRegisters(s: State): void {
    [s.acSign, s.ac, s.mq, s.xr1, s.xr2, s.xr4, s.ic].forEach((value, at) => this.saved.set(at, value));
    this.set(AC_OVERFLOW, s.acOverflow);
    this.set(MQ_OVERFLOW, s.mqOverflow);
    this.set(DIVIDE_CHECK, s.divideCheck);
    this.set(TRAP_MODE, s.trapMode);
    this.set(LIGHTS, s.lights);
    this.set(SWITCHES, s.switches);
    this.set(UNDERFLOWS_TO_ZERO, s.underflowsToZero);
    this.set(ADDS_AWAY, s.addsAway);
  }

  giveRegisters(s: State): void {
    const { saved } = this;
    s.acSign = saved.get(0);
    s.ac = saved.get(1);
    s.mq = saved.get(2);
    s.xr1 = saved.get(3);
    s.xr2 = saved.get(4);
    s.xr4 = saved.get(5);
    s.ic = saved.get(6);
    s.acOverflow = this.get(AC_OVERFLOW) !== 0;
    s.mqOverflow = this.get(MQ_OVERFLOW) !== 0;
    s.divideCheck = this.get(DIVIDE_CHECK) !== 0;
    s.trapMode = this.get(TRAP_MODE) !== 0;
    s.lights = this.get(LIGHTS);
  }
}
