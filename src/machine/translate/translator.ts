/**
 * Turns basic blocks into one function, with a case for each. An instruction is its row of the table, as in the
 * interpreter, but with its fields known.
 *
 * A block is counted and paid for on entry. It is left early, before an instruction has changed anything, if the meter
 * is short, a watch trips, or something rare is afoot. LEFT_EARLY then says so, and the CPU refunds the rest.
 */
import {
  block,
  cases,
  cell,
  goTo,
  holding,
  locals,
  loop,
  repeated,
  valueOf,
  when,
  type Code,
  type Value,
} from '../code/builder.js';
import { WORD, addressOf, decrementOf, index, type Execution } from '../execution.js';
import {
  BLOCK_AT,
  CORE,
  IC,
  LEFT_EARLY,
  METER,
  ONE_INSTRUCTION,
  PASSES,
  ROLE,
  ROLES,
  thawedBy,
  writtenBy,
  REGISTERS,
  type WordArray,
} from '../memory.js';
import type { Watches } from '../watch.js';
import { addressOf as addressIn, tagOf } from '../word.js';
import { branches, type Block, type Decoded } from './blocks.js';

const [current, effective, operand, number] = locals('current', 'y', 'word', 'number');
const LEAVE = goTo('leave');

export const cyclesOf = (instructions: Block): number =>
  instructions.reduce((sum, each) => sum + each.instruction.cycles, 0);

/** The blocks are numbered from `first`. */
export function translation(
  blocks: readonly Block[],
  first: number,
  core: WordArray,
  watches: Watches,
  addsAway: number,
): Code {
  const numbers = new Map(blocks.map(([{ address }], at) => [address, at]));

  function jump(from: number, to: number): Code {
    if (!numbers.has(to)) return [IC.set(to), goTo('out')];
    return to > from ? goTo(`at${to}`) : [number.set(numbers.get(to) as number), goTo('dispatch')];
  }

  const lookUp = number.set(cell(BLOCK_AT, IC).minus(first));

  function transfer(each: Decoded, y: Value): Code {
    if (!branches(each)) return [];
    // A patched transfer mostly has only its decrement changed.
    const usual = addressIn(each.word);
    const isLikely = y.known !== undefined || (each.patched !== 0 && numbers.has(usual));
    return [
      isLikely ? when(y.is(usual), jump(each.address, usual)) : [],
      y.known === undefined ? [IC.set(y), lookUp, goTo('dispatch')] : [],
    ];
  }

  /** An instruction that reads sees only the word that was fetched for it, so like ones share their code. */
  const shared = new Map<string, Code>();
  function work({ instruction: { name, kind, unindexed, does }, address, word }: Decoded, execution: Execution): Code {
    if (kind !== 'read') return does(execution);
    const key = `${name} ${unindexed && tagOf(word)} ${watches.has(address, 'fault')}`;
    if (!shared.has(key)) shared.set(key, repeated(does(execution)));
    return shared.get(key) as Code;
  }

  function instructionCode(each: Decoded): Code {
    const { address, instruction, patched } = each;
    const fields = patched === 0 ? valueOf(each.word) : current;
    const tag = valueOf(tagOf(each.word));
    const y = each.y === undefined ? effective : valueOf(each.y);
    // A patched word may have become another instruction altogether.
    const fixedBits = instruction.typeA ? 0o700000700000 : 0o777700700000;
    const fetch = [
      patched === 0 ? [] : current.set(cell(CORE, address)),
      patched & ROLE.restWritten ? when(current.and(fixedBits).isNot(valueOf(each.word).and(fixedBits)), LEAVE) : [],
      each.y === undefined ? effective.set(addressOf(fields.minus(instruction.unindexed ? 0 : index(tag)))) : [],
    ];
    // No instruction can make a word unset again.
    const mayBeUnset = watches.has(address, 'unset') && (each.y === undefined || !core.isSet(each.y));
    const execution: Execution = {
      here: valueOf(address),
      tag,
      decrement: decrementOf(fields),
      y,
      word: operand.and(WORD),
      addsAway: valueOf(addsAway),
      store: (word) => [
        each.y === undefined ? when(cell(ROLES, y).and(thawedBy(writtenBy(instruction.name))), LEAVE) : [],
        cell(CORE, y).set(word),
      ],
      transfer: transfer(each, y),
      skip: (instructions) => jump(address, address + 1 + instructions),
      halt: () => LEAVE,
      fault: () => (watches.has(address, 'fault') ? LEAVE : []),
      rare: (test, _unusual, usual = []) => [when(test, LEAVE), usual],
    };
    const hasOperand = mayBeUnset || (instruction.kind !== 'transfer' && instruction.kind !== 'operate');
    return [
      [IC.set(address), fetch, watches.checksAt(address, y, 'leave')],
      [hasOperand ? operand.set(cell(CORE, y)) : [], mayBeUnset ? when(operand.below(0), LEAVE) : []],
      work(each, execution),
    ];
  }

  const all = blocks.map((instructions, at) => {
    const [{ address }] = instructions;
    const next = address + instructions.length;
    const body = [
      [cell(PASSES, first + at).add(1), METER.add(cyclesOf(instructions) - instructions.length * ONE_INSTRUCTION)],
      [IC.set(address), when(METER.below(0), LEAVE)],
      instructions.map(instructionCode),
      jump(address, next),
    ];
    return { label: `at${address}`, body: [block('leave', body), goTo('early')] };
  });
  return holding(
    REGISTERS,
    block('out', [lookUp, block('early', loop('dispatch', cases(number, all, 'out'))), LEFT_EARLY.set(1)]),
  );
}
