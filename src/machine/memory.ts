/**
 * Lays out the memory that the CPU's generated WebAssembly works on, and lets TypeScript read and write it. The memory
 * holds the registers, core (the 704's main memory), and bookkeeping tables that mostly have an entry for each address.
 * The constants here name those locations, for use in the expressions of code/builder.ts.
 *
 * A 36-bit word of core is kept in 64 bits. The top bit, which no 704 instruction can see, marks a word that was never
 * set. A store replaces all 64 bits, so it clears the mark at no extra cost.
 */
import { tableEntry, type AssignableExpr, type MemoryTable } from './code/builder.js';
import { allocateWasmMemory, type BackingStore } from './code/storage.js';
import type { CpuState } from './state.js';
import { CORE_SIZE, type Word } from './word.js';

let totalBytes = 0;

/** Reserves the next part of the memory for a table, aligned to 8 bytes. */
function allocateTable(
  entryBytes: MemoryTable['entryBytes'],
  length: number,
): MemoryTable & { readonly length: number } {
  const start = totalBytes;
  totalBytes += Math.ceil((entryBytes * length) / 8) * 8;
  return { start, entryBytes, length };
}

const allocate64 = (): AssignableExpr => tableEntry(allocateTable(8, 1), 0);

// The registers: the accumulator's sign and magnitude, the multiplier-quotient register, the three index registers
// and the instruction counter. `Memory` relies on their being first, in this order.
export const AC_SIGN = allocate64();
export const AC = allocate64();
export const MQ = allocate64();
export const XR1 = allocate64();
export const XR2 = allocate64();
export const XR4 = allocate64();
export const IC = allocate64();
/**
 * Two counters in one, so that a single addition updates both. The high 32 bits are the number of instructions that may
 * still run, and the low 32 bits are the cycles spent.
 */
export const FUEL = allocate64();
/** What one instruction takes from `FUEL`: a 1 in the high half. */
export const ONE_INSTRUCTION = 2 ** 32;
export const REGISTERS = [AC_SIGN, AC, MQ, XR1, XR2, XR4, IC, FUEL];

const allocate32 = (): AssignableExpr => tableEntry(allocateTable(4, 1), 0);

// The indicators, console switches and options. state.ts describes them.
export const AC_OVERFLOW = allocate32();
export const MQ_OVERFLOW = allocate32();
export const DIVIDE_CHECK = allocate32();
export const TRAP_MODE = allocate32();
export const LIGHTS = allocate32();
export const SWITCHES = allocate32();
export const UNDERFLOWS_TO_ZERO = allocate32();
export const ADDS_AWAY_FROM_ZERO = allocate32();

/** Why the interpreter stopped, as an index into `STOP_CODES` in interpreter.ts. */
export const STOP_CODE = allocate32();
export const STOPPED_AT = allocate32();
/** The arithmetic fault that stopped the machine, as an index into `FAULTS` in state.ts. */
export const FAULT_CODE = allocate32();
/** Tells the interpreter not to test the watches (see watch.ts) of the first instruction that it runs. */
export const SKIP_FIRST_WATCH = allocate32();
/** Set by the interpreter when it stores into an instruction that has been translated to WebAssembly. */
export const CODE_MODIFIED = allocate32();
/** Set by the interpreter, to the address plus 1, when it stores into a word that is `WATCHED`. */
export const STORED_AT = allocate32();
/** The number of instructions that could still run when that store made the interpreter return. */
export const PARKED_FUEL = allocate32();
/** Set by translated code when it exits without finishing a basic block. */
export const EXITED_EARLY = allocate32();
/** A device's answer to the current instruction, as an index into `REPLIES` in state.ts. */
export const REPLY_CODE = allocate32();

export const CORE = allocateTable(8, CORE_SIZE);
/** How often each instruction has run. */
export const EXECUTION_COUNTS = allocateTable(8, CORE_SIZE);
/** The number of the data region that each word is in, or 0 if the word is not data. See `Cpu.dataRegions`. */
export const DATA_REGIONS = allocateTable(2, CORE_SIZE);
/** For each opcode, the number of its case in the interpreter. Indexed like `DECODE_TABLE` in instructions.ts. */
export const CASE_NUMBERS = allocateTable(1, 0o11000);

/** For each address, the `FLAG` bits that tell the interpreter what is special about the instruction there. */
export const FLAGS = allocateTable(1, CORE_SIZE);
export const FLAG = {
  unset: 1, // it has an `unset` watch
  fault: 2, // it has a `fault` watch
  hasChecks: 4, // it has watches of other kinds
  translated: 8, // a translated block starts at it
} as const;
/** For each address, where its list of checks starts in `CHECK_LISTS`, or 0 if that list has not been written yet. */
export const CHECK_LIST_AT = allocateTable(2, CORE_SIZE);
/** The watches, encoded as lists of checks for the interpreter. watch.ts defines the format. */
export const CHECK_LISTS = allocateTable(4, 0x10000);

/**
 * Tracks self-modifying code, with four bits for each word. The low two say which `PART`s of the word the program has
 * stored into. The high two say which parts have been compiled into a translation as constants.
 */
export const PART_USAGE = allocateTable(1, CORE_SIZE);
/** The two parts of a word that are tracked separately: its address field, and all the rest. */
export const PART = { address: 1, rest: 2 } as const;
export const ALL_PARTS = PART.address | PART.rest;
/** The high bits of `PART_USAGE` for these parts. If any is set, a store into the parts invalidates a translation. */
export const invalidatedBy = (parts: number): number => parts << 2;
/** A fifth bit of `PART_USAGE`: a store into this word must be reported. Every store tests that table anyway. */
export const WATCHED = 16;
/** The parts of a word that a store instruction is taken to change. STA (store address) changes only the address. */
export const partsWrittenBy = (mnemonic: string): number => (mnemonic === 'STA' ? PART.address : ALL_PARTS);
/** For each address, the number of the translated basic block that starts there, or 0. */
export const BLOCK_AT = allocateTable(2, CORE_SIZE);
/** How often each translated block has been entered, by block number. Its length limits the number of blocks. */
export const BLOCK_COUNTS = allocateTable(8, 0x2000);

const HIGH_HALF_UNIT = 2 ** 32;
/** The never-set mark, as the sign bit of an entry's high half. */
const NEVER_SET = -(2 ** 31);

/** Stands for a word that was never set, in a list that can hold only numbers. */
export const UNSET = -1;

/** An array of 64-bit entries, such as core. Each is accessed as two 32-bit halves, since BigInts are far slower. */
export class WordArray {
  constructor(readonly halves: Int32Array) {}

  get(at: number): Word {
    return (this.halves[2 * at + 1] & ~NEVER_SET) * HIGH_HALF_UNIT + (this.halves[2 * at] >>> 0);
  }

  set(at: number, value: number): void {
    this.halves[2 * at] = value % HIGH_HALF_UNIT;
    this.halves[2 * at + 1] = value / HIGH_HALF_UNIT; // the typed array drops the fraction
  }

  isSet(at: number): boolean {
    return this.halves[2 * at + 1] >= 0;
  }

  getIfSet(at: number): Word | undefined {
    return this.isSet(at) ? this.get(at) : undefined;
  }

  /** Makes an entry zero, and marks it as never set. */
  erase(at: number): void {
    this.halves[2 * at] = 0;
    this.halves[2 * at + 1] = NEVER_SET;
  }

  clear(start = 0, end = this.halves.length / 2): void {
    this.halves.fill(0, 2 * start, 2 * end);
  }

  /** The `size` entries from index `top` downward, with `UNSET` for any that was never set. */
  getDown(top: number, size: number): Float64Array {
    const words = new Float64Array(size);
    for (let offset = 0; offset < size; offset++) {
      words[offset] = this.isSet(top - offset) ? this.get(top - offset) : UNSET;
    }
    return words;
  }

  copy(): WordArray {
    return new WordArray(this.halves.slice());
  }

  /** The index of the last entry before `end` that differs from the other array's, or -1. */
  lastDifference({ halves: others }: WordArray, end: number): number {
    let half = 2 * end - 1;
    while (half >= 0 && this.halves[half] === others[half]) half--;
    return half >> 1;
  }
}

/**
 * The index of a register or flag in an `Int32Array` over the memory. For a 64-bit one, this is its low half. Every
 * register and flag is a table entry, so the 0 is there only for the type checker.
 */
const halfIndexOf = ({ node }: AssignableExpr): number => (node.kind === 'table entry' ? node.table.start / 4 : 0);
const IC_INDEX = halfIndexOf(IC);
const FUEL_INDEX = halfIndexOf(FUEL);

/** The memory of one machine. */
export class Memory {
  readonly backingStore: BackingStore;
  private readonly buffer: ArrayBuffer;
  private readonly halves: Int32Array;
  /** A view whose first entries are the registers, in the order of `REGISTERS`. */
  private readonly registers: WordArray;

  constructor(usePlainBuffer: boolean) {
    if (typeof WebAssembly !== 'object') throw new Error('the 704 runs as WebAssembly, which is turned off here');
    const wasm = usePlainBuffer ? undefined : allocateWasmMemory(totalBytes);
    this.buffer = wasm?.buffer ?? new ArrayBuffer(totalBytes);
    this.backingStore = wasm ?? this.buffer;
    this.halves = new Int32Array(this.buffer, 0, CORE.start / 4);
    this.registers = new WordArray(this.halves);
  }

  wordArray({ start, length }: typeof CORE): WordArray {
    return new WordArray(new Int32Array(this.buffer, start, 2 * length));
  }

  view<T>(View: new (buffer: ArrayBuffer, start: number, length: number) => T, { start, length }: typeof CORE): T {
    return new View(this.buffer, start, length);
  }

  get(variable: AssignableExpr): number {
    return this.halves[halfIndexOf(variable)];
  }

  set(variable: AssignableExpr, value: number | boolean): void {
    this.halves[halfIndexOf(variable)] = Number(value);
  }

  get ic(): number {
    return this.halves[IC_INDEX];
  }

  get instructionsLeft(): number {
    return this.halves[FUEL_INDEX + 1];
  }

  get cyclesSpent(): number {
    return this.halves[FUEL_INDEX];
  }

  setFuel(instructionsLeft: number, cyclesSpent = 0): void {
    this.halves[FUEL_INDEX + 1] = instructionsLeft;
    this.halves[FUEL_INDEX] = cyclesSpent;
  }

  /** Copies the registers, indicators, switches and options into memory, before a run. */
  loadRegisters(state: CpuState): void {
    [state.acSign, state.ac, state.mq, state.xr1, state.xr2, state.xr4, state.ic].forEach((value, at) =>
      this.registers.set(at, value),
    );
    this.set(AC_OVERFLOW, state.acOverflow);
    this.set(MQ_OVERFLOW, state.mqOverflow);
    this.set(DIVIDE_CHECK, state.divideCheck);
    this.set(TRAP_MODE, state.trapMode);
    this.set(LIGHTS, state.lights);
    this.set(SWITCHES, state.switches);
    this.set(UNDERFLOWS_TO_ZERO, state.underflowsToZero);
    this.set(ADDS_AWAY_FROM_ZERO, state.addsAwayFromZero);
  }

  /** Copies the registers and indicators back out of memory, after a run. */
  saveRegisters(state: CpuState): void {
    const { registers } = this;
    state.acSign = registers.get(0);
    state.ac = registers.get(1);
    state.mq = registers.get(2);
    state.xr1 = registers.get(3);
    state.xr2 = registers.get(4);
    state.xr4 = registers.get(5);
    state.ic = registers.get(6);
    state.acOverflow = this.get(AC_OVERFLOW) !== 0;
    state.mqOverflow = this.get(MQ_OVERFLOW) !== 0;
    state.divideCheck = this.get(DIVIDE_CHECK) !== 0;
    state.trapMode = this.get(TRAP_MODE) !== 0;
    state.lights = this.get(LIGHTS);
  }
}
