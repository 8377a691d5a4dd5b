/**
 * The interpreter, which is one loop with a case for each row of the instruction table. It defines the machine.
 *
 * It runs until the meter is spent, until it must stop, or until it comes to translated code.
 */
import { PREBUILT } from '../prebuilt.js';
import {
  block,
  cases,
  cell,
  goTo,
  holding,
  locals,
  loop,
  when,
  type Case,
  type Code,
  type Operand,
  type Value,
} from './code/builder.js';
import { isMemory } from './code/storage.js';
import { instantiate, moduleBytes } from './code/wasm.js';
import { WORD, addressOf, bits, decrementOf, index, storeBits, type Execution } from './execution.js';
import { INSTRUCTIONS, slotsOf, type Instruction } from './instructions.js';
import {
  ADDS_AWAY,
  CASE_OF,
  CORE,
  FAULT,
  FLAG,
  FLAGS,
  HAS_THAWED,
  IC,
  IS_EXCUSED,
  LIST_AT,
  METER,
  ONE_INSTRUCTION,
  REPLY,
  WRITTEN,
  thawedBy,
  writtenBy,
  ROLES,
  STOP,
  STOPPED_AT,
  TALLY,
  TRAP_MODE,
  WATCHES,
  REGISTERS,
  type Memory,
} from './memory.js';
import { FAULTS } from './state.js';
import { CHECK_LENGTH, listedChecks } from './watch.js';

/** What STOP may hold. `unlisted` asks for the watches at STOPPED_AT to be written into memory. */
export const STOPS = ['limit', 'halt', 'illegal', 'watch', 'fault', 'device', 'unlisted'] as const;

const [instruction, y, word, row, list, meterAtStart] = locals(
  'instruction',
  'y',
  'word',
  'row',
  'list',
  'meterAtStart',
);
const tag = bits(instruction, 18, 20);
const flags = cell(FLAGS, IC);

/** The cases are numbered so that one comparison tells the unindexed. */
const ILLEGAL = 0;
const BY_SELECTOR = 1;
const FIRST_ROW = 2;
const ROWS = INSTRUCTIONS.toSorted((a, b) => Number(a.unindexed ?? 0) - Number(b.unindexed ?? 0));
const FIRST_UNINDEXED = FIRST_ROW + ROWS.findIndex(({ unindexed }) => unindexed);

function caseNumbers(): Uint8Array {
  const numbers = new Uint8Array(CASE_OF.length).fill(ILLEGAL);
  ROWS.forEach((each, at) => numbers.fill(FIRST_ROW + at, ...slotsOf(each)));
  for (const { opcode, selectors } of ROWS) if (selectors) numbers[opcode] = BY_SELECTOR;
  return numbers;
}

const noteStop = (stop: (typeof STOPS)[number]): Code => [STOP.set(STOPS.indexOf(stop)), STOPPED_AT.set(IC)];
const stopFor = (stop: (typeof STOPS)[number]): Code => [noteStop(stop), goTo('out')];
const onTo = (address: Value): Code => [IC.set(addressOf(address)), goTo('next')];

/** The first instruction is the interpreter's even if it has been translated, and may be excused from its watches. */
const isFirst = METER.is(meterAtStart);
const unlessExcused = (code: Code): Code => when(isFirst.and(IS_EXCUSED).is(0), code);

/** A store into a translated word is noted, for the CPU to discard the translation. */
function storeAt(address: Operand, value: Operand, parts: number): Code {
  const role = cell(ROLES, address);
  return [when(role.and(thawedBy(parts)), HAS_THAWED.set(1)), role.set(role.or(parts)), cell(CORE, address).set(value)];
}

const WORD_ZERO = { word: cell(CORE, 0).and(WORD), store: (value: Operand) => storeAt(0, value, WRITTEN) };

function caseFor({ name, kind, cycles, device, does }: Instruction): Case {
  let mayFault = false;
  // In trapping mode a transfer leaves its location in word 0, and goes to word 1 in place of its target.
  const traps = kind === 'transfer' && name !== 'TTR';
  const execution: Execution = {
    here: IC,
    tag,
    decrement: decrementOf(instruction),
    y,
    word: word.and(WORD),
    addsAway: ADDS_AWAY,
    store: (value) => storeAt(y, value, writtenBy(name)),
    transfer: onTo(traps ? TRAP_MODE.pick(1, y) : y),
    skip: (instructions) => onTo(IC.plus(1 + instructions)),
    halt: (next) => [noteStop('halt'), IC.set(addressOf(next)), goTo('out')],
    fault: (fault) => {
      mayFault = true;
      return when(flags.and(FLAG.fault), [FAULT.set(FAULTS.indexOf(fault)), noteStop('fault')]);
    },
    rare: (test, unusual, usual) => when(test, unusual(), usual),
  };
  const work = does(execution);
  const body = [
    device ? when(REPLY.is(0), [cell(TALLY, IC).add(-1), stopFor('device')]) : [],
    METER.add(cycles - ONE_INSTRUCTION),
    traps ? when(TRAP_MODE, storeBits(WORD_ZERO, IC, 21, 35)) : [],
    work,
    mayFault ? when(STOP, [IC.set(addressOf(IC.plus(1))), goTo('out')]) : [],
    onTo(IC.plus(1)),
  ];
  return { label: name, body };
}

function watched(): Code {
  const checks = listedChecks(list, y, stopFor('watch')).map((check, at) => ({
    label: `check${at}`,
    body: [check, list.add(CHECK_LENGTH), goTo('checking')],
  }));
  return block('checked', [
    [list.set(cell(LIST_AT, IC)), when(list.is(0), stopFor('unlisted'))],
    loop('checking', cases(cell(WATCHES, list).minus(1), checks, 'checked')),
  ]);
}

function step(): Code {
  const selected = cell(CASE_OF, bits(instruction, 0).left(8).plus(y).plus(0o10000));
  return [
    when(METER.below(ONE_INSTRUCTION), goTo('out')),
    [instruction.set(cell(CORE, IC)), row.set(cell(CASE_OF, bits(instruction, 0, 11))), y.set(addressOf(instruction))],
    when(tag, when(row.below(FIRST_UNINDEXED), y.set(addressOf(y.minus(index(tag)))))),
    when(row.below(FIRST_ROW), [
      when(row.is(BY_SELECTOR), when(y.above(0o377), row.set(ILLEGAL), row.set(selected))),
      when(row.is(ILLEGAL), stopFor('illegal')),
    ]),
    when(flags.and(FLAG.listed | FLAG.translated), [
      when(flags.and(FLAG.translated), when(isFirst.is(0), goTo('out'))),
      when(flags.and(FLAG.listed), unlessExcused(watched())),
    ]),
    word.set(cell(CORE, y)),
    when(word.below(0), when(flags.and(FLAG.unset), unlessExcused(stopFor('watch')))),
    cell(TALLY, IC).add(1),
    cases(row.minus(FIRST_ROW), ROWS.map(caseFor), 'out'),
  ];
}

export function interpreterBytes(hasMemory: boolean): Uint8Array<ArrayBuffer> {
  // With so many cases, V8 does better to find a register in memory than to shuffle locals, unless that takes a call.
  const held = hasMemory ? [IC, METER] : REGISTERS;
  return moduleBytes(holding(held, [meterAtStart.set(METER), block('out', loop('next', step()))]), hasMemory);
}

const TRANSFER_TO_ZERO = 0o002000000000;
const WARM_UP = 5000;

let numbers: Uint8Array | undefined;
const modules = new Map<boolean, WebAssembly.Module>();

/** V8 optimises a function on another thread once it has been busy. This lets that go on while the first cell is compiled. */
function warmUp(run: () => void, memory: Memory): void {
  const [core, tally] = [CORE, TALLY].map((table) => memory.cells(table));
  core.set(0, TRANSFER_TO_ZERO);
  memory.setMeter(WARM_UP, 0);
  run();
  for (const cells of [core, tally]) cells.set(0, 0);
}

/** For a new machine. It is compiled once, for the first. */
export function interpreterFor(memory: Memory): () => void {
  const { storage } = memory;
  const hasMemory = isMemory(storage);
  memory.view(Uint8Array, CASE_OF).set((numbers ??= caseNumbers()));
  const known = modules.get(hasMemory);
  if (known) return instantiate(known, storage);
  const prebuilt = hasMemory && PREBUILT.interpreter;
  const module = new WebAssembly.Module(
    prebuilt ? new Uint8Array(JSON.parse(prebuilt) as number[]) : interpreterBytes(hasMemory),
  );
  modules.set(hasMemory, module);
  const run = instantiate(module, storage);
  warmUp(run, memory);
  return run;
}
