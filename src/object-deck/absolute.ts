/**
 * Makes absolute binary cards, which hold words for fixed addresses, and the one-card program that loads them.
 *
 * The 704 reads a card as 24 words, two from each row, starting with the bottom row, which is row 9:
 *
 *   row 9, left    the number of words (in bits 3-17, the decrement), and the address of the first (in bits 21-35)
 *   row 9, right   the check sum
 *   the rest       up to 22 words
 *
 * A card with no words is a transfer card. It tells the loader to jump to its address.
 */
import { CARD_WORDS } from '../io/media/card.js';
import { assembleBuiltIn } from '../library/library.js';
import { CORE_SIZE, WORD_LIMIT, packFields, type Word } from '../machine/word.js';

/** The words of a card in the order that they are read, starting with the left half of row 9. */
export type CardWords = readonly Word[];

export const DATA_WORDS_PER_CARD = CARD_WORDS - 2;

/**
 * The loader, which fits on one card. The 704's load button reads just the first two words into addresses 0 and 1, and
 * starts at 0. Those words then read in the others.
 *
 * CPY copies the card's next word into core. If there is none, it skips two instructions at the end of a card, or one
 * at the end of the deck. `**` is an address that an STA fills in. The 704 subtracts an index register from an address,
 * so a register counts down to move up through core.
 */
const LOADER = `
        LXA 0,4         clear index register 4, from this word's own address field
        CPY 2,4         read the rest of this card into words 2 and up, and then skip to CARD
        TXI 1,4,-1      go back for the next word
HEAD    PZE 0           a card's first word: its count and address
CARD    RCD             start the next card
        CPY HEAD
        TRA *+2
        HTR CARD        the deck has ended too soon
        CPY SUM
        CAL HEAD        the first word also starts our own sum, in the accumulator
        STA WORDS       its address is where to load,
        STA GO          or where to jump
LENGTH  PDX 0,1         put its count in index register 1
GO      TXL **,1,0      jump if the count is zero, which makes this a transfer card
        LXA LENGTH,2    clear index register 2, from an address field that happens to be zero
WORDS   CAD **,2        read a word into core, and add it to our sum
        TXI *+1,2,-1    move to the next address
        TIX WORDS,1,1   repeat for each word
        COM             complement our sum
        ACL SUM         and add the card's, which gives all ones if they agree
        COM
        TZE CARD
WRONG   HTR CARD        the check sum is wrong
SUM     PZE 0           a card's second word: its check sum`;

/** How many words before WRONG compare the check sums. They never change, so they show that this loader is in core. */
const COMPARISON_WORDS = 4;

/** Whether the machine has halted at `address` because this loader found a wrong check sum. */
export function isAtChecksumHalt(wordAt: (address: number) => Word, address: number): boolean {
  if (address >= CARD_WORDS) return false;
  const { words, labels } = assembleBuiltIn('the loader', LOADER).code;
  if (address !== labels.get('WRONG')) return false;
  const first = address - COMPARISON_WORDS;
  return words.slice(first, address + 1).every((word, at) => wordAt(first + at) === word);
}

/**
 * Code that goes after the loader in core. CLEAR zeroes core from `lowest` up, and then goes back to loading. BEGIN
 * starts the program.
 */
const startUpCode = (lowest: number, start: number): string => `
CLEAR   LXA COUNT,1
        STZ 0,1         0 minus the count wraps round to the top of core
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
 * Makes the cards that load and start a program. `loader` and `clearing` go before the program's own cards, and
 * `transfer`, which jumps to `start`, goes after them. `clearing` zeroes core from `lowest` up, so that variables that
 * start at zero need no cards.
 */
export function makeLoaderCards(
  lowest: number,
  start: number,
): { loader: CardWords[]; clearing: CardWords[]; transfer: CardWords[] } {
  // This code runs at address 0, so it needs no relocation.
  const { words, labels } = assembleBuiltIn('the loader', LOADER + startUpCode(lowest, start)).code;
  const transferTo = (label: string): CardWords => makeCard(labels.get(label) as number, []);
  return {
    loader: [words.slice(0, CARD_WORDS)],
    clearing: [...makeAbsoluteCards(CARD_WORDS, words.slice(CARD_WORDS)), transferTo('CLEAR')],
    transfer: [transferTo('BEGIN')],
  };
}
