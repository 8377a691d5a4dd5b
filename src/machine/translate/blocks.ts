/** Decodes the hot words that are to be translated to WebAssembly, and splits them into basic blocks. */
import { decode, type Instruction } from '../instructions.js';
import { ADDRESS_MASK, addressOf, opcodeOf, tagOf, type Word } from '../word.js';

/** The address of a frequently run instruction, and how many times it has run recently. */
export interface HotWord {
  readonly address: number;
  readonly times: number;
}

export interface DecodedWord extends HotWord {
  readonly word: Word;
  readonly instruction: Instruction;
  /** The parts of this word that the program overwrites as it runs, as `PART` bits from memory.ts. */
  readonly patchedParts: number;
  /** The effective address, if it is always the same. */
  readonly y: number | undefined;
}

/** Instructions that are entered only at the first and branch only at the last. */
export type BasicBlock = readonly DecodedWord[];

/**
 * Decodes a word for the translator. Returns undefined if it must be left to the interpreter: it is illegal, it stops
 * the machine or changes its mode, it could skip past the end of core, or its operation depends on a varying address.
 */
export function decodeHotWord(hotWord: HotWord, word: Word, patchedParts: number): DecodedWord | undefined {
  const instruction = decode(opcodeOf(word), addressOf(word));
  const furthestSkipTarget = hotWord.address + 3;
  if (!instruction || instruction.interpreterOnly || furthestSkipTarget > ADDRESS_MASK) return undefined;
  const isIndexed = tagOf(word) !== 0 && !instruction.unindexed;
  const y = patchedParts === 0 && !isIndexed ? addressOf(word) : undefined;
  return instruction.selectors && y === undefined ? undefined : { ...hotWord, word, instruction, patchedParts, y };
}

/**
 * Whether an instruction may branch. A jump to the next word does not count: `TXI *+1` is how a 704 program adds to an
 * index register.
 */
export function isBranch({ instruction: { kind }, address, y }: DecodedWord): boolean {
  return kind === 'skip' || (kind === 'transfer' && y !== address + 1);
}

/** The addresses at which execution may continue after a branch. Empty for any other instruction. */
function targetsOf(decodedWord: DecodedWord): number[] {
  if (!isBranch(decodedWord)) return [];
  const { instruction, address, word } = decodedWord;
  return instruction.kind === 'skip' ? [address + 1, address + 2, address + 3] : [address + 1, addressOf(word)];
}

/** Splits instructions into basic blocks. They must be in order of address. */
export function splitIntoBlocks(instructions: readonly DecodedWord[]): BasicBlock[] {
  const targets = new Set(instructions.flatMap(targetsOf));
  const blocks: DecodedWord[][] = [];
  let previous: DecodedWord | undefined;
  for (const each of instructions) {
    // A word that has run more often than the one before it must also be reached from elsewhere, as by a return. One
    // extra run is allowed, since the counts may have been taken in the middle of the block.
    const continuesBlock = previous?.address === each.address - 1 && each.times <= previous.times + 1;
    if (!continuesBlock || targets.has(each.address)) blocks.push([]);
    blocks[blocks.length - 1].push(each);
    previous = each;
  }
  return blocks;
}
