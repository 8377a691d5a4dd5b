/**
 * Translates basic blocks of 704 code into the body of one WebAssembly function, which has a case for each block. Each
 * instruction's code comes from the table in instructions.ts, as in the interpreter. Here most of its fields are
 * constants, so much of that code folds away.
 *
 * A block starts by counting itself, and by charging all its instructions to the fuel (the budget of instructions).
 * The block exits early if there is too little fuel, if a watch trips, or in a rare case that only the interpreter
 * handles. That happens before the current instruction has changed anything. The code then sets `EXITED_EARLY`, and
 * `Translations` refunds the instructions that did not run.
 */
import {
  block,
  cacheInLocals,
  encodeOnce,
  goTo,
  locals,
  loop,
  switchOn,
  tableEntry,
  toExpr,
  when,
  type Code,
  type Expr,
} from '../code/builder.js';
import { WORD_MASK, addressField, decrementField, readIndex, type InstructionContext } from '../instruction-context.js';
import {
  BLOCK_AT,
  BLOCK_COUNTS,
  CORE,
  EXITED_EARLY,
  FUEL,
  IC,
  ONE_INSTRUCTION,
  PART,
  PART_USAGE,
  REGISTERS,
  WATCHED,
  invalidatedBy,
  partsWrittenBy,
  type WordArray,
} from '../memory.js';
import type { Watches } from '../watch.js';
import { addressOf, tagOf } from '../word.js';
import { isBranch, type BasicBlock, type DecodedWord } from './blocks.js';

const [patchedWord, effectiveAddress, operand, blockIndex] = locals('patchedWord', 'y', 'word', 'blockIndex');
const EXIT_EARLY = goTo('exit');

export const cyclesOf = (instructions: BasicBlock): number =>
  instructions.reduce((sum, each) => sum + each.instruction.cycles, 0);

/** Builds the code for some blocks, which are numbered from `firstBlockNumber`. */
export function translateBlocks(
  blocks: readonly BasicBlock[],
  firstBlockNumber: number,
  core: WordArray,
  watches: Watches,
  addsAwayFromZero: number,
): Code {
  const indexByAddress = new Map(blocks.map(([{ address }], at) => [address, at]));

  /**
   * Jumps to a constant address: straight there if forward, through the dispatch loop if backward, and out of the
   * function if no block of this function starts there.
   */
  function buildJump(from: number, to: number): Code {
    if (!indexByAddress.has(to)) return [IC.set(to), goTo('out')];
    return to > from ? goTo(`at${to}`) : [blockIndex.set(indexByAddress.get(to) as number), goTo('dispatch')];
  }

  // If no block of this function starts at `IC`, the index matches no case, and the function returns.
  const lookUpBlock = blockIndex.set(tableEntry(BLOCK_AT, IC).minus(firstBlockNumber));

  /** Builds the jump of a transfer instruction, whose target `y` may be known only at run time. */
  function buildTransfer(each: DecodedWord, y: Expr): Code {
    if (!isBranch(each)) return [];
    // If the program patches (overwrites) a jump, it usually changes only the decrement field. So first try
    // the target that the jump had when it was translated.
    const usualTarget = addressOf(each.word);
    const mayGoToUsual = y.constant !== undefined || (each.patchedParts !== 0 && indexByAddress.has(usualTarget));
    return [
      mayGoToUsual ? when(y.is(usualTarget), buildJump(each.address, usualTarget)) : [],
      y.constant === undefined ? [IC.set(y), lookUpBlock, goTo('dispatch')] : [],
    ];
  }

  /**
   * An instruction of the kind `read` depends only on the operand that was fetched for it, and not on its own address.
   * So instructions with the same mnemonic can share their encoded bytes.
   */
  const sharedCode = new Map<string, Code>();
  function buildSemantics(
    { instruction: { name, kind, unindexed, semantics }, address, word }: DecodedWord,
    ctx: InstructionContext,
  ): Code {
    if (kind !== 'read') return semantics(ctx);
    // The code also depends on the tag, if that names a register to load, and on whether faults are watched for.
    const key = `${name} ${unindexed && tagOf(word)} ${watches.has(address, 'fault')}`;
    if (!sharedCode.has(key)) sharedCode.set(key, encodeOnce(semantics(ctx)));
    return sharedCode.get(key) as Code;
  }

  function buildInstruction(decoded: DecodedWord): Code {
    const { address, instruction, patchedParts } = decoded;
    // The fields of a patched word are read from core at run time. Those of any other word are constants.
    const fields = patchedParts === 0 ? toExpr(decoded.word) : patchedWord;
    const tag = toExpr(tagOf(decoded.word));
    const y = decoded.y === undefined ? effectiveAddress : toExpr(decoded.y);
    // A patched word may have become a different instruction. If so, leave it to the interpreter.
    const opcodeAndTagMask = instruction.typeA ? 0o700000700000 : 0o777700700000;
    const fetch = [
      patchedParts === 0 ? [] : patchedWord.set(tableEntry(CORE, address)),
      patchedParts & PART.rest
        ? when(patchedWord.and(opcodeAndTagMask).isNot(toExpr(decoded.word).and(opcodeAndTagMask)), EXIT_EARLY)
        : [],
      decoded.y === undefined
        ? effectiveAddress.set(addressField(fields.minus(instruction.unindexed ? 0 : readIndex(tag))))
        : [],
    ];
    // No instruction can unset a word, so an operand that is set now needs no check.
    const mayBeUnset = watches.has(address, 'unset') && (decoded.y === undefined || !core.isSet(decoded.y));
    const ctx: InstructionContext = {
      here: toExpr(address),
      tag,
      decrement: decrementField(fields),
      y,
      word: operand.and(WORD_MASK),
      addsAwayFromZero: toExpr(addsAwayFromZero),
      // Only the interpreter may store into translated code or a watched word. `Translations.add` has already checked
      // constant addresses.
      store: (word) => [
        decoded.y === undefined
          ? when(tableEntry(PART_USAGE, y).and(invalidatedBy(partsWrittenBy(instruction.name)) | WATCHED), EXIT_EARLY)
          : [],
        tableEntry(CORE, y).set(word),
      ],
      transfer: buildTransfer(decoded, y),
      skip: (instructions) => buildJump(address, address + 1 + instructions),
      halt: () => EXIT_EARLY,
      fault: () => (watches.has(address, 'fault') ? EXIT_EARLY : []),
      ifRare: (test, _unusual, usual = []) => [when(test, EXIT_EARLY), usual],
    };
    const hasOperand = mayBeUnset || (instruction.kind !== 'transfer' && instruction.kind !== 'operate');
    return [
      [IC.set(address), fetch, watches.buildChecks(address, y, 'exit')],
      [hasOperand ? operand.set(tableEntry(CORE, y)) : [], mayBeUnset ? when(operand.below(0), EXIT_EARLY) : []],
      buildSemantics(decoded, ctx),
    ];
  }

  const blockCases = blocks.map((instructions, at) => {
    const [{ address }] = instructions;
    const next = address + instructions.length;
    const body = [
      [
        tableEntry(BLOCK_COUNTS, firstBlockNumber + at).add(1),
        FUEL.add(cyclesOf(instructions) - instructions.length * ONE_INSTRUCTION),
      ],
      [IC.set(address), when(FUEL.below(0), EXIT_EARLY)],
      instructions.map(buildInstruction),
      buildJump(address, next),
    ];
    // Each case has its own `exit` label, so that code shared by `encodeOnce` finds it at the same depth everywhere.
    return { label: `at${address}`, body: [block('exit', body), goTo('early')] };
  });
  return cacheInLocals(
    REGISTERS,
    block('out', [
      lookUpBlock,
      block('early', loop('dispatch', switchOn(blockIndex, blockCases, 'out'))),
      EXITED_EARLY.set(1),
    ]),
  );
}
