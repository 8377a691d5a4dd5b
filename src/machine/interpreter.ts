/**
 * The interpreter, which is one loop with a case for each row of the instruction table. It defines the machine.
 *
 * It runs until the meter is spent, until it must stop, or until it comes to translated code.
 */
import { block, cases, cell, goTo, locals, loop, when, type Case, type Code, type Operand } from './code/builder.js';
import { compileToJavaScript } from './code/javascript.js';
import { compileToWasm } from './code/wasm.js';
import { ADDRESS, WORD, addressOf, bits, decrementOf, index, type Execution } from './execution.js';
import { DECODER, INSTRUCTIONS, type Instruction } from './instructions.js';
import {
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
  ROLE,
  ROLES,
  STOP,
  STOPPED_AT,
  TALLY,
  TRAP_MODE,
  WATCHES,
  withRegisters,
  type Memory,
} from './memory.js';
import { FAULTS } from './state.js';
import { CHECK_LENGTH, listedChecks } from './watch.js';

/** What STOP may hold. `unlisted` asks for the watches at STOPPED_AT to be written into memory. */
export const STOPS = ['limit', 'halt', 'illegal', 'watch', 'fault', 'unlisted'] as const;

const [instruction, tag, y, word, row] = locals('instruction', 'tag', 'y', 'word', 'row');
const [here, flags, list, meterAtStart] = locals('here', 'flags', 'list', 'meterAtStart');

/** The cases are numbered so that one comparison tells the unindexed, and another those with no row as yet. */
const [ILLEGAL, BY_SELECTOR, FIRST_ROW] = [0, 1, 2];
const ROWS = INSTRUCTIONS.toSorted((a, b) => Number(a.unindexed ?? 0) - Number(b.unindexed ?? 0));
const FIRST_UNINDEXED = FIRST_ROW + ROWS.findIndex(({ unindexed }) => unindexed);

function caseNumbers(): Uint8Array {
  const numbers = new Uint8Array(DECODER.length).fill(ILLEGAL);
  const numberOf = new Map(ROWS.map((each, at) => [each, FIRST_ROW + at]));
  DECODER.forEach((each, at) => each && (numbers[at] = numberOf.get(each) as number));
  for (const { opcode, selectors } of ROWS) if (selectors) numbers[opcode] = BY_SELECTOR;
  return numbers;
}

const noteStop = (stop: (typeof STOPS)[number]): Code => [STOP.set(STOPS.indexOf(stop)), STOPPED_AT.set(here)];
const stopFor = (stop: (typeof STOPS)[number]): Code => [noteStop(stop), goTo('out')];

/** A store into a translated word is noted, for the CPU to discard the translation. */
function storeAt(address: Operand, value: Operand): Code {
  const role = cell(ROLES, address);
  return [when(role.is(ROLE.frozen), HAS_THAWED.set(1)), role.set(ROLE.written), cell(CORE, address).set(value)];
}

function caseFor({ name, kind, cycles, does }: Instruction): Case {
  let mayStop = false;
  const stopping = (code: Code): Code => ((mayStop = true), code);
  // In trapping mode a transfer leaves its location in word 0, and goes to word 1 in place of its target.
  const traps = kind === 'transfer' && name !== 'TTR';
  const trap = traps
    ? when(
        TRAP_MODE,
        storeAt(
          0,
          cell(CORE, 0)
            .and(WORD - ADDRESS)
            .or(here),
        ),
      )
    : [];
  const execution: Execution = {
    here,
    tag,
    decrement: decrementOf(instruction),
    y,
    word: word.and(WORD),
    store: (value) => storeAt(y, value),
    transfer: [IC.set(traps ? TRAP_MODE.pick(1, y) : y), goTo('next')],
    skip: (instructions) => [IC.set(addressOf(IC.plus(instructions))), goTo('next')],
    halt: (next) => stopping([IC.set(addressOf(next)), noteStop('halt')]),
    fault: (fault) =>
      stopping(when(cell(FLAGS, here).and(FLAG.fault), [FAULT.set(FAULTS.indexOf(fault)), noteStop('fault')])),
    rare: (test, unusual, usual) => when(test, unusual(), usual),
  };
  const body = does(execution);
  return {
    label: name,
    body: [METER.add(cycles - ONE_INSTRUCTION), trap, body, mayStop ? when(STOP, goTo('out')) : [], goTo('next')],
  };
}

function decode(): Code {
  const selected = cell(CASE_OF, bits(instruction, 0).left(8).plus(y).plus(0o10000));
  return [
    instruction.set(cell(CORE, here)),
    [
      row.set(cell(CASE_OF, bits(instruction, 0, 11))),
      tag.set(bits(instruction, 18, 20)),
      y.set(addressOf(instruction)),
    ],
    when(tag, when(row.below(FIRST_UNINDEXED), y.set(addressOf(y.minus(index(tag)))))),
    when(row.below(FIRST_ROW), [
      when(row.is(BY_SELECTOR), when(y.above(0o377), row.set(ILLEGAL), row.set(selected))),
      when(row.is(ILLEGAL), stopFor('illegal')),
    ]),
    word.set(cell(CORE, y)),
  ];
}

/** The first instruction is the interpreter's even if it has been translated, and may be excused from its watches. */
function attend(): Code {
  const isFirst = METER.is(meterAtStart);
  const trip = [when(isFirst.and(IS_EXCUSED), goTo('attended')), stopFor('watch')];
  const checks = listedChecks(list, y, goTo('tripped')).map((check, at) => ({
    label: `check${at}`,
    body: [check, list.add(CHECK_LENGTH), goTo('checking')],
  }));
  return block('attended', [
    flags.set(cell(FLAGS, here)),
    block('tripped', [
      when(word.below(0), when(flags.and(FLAG.unset), goTo('tripped'))),
      when(flags.below(FLAG.listed), goTo('attended')),
      when(flags.and(FLAG.translated), when(isFirst.is(0), goTo('out'))),
      when(flags.and(FLAG.listed).is(0), goTo('attended')),
      list.set(cell(LIST_AT, here)),
      when(list.is(0), stopFor('unlisted')),
      loop('checking', cases(cell(WATCHES, list).minus(1), checks, 'attended')),
    ]),
    trip,
  ]);
}

function interpreter(): Code {
  const step = [
    when(METER.below(ONE_INSTRUCTION), goTo('out')),
    [here.set(IC), decode(), attend()],
    [cell(TALLY, here).add(1), IC.set(addressOf(here.plus(1)))],
    cases(row.minus(FIRST_ROW), ROWS.map(caseFor), 'out'),
  ];
  return withRegisters([meterAtStart.set(METER), block('out', loop('next', step))]);
}

let numbers: Uint8Array | undefined;
let inWasm: ReturnType<typeof compileToWasm> | undefined;
let inJavaScript: ReturnType<typeof compileToJavaScript> | undefined;

/** It is built once, for the first machine that runs. */
export function interpreterFor(memory: Memory): () => void {
  memory.view(Uint8Array, CASE_OF).set((numbers ??= caseNumbers()));
  return memory.wasm
    ? (inWasm ??= compileToWasm(interpreter()))(memory.wasm)
    : (inJavaScript ??= compileToJavaScript(interpreter()))(memory.buffer);
}
