/**
 * Defines what each kind of device does while a 704 program has it selected.
 *
 * Machine code selects a unit (a device) with RDS or WRS, and then moves one word with each copy instruction (CPY or
 * CAD) until the unit disconnects. At each select, channel.ts calls one of the `start` functions here, and passes the
 * copies to the `UnitSelection` that it returns.
 */
import { CORE_SIZE, type Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { combine, saveFields, saveLength, type Memento } from '../../util/memento.js';
import { CARD_WORDS, wordsToHoles, type Holes } from '../media/card.js';
import { simplifyRecord, wordsToFrames } from '../media/record.js';
import { DRUM_WORDS, type Drum } from './drum.js';
import type { Printer } from './printer.js';
import type { Tape } from './tape.js';

/** A unit, from the time that it is selected until it disconnects. */
export interface UnitSelection {
  /**
   * Carries out one copy, where `word` is the word at the instruction's address. Returns the word that was read, or
   * `done` if `word` was written. At the end of a record it returns `skip two`, and at the end of a file `skip one`.
   * The CPU then skips that many instructions, and the unit disconnects.
   */
  copy(word: Word): Word | 'done' | 'skip one' | 'skip two';
  /** Sets the address of the next copy, for the LDA instruction. Only a drum has addresses. */
  locate?(address: number): void;
  /** Finishes the record, card or line that was being written. */
  disconnect?(): void;
  memento(): Memento;
}

/** Starts to read the words of a card or a tape record. Null means the end of a file. */
export function startRead(words: readonly Word[] | null): UnitSelection {
  const state = { wordsRead: 0 };
  return {
    copy: () => (words ? (words.at(state.wordsRead++) ?? 'skip two') : 'skip one'),
    memento: () => saveFields(state),
  };
}

/** Starts a write that collects words, and passes them to `deliver` when the unit disconnects. */
function startBufferedWrite(
  checkRoom: (wordCount: number) => void,
  deliver: (words: readonly Word[]) => void,
): UnitSelection {
  const words: Word[] = [];
  return {
    copy(word) {
      checkRoom(words.length + 1);
      words.push(word);
      return 'done';
    },
    disconnect: () => deliver([...words]),
    memento: () => saveLength(words),
  };
}

function failTooManyCopies(unit: string, copies: number, record: string): never {
  fail(`read-write check: the ${unit} has had the ${copies} copies (CPY or CAD) that make one ${record}`, {
    help: `select the ${unit} again for each ${record}; is the copy in an endless loop?`,
  });
}

/** Starts to punch a card. If no copies follow, the card comes out blank. */
export function startPunch(deliver: (card: Holes) => void): UnitSelection {
  return startBufferedWrite(
    (count) => {
      if (count > CARD_WORDS) failTooManyCopies('punch', CARD_WORDS, 'card');
    },
    (words) => deliver(wordsToHoles(words)),
  );
}

/** Starts to write a tape record. If no copies follow, nothing is written. */
export function startTapeWrite(tape: Tape, isBinary: boolean): UnitSelection {
  const { wordsBeforeHead } = tape;
  return startBufferedWrite(
    (count) => tape.checkRoom(wordsBeforeHead + count),
    (words) => {
      if (words.length === 0) return;
      tape.write(isBinary ? words : simplifyRecord(wordsToFrames(words, false)));
      tape.isImage = true;
    },
  );
}

/** Starts to read or write a drum at address 0. After the last address it wraps around. */
export function startDrumTransfer(drum: Drum, isWrite: boolean): UnitSelection {
  const state = { address: 0, copies: 0 };
  return {
    locate(address) {
      state.address = address % DRUM_WORDS;
    },
    copy(word) {
      // A drum never ends a transfer, so take more copies than core has words as the sign of an endless loop.
      if (state.copies === CORE_SIZE) {
        fail(
          `${withThousands(CORE_SIZE)} words were copied since the drum was selected, and a drum holds only ${withThousands(DRUM_WORDS)}`,
          {
            help: 'is the copy in an endless loop? CPY never skips on a drum, so the loop must count its words',
          },
        );
      }
      const { address } = state;
      state.address = (address + 1) % DRUM_WORDS;
      state.copies++;
      if (!isWrite) return drum.wordAt(address);
      drum.store(address, word);
      return 'done';
    },
    memento: () => saveFields(state),
  };
}

/**
 * An echo is a word that the printer sends back, so that a program can check what was printed. A line is sent as the
 * holes of a punched card. The echo has a bit set for each column that has holes in all the rows listed in `all`, and
 * in no row listed in `none`.
 */
interface Echo {
  readonly all: readonly number[];
  readonly none?: readonly number[];
}

/** The echo of one row, leaving out the columns that also have a hole in any of the rows in `none`. */
const echo = (row: number, ...none: number[]): Echo => ({ all: [row], none });

/**
 * The order in which a program sends the card rows of a line. Each step takes two copies, one for each half of the row.
 * In `ECHO_CYCLE`, some steps read an echo back in place of sending a row.
 */
const PLAIN_CYCLE = [9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 11, 12];
// prettier-ignore
const ECHO_CYCLE: readonly (number | Echo)[] = [
  9, 8, 7, 6, 5, 4, 3, 2, 1, { all: [8, 4] }, 0, { all: [8, 3] }, 11, echo(9), 12,
  echo(8, 4, 3), echo(7), echo(6), echo(5), echo(4, 8), echo(3, 8), echo(2), echo(1),
];

/** Starts to print a line. `withEcho` is true if the program selected the printer for reading, to get the echoes. */
export function startPrint(printer: Printer, withEcho: boolean): UnitSelection {
  const cycle = withEcho ? ECHO_CYCLE : PLAIN_CYCLE;
  const image = [] as Word[];
  const state = { copies: 0 };
  return {
    copy(word) {
      const step = cycle.at(state.copies >> 1) ?? failTooManyCopies('printer', state.copies, 'line');
      const half = state.copies++ % 2;
      if (typeof step === 'number') {
        image.push(word);
        if (image.length === CARD_WORDS) printer.printImage(image);
        return 'done';
      }
      const sentRow = (row: number): bigint => BigInt(image[2 * PLAIN_CYCLE.indexOf(row) + half]);
      return Number(
        [...step.all.map(sentRow), ...(step.none ?? []).map((row) => ~sentRow(row))].reduce((a, b) => a & b),
      );
    },
    disconnect() {
      if (image.length > 0 && image.length < CARD_WORDS) printer.printImage(image);
      printer.endCycle();
    },
    memento: () => combine([saveLength(image), saveFields(state)]),
  };
}
