/** Cuts the words that are to be translated into basic blocks. */
import { decode, type Instruction } from '../instructions.js';
import { ADDRESS_MASK, addressOf, opcodeOf, tagOf, type Word } from '../word.js';

/** An address, and how often its instruction has run of late. */
export interface Busy {
  readonly address: number;
  readonly times: number;
}

export interface Decoded extends Busy {
  readonly word: Word;
  readonly instruction: Instruction;
  /** The parts of this word that the program changes as it runs. */
  readonly patched: number;
  /** The effective address, if it is always the same. */
  readonly y: number | undefined;
}

/** Instructions that are entered only at the first and branch only at the last. */
export type Block = readonly Decoded[];

/** Undefined for what is left to the interpreter. */
export function decoded(busy: Busy, word: Word, patched: number): Decoded | undefined {
  const instruction = decode(opcodeOf(word), addressOf(word));
  if (!instruction || instruction.controls || busy.address + 3 > ADDRESS_MASK) return undefined;
  const y = patched === 0 && (tagOf(word) === 0 || instruction.unindexed) ? addressOf(word) : undefined;
  return instruction.selectors && y === undefined ? undefined : { ...busy, word, instruction, patched, y };
}

/** `TXI *+1` is how a 704 adds to an index register, and is no branch. */
export function branches({ instruction: { kind }, address, y }: Decoded): boolean {
  return kind === 'skip' || (kind === 'transfer' && y !== address + 1);
}

function targetsOf(each: Decoded): number[] {
  if (!branches(each)) return [];
  const { instruction, address, word } = each;
  return instruction.kind === 'skip' ? [address + 1, address + 2, address + 3] : [address + 1, addressOf(word)];
}

/** The instructions come in the order of their addresses. */
export function blocksOf(instructions: readonly Decoded[]): Block[] {
  const targets = new Set(instructions.flatMap(targetsOf));
  const blocks: Decoded[][] = [];
  let previous: Decoded | undefined;
  for (const each of instructions) {
    // A word that has run more often than the one before it is reached from elsewhere, such as by a return.
    const followsOn = previous?.address === each.address - 1 && each.times <= previous.times + 1;
    if (!followsOn || targets.has(each.address)) blocks.push([]);
    blocks[blocks.length - 1].push(each);
    previous = each;
  }
  return blocks;
}
