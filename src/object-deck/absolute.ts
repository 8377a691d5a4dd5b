/**
 * Makes absolute binary cards, which hold words for fixed addresses, and the one-card program that loads them.
 *
 * The 704 reads a card as 24 words, two from each row, starting with the bottom row, which is row 9:
 *
 *   row 9, left    the number of words (in the decrement field), and the address of the first
 *   row 9, right   the check sum
 *   the rest       up to 22 words
 *
 * A card with no words is a transfer card. It tells the loader to jump to its address.
 */
import { relocate } from '../assembler/assemble.js';
import { CARD_WORDS } from '../io/media/card.js';
import { assembleBuiltIn } from '../library/library.js';
import { CORE_SIZE, WORD_LIMIT, packFields, type Word } from '../machine/word.js';

/** The words of a card in the order that they are read, starting with the left half of row 9. */
export type CardWords = readonly Word[];

export const DATA_WORDS_PER_CARD = CARD_WORDS - 2;

/**
 * The loader, which fits on one card. The 704's load button reads just the first two words into addresses 0 and 1, and
 * starts at 0. Those words then read in the others.
 */
const LOADER = `
        LXA 0,4
        CPY 2,4         read the rest of this card
        TXI 1,4,-1
HEAD    PZE
CARD    RCD
        CPY HEAD
        TRA *+2
        HTR CARD        the deck has ended too soon
        CPY SUM
        CAL HEAD
        STA WORDS
        STA GO
ZERO    PDX 0,1
GO      TXL **,1,0
        LXA ZERO,2
WORDS   CAD **,2
        TXI *+1,2,-1
        TIX WORDS,1,1
        COM
        ACL SUM         gives all ones if the check sums agree
        COM
        TZE CARD
WRONG   HTR CARD        the check sum is wrong
SUM     PZE`;

/** Whether the machine has halted at `address` because this loader found a wrong check sum. */
export function isAtChecksumHalt(wordAt: (address: number) => Word, address: number): boolean {
  if (address >= CARD_WORDS) return false;
  const { words, labels } = assembleBuiltIn('the loader', LOADER).code;
  const expected = words.slice(address - 4, address + 1);
  return address === labels.get('WRONG') && expected.every((word, at) => wordAt(address - 4 + at) === word);
}

/**
 * Code that goes after the loader in core. CLEAR zeroes core from `lowest` up, and then goes back to loading. BEGIN
 * starts the program.
 */
const startUpCode = (lowest: number, start: number): string => `
CLEAR   LXA COUNT,1
        STZ 0,1
        TIX *-1,1,1
        TRA CARD
BEGIN   IOD             wait until the card reader has finished with the MQ
        TRA ${start}
COUNT   PZE ${CORE_SIZE - lowest}`;

/** One step of the check sum: a 36-bit addition whose carry is added back in, as in the ACL instruction. */
const addAndCarry = (sum: Word, word: Word): Word =>
  sum + word >= WORD_LIMIT ? sum + word - WORD_LIMIT + 1 : sum + word;

function makeCard(address: number, words: readonly Word[]): CardWords {
  const header = packFields(address, 0, words.length);
  return [header, words.reduce(addAndCarry, header), ...words];
}

/** Makes the cards that load some words at consecutive addresses. */
export function makeAbsoluteCards(address: number, words: readonly Word[]): CardWords[] {
  return Array.from({ length: Math.ceil(words.length / DATA_WORDS_PER_CARD) }, (_, card) =>
    makeCard(
      address + card * DATA_WORDS_PER_CARD,
      words.slice(card * DATA_WORDS_PER_CARD, (card + 1) * DATA_WORDS_PER_CARD),
    ),
  );
}

/**
 * Makes the cards that go around a program: the loader, the cards that clear core, and the final transfer card. Core is
 * cleared from `lowest` up, so that variables that start at zero need no cards.
 */
export function makeLoaderCards(
  lowest: number,
  start: number,
): { loader: CardWords[]; clearing: CardWords[]; transfer: CardWords[] } {
  const { code } = assembleBuiltIn('the loader', LOADER + startUpCode(lowest, start));
  const words = relocate(code, 0, () => 0);
  const transferTo = (label: string): CardWords => makeCard(code.labels.get(label) as number, []);
  return {
    loader: [words.slice(0, CARD_WORDS)],
    clearing: [...makeAbsoluteCards(CARD_WORDS, words.slice(CARD_WORDS)), transferTo('CLEAR')],
    transfer: [transferTo('BEGIN')],
  };
}
