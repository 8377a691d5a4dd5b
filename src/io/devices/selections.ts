/**
 * Defines what each kind of device does while a 704 program has it selected.
 *
 * Machine code selects a unit (a device) with RDS or WRS, and then moves one word with each copy instruction (CPY or
 * CAD) until the unit disconnects. At each select, channel.ts makes a `Selection` to hold the unit's progress, and
 * passes it to `copyWord` and finally to `disconnect`.
 */
import { CORE_SIZE, type Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { CARD_WORDS, wordsToHoles, type Holes } from '../media/card.js';
import { simplifyRecord, wordsToFrames } from '../media/record.js';
import type { Devices } from './devices.js';
import { DRUM_WORDS, type Drum } from './drum.js';
import type { Printer } from './printer.js';

/** A drum's transfer starts at address 0, and wraps around after the last. */
interface DrumSelection {
  readonly kind: 'drum';
  readonly unit: number;
  readonly isWrite: boolean;
  address: number;
  copies: number;
}

/** `withEcho` is true if the program selected the printer for reading, to get the echoes. */
interface PrinterSelection {
  readonly kind: 'printer';
  readonly withEcho: boolean;
  readonly image: Word[];
  copies: number;
}

/** A unit, from the time that it is selected until it disconnects. */
export type Selection =
  /** The words of a card or a tape record. Null means the end of a file. */
  | { readonly kind: 'read'; readonly words: readonly Word[] | null; wordsRead: number }
  | { readonly kind: 'punch'; readonly words: Word[] }
  | {
      readonly kind: 'tape';
      readonly unit: number;
      readonly isBinary: boolean;
      readonly wordsBeforeHead: number;
      readonly words: Word[];
    }
  | DrumSelection
  | PrinterSelection;

/**
 * The word that a copy read, or `done` if it wrote one. At the end of a record it is `skip two`, and at the end of a
 * file `skip one`. The CPU then skips that many instructions, and the unit disconnects.
 */
type CopyOutcome = Word | 'done' | 'skip one' | 'skip two';

function failTooManyCopies(unit: string, copies: number, record: string): never {
  fail(`read-write check: the ${unit} has had the ${copies} copies (CPY or CAD) that make one ${record}`, {
    help: `select the ${unit} again for each ${record}; is the copy in an endless loop?`,
  });
}

function copyOnDrum(selection: DrumSelection, word: Word, drum: Drum): CopyOutcome {
  // A drum never ends a transfer, so take more copies than core has words as the sign of an endless loop.
  if (selection.copies === CORE_SIZE) {
    fail(
      `${withThousands(CORE_SIZE)} words were copied since the drum was selected, and a drum holds only ${withThousands(DRUM_WORDS)}`,
      { help: 'is the copy in an endless loop? CPY never skips on a drum, so the loop must count its words' },
    );
  }
  const { address } = selection;
  selection.address = (address + 1) % DRUM_WORDS;
  selection.copies++;
  if (!selection.isWrite) return drum.wordAt(address);
  drum.store(address, word);
  return 'done';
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

function copyOnPrinter(selection: PrinterSelection, word: Word, printer: Printer): CopyOutcome {
  const { withEcho, image, copies } = selection;
  const step = (withEcho ? ECHO_CYCLE : PLAIN_CYCLE).at(copies >> 1) ?? failTooManyCopies('printer', copies, 'line');
  const half = selection.copies++ % 2;
  if (typeof step === 'number') {
    if (image.push(word) === CARD_WORDS) printer.printImage(image);
    return 'done';
  }
  const sentRow = (row: number): bigint => BigInt(image[2 * PLAIN_CYCLE.indexOf(row) + half]);
  return Number([...step.all.map(sentRow), ...(step.none ?? []).map((row) => ~sentRow(row))].reduce((a, b) => a & b));
}

/** Carries out one copy, where `word` is the word at the instruction's address. */
export function copyWord(selection: Selection, word: Word, devices: Devices, printer: Printer): CopyOutcome {
  switch (selection.kind) {
    case 'read':
      return selection.words ? (selection.words.at(selection.wordsRead++) ?? 'skip two') : 'skip one';
    case 'punch':
      if (selection.words.length === CARD_WORDS) failTooManyCopies('punch', CARD_WORDS, 'card');
      selection.words.push(word);
      return 'done';
    case 'tape':
      devices.tape(selection.unit).checkRoom(selection.wordsBeforeHead + selection.words.length + 1);
      selection.words.push(word);
      return 'done';
    case 'drum':
      return copyOnDrum(selection, word, devices.drum(selection.unit));
    case 'printer':
      return copyOnPrinter(selection, word, printer);
  }
}

/** Finishes the card, record or line that was being written. With no copies, a card is blank and a tape gets nothing. */
export function disconnect(
  selection: Selection,
  devices: Devices,
  printer: Printer,
  punch: (card: Holes) => void,
): void {
  if (selection.kind === 'punch') punch(wordsToHoles(selection.words));
  else if (selection.kind === 'tape' && selection.words.length > 0) {
    const { unit, isBinary, words } = selection;
    const tape = devices.tape(unit);
    tape.write(isBinary ? [...words] : simplifyRecord(wordsToFrames(words, false)));
    tape.state.isImage = true;
  } else if (selection.kind === 'printer') {
    const { image } = selection;
    if (image.length > 0 && image.length < CARD_WORDS) printer.printImage(image);
    printer.endCycle();
  }
}
