/**
 * The printer, as the 704's instructions work it. It takes a line as the image of a card, and its paper is moved by
 * pulses at ten exits. Each site wired those on a panel, and this one is wired as FORTRAN II expects.
 */
import type { Word } from '../../machine/word.js';
import { saveFields, type Memento } from '../../util/memento.js';
import { withRecord, type PrintedLine } from './carriage.js';
import { READ_COLUMNS, charactersOf, holesFor } from '../media/card.js';

export const EXIT = {
  newPage: 1,
  halfPage: 2,
  oneAfter: 3,
  doubleSpace: 4,
  noSpace: 5,
  twoAfter: 6,
  sensed: 7,
  rightHalf: 9,
} as const;

const TYPE_WHEELS = 120;
/** A page of them. */
const MOST_SPACES = 66;

export class Printer {
  /** The exits that have been pulsed since it was selected, as bits. */
  private pulses = 0;
  /** How the paper has moved since the last line. */
  private spaces = 0;
  private isNewPage = false;
  /** The last line, which may yet get its right half. */
  private held: Omit<PrintedLine, 'record'> | undefined;

  constructor(private readonly deliver: (line: PrintedLine) => void) {}

  pulse(exit: number): void {
    this.pulses |= 1 << exit;
    this.isNewPage ||= exit === EXIT.newPage || exit === EXIT.halfPage;
  }

  wasPulsed(exit: number): boolean {
    return ((this.pulses >> exit) & 1) === 1;
  }

  type(image: readonly Word[]): void {
    const typed = charactersOf(holesFor(image));
    const isRightHalf = this.wasPulsed(EXIT.rightHalf);
    const text = isRightHalf ? ' '.repeat(READ_COLUMNS) + typed.slice(0, TYPE_WHEELS - READ_COLUMNS) : typed;
    if (!isRightHalf && !this.wasPulsed(EXIT.noSpace)) this.spaces += this.wasPulsed(EXIT.doubleSpace) ? 2 : 1;
    const { held, spaces, isNewPage } = this;
    this.spaces = 0;
    this.isNewPage = false;
    if (held && isRightHalf && spaces === 0 && !isNewPage && held.text.length <= READ_COLUMNS) {
      this.held = { ...held, text: (held.text + text.slice(held.text.length)).trimEnd() };
      return;
    }
    this.release();
    for (let left = isNewPage ? 0 : spaces; left > 2; left--) this.deliver({ record: '', text: '', advance: 'single' });
    const advance = isNewPage ? 'page' : spaces === 0 ? 'none' : spaces === 1 ? 'single' : 'double';
    this.held = { text: text.trimEnd(), advance };
  }

  /** Ends what one select began. */
  endCycle(): void {
    const after = this.wasPulsed(EXIT.twoAfter) ? 2 : Number(this.wasPulsed(EXIT.oneAfter));
    this.spaces = Math.min(this.spaces + after, MOST_SPACES);
    this.pulses = 0;
  }

  /** Gives up waiting for a right half. */
  release(): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    this.deliver(withRecord(held));
  }

  memento(): Memento {
    return saveFields(this);
  }
}
