/**
 * The line printer, as the 704's own instructions drive it (see channel.ts).
 *
 * A program sends a line as a card image: the 24 words of a card that has the line punched in it. An image has only 72
 * columns, so a longer line is sent as two halves. The program moves the paper by sending pulses to ten control lines,
 * called exits. Each site wired the exits on a plugboard, and this printer is wired as FORTRAN II expects.
 */
import type { Word } from '../../machine/word.js';
import { READ_COLUMNS, holesToText, wordsToHoles } from '../media/card.js';
import { addRecord, type PrintedLine } from './carriage.js';

/**
 * The number of each exit. `halfPage` is treated as a new page. `oneAfter` and `twoAfter` advance the paper after the
 * line. `sensed` is the exit that the SPT instruction tests, and `rightHalf` prints the image from column 73 on.
 */
export const PRINTER_EXIT = {
  newPage: 1,
  halfPage: 2,
  oneAfter: 3,
  doubleSpace: 4,
  noSpace: 5,
  twoAfter: 6,
  sensed: 7,
  rightHalf: 9,
} as const;

/** The width of a line. The printer has one type wheel for each column. */
const TYPE_WHEELS = 120;
/** The paper never advances by more than this between two lines. */
const LINES_PER_PAGE = 66;

export interface PrinterState {
  /** A bit for each exit that has been pulsed since the printer was selected. */
  pulses: number;
  /** How far the paper has moved since the last line was printed. */
  linesAdvanced: number;
  isNewPage: boolean;
  /** The last line printed. It is held back in case its right half follows. */
  pendingLine?: Omit<PrintedLine, 'record'>;
}

/** Turns card images and pulses into printed lines, which it passes to `deliver`. */
export class Printer {
  constructor(
    private readonly state: PrinterState,
    private readonly deliver: (line: PrintedLine) => void,
  ) {}

  pulse(exit: number): void {
    this.state.pulses |= 1 << exit;
    this.state.isNewPage ||= exit === PRINTER_EXIT.newPage || exit === PRINTER_EXIT.halfPage;
  }

  wasPulsed(exit: number): boolean {
    return ((this.state.pulses >> exit) & 1) === 1;
  }

  /** Prints a card image, either as a new line or as the right half of the pending line. */
  printImage(image: readonly Word[]): void {
    const typed = holesToText(wordsToHoles(image));
    const isRightHalf = this.wasPulsed(PRINTER_EXIT.rightHalf);
    const text = isRightHalf ? ' '.repeat(READ_COLUMNS) + typed.slice(0, TYPE_WHEELS - READ_COLUMNS) : typed;
    if (!isRightHalf && !this.wasPulsed(PRINTER_EXIT.noSpace)) {
      this.state.linesAdvanced += this.wasPulsed(PRINTER_EXIT.doubleSpace) ? 2 : 1;
    }
    const { pendingLine, linesAdvanced, isNewPage } = this.state;
    this.state.linesAdvanced = 0;
    this.state.isNewPage = false;
    const hasPaperMoved = linesAdvanced > 0 || isNewPage;
    if (pendingLine && isRightHalf && !hasPaperMoved && pendingLine.text.length <= READ_COLUMNS) {
      this.state.pendingLine = {
        ...pendingLine,
        text: (pendingLine.text + text.slice(pendingLine.text.length)).trimEnd(),
      };
      return;
    }
    this.flush();
    // `advance` can say at most double spacing, so any further movement becomes blank lines.
    for (let linesLeft = isNewPage ? 0 : linesAdvanced; linesLeft > 2; linesLeft--) {
      this.deliver({ record: '', text: '', advance: 'single' });
    }
    const advance = isNewPage ? 'page' : linesAdvanced === 0 ? 'none' : linesAdvanced === 1 ? 'single' : 'double';
    this.state.pendingLine = { text: text.trimEnd(), advance };
  }

  /** Ends the print cycle that a select began: applies any spacing after the line, and clears the pulses. */
  endCycle(): void {
    const linesAfter = this.wasPulsed(PRINTER_EXIT.twoAfter) ? 2 : Number(this.wasPulsed(PRINTER_EXIT.oneAfter));
    this.state.linesAdvanced = Math.min(this.state.linesAdvanced + linesAfter, LINES_PER_PAGE);
    this.state.pulses = 0;
  }

  /** Delivers the pending line without waiting any longer for its right half. */
  flush(): void {
    const { pendingLine } = this.state;
    if (!pendingLine) return;
    this.state.pendingLine = undefined;
    this.deliver(addRecord(pendingLine));
  }
}
