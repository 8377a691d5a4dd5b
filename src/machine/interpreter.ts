/**
 * Generates the 704 interpreter as one WebAssembly function: a fetch-decode-execute loop, with a case for each row of
 * the table in instructions.ts. The interpreter is the reference for how the machine behaves.
 *
 * `Cpu` calls the function. It returns when its fuel (its budget of instructions) runs out, when the machine must stop,
 * or when it reaches code that has been translated. Most functions here build that code, and do not run it.
 * In that code, a jump to `next` starts the next instruction, and a jump to `out` returns.
 */
import { PREBUILT } from '../prebuilt.js';
import {
  block,
  cacheInLocals,
  goTo,
  locals,
  loop,
  switchOn,
  tableEntry,
  toExpr,
  when,
  type Case,
  type Code,
  type Expr,
  type ExprLike,
} from './code/builder.js';
import { isWasmMemory } from './code/storage.js';
import { encodeModule, instantiate } from './code/wasm.js';
import {
  WORD_MASK,
  addressField,
  bits,
  decrementField,
  readIndex,
  storeBits,
  type InstructionContext,
} from './instruction-context.js';
import { INSTRUCTIONS, slotsOf, type Instruction } from './instructions.js';
import {
  ADDS_AWAY_FROM_ZERO,
  ALL_PARTS,
  CASE_NUMBERS,
  CHECK_LISTS,
  CHECK_LIST_AT,
  CODE_MODIFIED,
  CORE,
  EXECUTION_COUNTS,
  FAULT_CODE,
  FLAG,
  FLAGS,
  FUEL,
  IC,
  ONE_INSTRUCTION,
  PARKED_FUEL,
  PART_USAGE,
  REGISTERS,
  REPLY_CODE,
  SKIP_FIRST_WATCH,
  STOPPED_AT,
  STOP_CODE,
  STORED_AT,
  TRAP_MODE,
  WATCHED,
  invalidatedBy,
  partsWrittenBy,
  type Memory,
} from './memory.js';
import { FAULTS } from './state.js';
import { CHECK_LENGTH, buildCheckCases } from './watch.js';

/**
 * The reasons for stopping, which `StopCause` in cpu.ts explains. `STOP_CODE` holds an index into this list, so it is 0
 * until something stops the machine. `needs check list` is internal: it asks the CPU to write the watches of the
 * instruction at `STOPPED_AT` into memory, and then to carry on.
 */
export const STOP_CODES = ['limit', 'halt', 'illegal', 'watch', 'fault', 'device', 'needs check list'] as const;

const [instruction, y, word, caseNumber, checkList, fuelAtStart] = locals(
  'instruction',
  'y',
  'word',
  'caseNumber',
  'checkList',
  'fuelAtStart',
);
/** The field that selects index registers. Their value is subtracted from the address to give `y`. */
const tag = bits(instruction, 18, 20);
const flags = tableEntry(FLAGS, IC);

/**
 * The first two case numbers mean that an opcode is illegal, or that the address selects the operation. Then come the
 * instructions. Those whose tag does not modify the address are last, so that one comparison can detect them.
 */
const ILLEGAL = 0;
const BY_SELECTOR = 1;
const FIRST_INSTRUCTION_CASE = 2;
const IN_CASE_ORDER = INSTRUCTIONS.toSorted((a, b) => Number(a.unindexed ?? 0) - Number(b.unindexed ?? 0));
const FIRST_UNINDEXED_CASE = FIRST_INSTRUCTION_CASE + IN_CASE_ORDER.findIndex(({ unindexed }) => unindexed);

function buildCaseNumbers(): Uint8Array {
  const numbers = new Uint8Array(CASE_NUMBERS.length).fill(ILLEGAL);
  IN_CASE_ORDER.forEach((each, at) => numbers.fill(FIRST_INSTRUCTION_CASE + at, ...slotsOf(each)));
  for (const { opcode, selectors } of IN_CASE_ORDER) if (selectors) numbers[opcode] = BY_SELECTOR;
  return numbers;
}

const recordStop = (stop: (typeof STOP_CODES)[number]): Code => [
  STOP_CODE.set(STOP_CODES.indexOf(stop)),
  STOPPED_AT.set(IC),
];
const stopWith = (stop: (typeof STOP_CODES)[number]): Code => [recordStop(stop), goTo('out')];
const continueAt = (address: Expr): Code => [IC.set(addressField(address)), goTo('next')];

/**
 * Whether no instruction has run yet in this call. The first instruction is always interpreted, even if it has been
 * translated, and its watches are skipped if the CPU asks.
 */
const isFirstInstruction = FUEL.is(fuelAtStart);
const unlessWatchSkipped = (code: Code): Code => when(isFirstInstruction.and(SKIP_FIRST_WATCH).is(0), code);

/**
 * Stores a word, and records which parts of it were written. If a translation depends on those parts, this sets
 * `CODE_MODIFIED`, so that the CPU discards the translation. If the word is watched, this sets the remaining fuel aside,
 * which makes the interpreter return after this instruction with no further test.
 */
function storeAt(address: ExprLike, value: ExprLike, parts: number): Code {
  const usage = tableEntry(PART_USAGE, address);
  const reportStore = [
    STORED_AT.set(toExpr(address).plus(1)),
    PARKED_FUEL.set(FUEL.shiftRight(32)),
    FUEL.set(FUEL.and(ONE_INSTRUCTION - 1)),
  ];
  return [
    when(usage.and(invalidatedBy(parts) | WATCHED), [
      when(usage.and(invalidatedBy(parts)), CODE_MODIFIED.set(1)),
      when(usage.and(WATCHED), reportStore),
    ]),
    usage.set(usage.or(parts)),
    tableEntry(CORE, address).set(value),
  ];
}

/** Lets `storeBits` write to word 0, for trapping mode. */
const WORD_ZERO = {
  word: tableEntry(CORE, 0).and(WORD_MASK),
  store: (value: ExprLike) => storeAt(0, value, ALL_PARTS),
};

/** Builds the case that executes one kind of instruction. */
function buildCase({ name, kind, cycles, device, semantics }: Instruction): Case {
  let mayFault = false; // becomes true if `semantics` calls `ctx.fault`
  // In trapping mode, a transfer (a jump) records its own address in word 0, and goes to word 1 instead of its target.
  const traps = kind === 'transfer' && name !== 'TTR';
  const ctx: InstructionContext = {
    here: IC,
    tag,
    decrement: decrementField(instruction),
    y,
    word: word.and(WORD_MASK),
    addsAwayFromZero: ADDS_AWAY_FROM_ZERO,
    store: (value) => storeAt(y, value, partsWrittenBy(name)),
    transfer: continueAt(traps ? TRAP_MODE.select(1, y) : y),
    skip: (instructions) => continueAt(IC.plus(1 + instructions)),
    halt: (next) => [recordStop('halt'), IC.set(addressField(next)), goTo('out')],
    fault: (fault) => {
      mayFault = true;
      return when(flags.and(FLAG.fault), [FAULT_CODE.set(FAULTS.indexOf(fault)), recordStop('fault')]);
    },
    ifRare: (test, unusual, usual) => when(test, unusual(), usual),
  };
  const semanticsCode = semantics(ctx);
  const body = [
    // Until the device has replied, stop, and undo the count: the instruction will be started again.
    device ? when(REPLY_CODE.is(0), [tableEntry(EXECUTION_COUNTS, IC).add(-1), stopWith('device')]) : [],
    FUEL.add(cycles - ONE_INSTRUCTION), // more cycles spent, and one instruction fewer left
    traps ? when(TRAP_MODE, storeBits(WORD_ZERO, IC, 21, 35)) : [], // bits 21-35 are the address field
    semanticsCode,
    // A watched fault stops the machine only here, when the instruction has finished.
    mayFault ? when(STOP_CODE, [IC.set(addressField(IC.plus(1))), goTo('out')]) : [],
    continueAt(IC.plus(1)),
  ];
  return { label: name, body };
}

/** Builds a loop over the current instruction's list of checks (see watch.ts). It stops the machine if one trips. */
function buildWatchChecks(): Code {
  const checks = buildCheckCases(checkList, y, stopWith('watch')).map((check, at) => ({
    label: `check${at}`,
    body: [check, checkList.add(CHECK_LENGTH), goTo('checking')],
  }));
  return block('checked', [
    [checkList.set(tableEntry(CHECK_LIST_AT, IC)), when(checkList.is(0), stopWith('needs check list'))],
    // Kinds are counted from 1. The 0 at the end of the list matches no case, and so leaves the loop.
    loop('checking', switchOn(tableEntry(CHECK_LISTS, checkList).minus(1), checks, 'checked')),
  ]);
}

/** Builds one pass of the loop: fetch, decode, test the watches, and execute. */
function buildStep(): Code {
  // The opcodes 0760 and -0760 are decoded again, by sign and address. This index matches `slotsOf`.
  const caseBySelector = tableEntry(CASE_NUMBERS, bits(instruction, 0).shiftLeft(8).plus(y).plus(0o10000));
  return [
    when(FUEL.below(ONE_INSTRUCTION), goTo('out')),
    // Fetch and decode.
    [
      instruction.set(tableEntry(CORE, IC)),
      caseNumber.set(tableEntry(CASE_NUMBERS, bits(instruction, 0, 11))),
      y.set(addressField(instruction)),
    ],
    when(tag, when(caseNumber.below(FIRST_UNINDEXED_CASE), y.set(addressField(y.minus(readIndex(tag)))))),
    when(caseNumber.below(FIRST_INSTRUCTION_CASE), [
      when(caseNumber.is(BY_SELECTOR), when(y.above(0o377), caseNumber.set(ILLEGAL), caseNumber.set(caseBySelector))),
      when(caseNumber.is(ILLEGAL), stopWith('illegal')),
    ]),
    // Hand over to translated code if there is any here, and otherwise test the watches.
    when(flags.and(FLAG.hasChecks | FLAG.translated), [
      when(flags.and(FLAG.translated), when(isFirstInstruction.is(0), goTo('out'))),
      when(flags.and(FLAG.hasChecks), unlessWatchSkipped(buildWatchChecks())),
    ]),
    word.set(tableEntry(CORE, y)),
    // A word that was never set has its top bit on, so it is negative.
    when(word.below(0), when(flags.and(FLAG.unset), unlessWatchSkipped(stopWith('watch')))),
    tableEntry(EXECUTION_COUNTS, IC).add(1),
    switchOn(caseNumber.minus(FIRST_INSTRUCTION_CASE), IN_CASE_ORDER.map(buildCase), 'out'),
  ];
}

/** Builds the whole interpreter, and encodes it as a WebAssembly module. */
export function encodeInterpreter(hasWasmMemory: boolean): Uint8Array<ArrayBuffer> {
  // With so many cases, V8 is faster if most registers stay in memory than if it has to shuffle them among locals. That
  // is not so if every access to memory is a call to JavaScript.
  const cached = hasWasmMemory ? [IC, FUEL] : REGISTERS;
  return encodeModule(
    cacheInLocals(cached, [fuelAtStart.set(FUEL), block('out', loop('next', buildStep()))]),
    hasWasmMemory,
  );
}

/** The instruction `TRA 0`. At address 0, it is an endless loop. */
const TRANSFER_TO_ZERO = 0o002000000000;
const WARM_UP_INSTRUCTIONS = 5000;

let cachedCaseNumbers: Uint8Array | undefined;
/** The compiled interpreters, keyed by whether they use a WebAssembly memory. */
const compiledModules = new Map<boolean, WebAssembly.Module>();

/**
 * Runs an empty loop for a moment. V8 optimises a function on another thread once it has been busy, so this lets the
 * optimising happen while the first notebook cell is being compiled.
 */
function warmUp(run: () => void, memory: Memory): void {
  const [core, counts] = [CORE, EXECUTION_COUNTS].map((table) => memory.wordArray(table));
  core.set(0, TRANSFER_TO_ZERO);
  memory.setFuel(WARM_UP_INSTRUCTIONS);
  run();
  for (const array of [core, counts]) array.set(0, 0);
}

/** Returns an interpreter that works on a new machine's memory. The module is compiled only for the first machine. */
export function createInterpreter(memory: Memory): () => void {
  const { backingStore } = memory;
  const hasWasmMemory = isWasmMemory(backingStore);
  memory.view(Uint8Array, CASE_NUMBERS).set((cachedCaseNumbers ??= buildCaseNumbers()));
  const compiled = compiledModules.get(hasWasmMemory);
  if (compiled) return instantiate(compiled, backingStore);
  // The build encodes only the usual interpreter, which has a WebAssembly memory.
  const prebuilt = hasWasmMemory ? PREBUILT.interpreter : undefined;
  const module = new WebAssembly.Module(
    prebuilt ? new Uint8Array(JSON.parse(prebuilt) as number[]) : encodeInterpreter(hasWasmMemory),
  );
  compiledModules.set(hasWasmMemory, module);
  const run = instantiate(module, backingStore);
  warmUp(run, memory);
  return run;
}
