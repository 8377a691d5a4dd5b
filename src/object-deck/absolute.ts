/**
 * Absolute binary cards, and the card that loads them.
 *
 *   row 9, left    how many words, in the decrement, and where the first goes; with none, where to start
 *   row 9, right   the check sum
 *   rows 8 to 12   up to 22 words
 */
import { relocated } from '../assembler/assemble.js';
import { CARD_WORDS } from '../io/media/card.js';
import { assembledOwn } from '../library/library.js';
import { CORE_SIZE, WORD_LIMIT, fields, type Word } from '../machine/word.js';

/** The words of a card, from 9 left. */
export type Rows = readonly Word[];

export const WORDS_ON_A_CARD = CARD_WORDS - 2;

/** The load button brings in only the first two words. */
const LOADER = `
        LXA 0,4
        CPY 2,4         the rest of this card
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
        ACL SUM         all ones, if the sums agree
        COM
        TZE CARD
WRONG   HTR CARD        they do not
SUM     PZE`;

/** Whether a machine has halted in this loader, for a wrong check sum. */
export function isAtWrongSum(wordAt: (address: number) => Word, address: number): boolean {
  if (address >= CARD_WORDS) return false;
  const { words, labels } = assembledOwn('the loader', LOADER).code;
  const test = words.slice(address - 4, address + 1);
  return address === labels.get('WRONG') && test.every((word, at) => wordAt(address - 4 + at) === word);
}

/** It follows the loader in core. */
const opening = (lowest: number, start: number): string => `
CLEAR   LXA COUNT,1
        STZ 0,1
        TIX *-1,1,1
        TRA CARD
BEGIN   IOD             the reader must let go of the MQ
        TRA ${start}
COUNT   PZE ${CORE_SIZE - lowest}`;

const addAndCarry = (sum: Word, word: Word): Word =>
  sum + word >= WORD_LIMIT ? sum + word - WORD_LIMIT + 1 : sum + word;

function cardOf(address: number, words: readonly Word[]): Rows {
  const head = fields(address, 0, words.length);
  return [head, words.reduce(addAndCarry, head), ...words];
}

export function absoluteCards(address: number, words: readonly Word[]): Rows[] {
  return Array.from({ length: Math.ceil(words.length / WORDS_ON_A_CARD) }, (_, card) =>
    cardOf(address + card * WORDS_ON_A_CARD, words.slice(card * WORDS_ON_A_CARD, (card + 1) * WORDS_ON_A_CARD)),
  );
}

/** The cards that stand around a program. Core is cleared from `lowest` up, so that its variables need no cards. */
export function loaderCards(lowest: number, start: number): { loader: Rows[]; clearing: Rows[]; transfer: Rows[] } {
  const { code } = assembledOwn('the loader', LOADER + opening(lowest, start));
  const words = relocated(code, 0, () => 0);
  const transferTo = (label: string): Rows => cardOf(code.labels.get(label) as number, []);
  return {
    loader: [words.slice(0, CARD_WORDS)],
    clearing: [...absoluteCards(CARD_WORDS, words.slice(CARD_WORDS)), transferTo('CLEAR')],
    transfer: [transferTo('BEGIN')],
  };
}
