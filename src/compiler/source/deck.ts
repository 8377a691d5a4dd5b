/**
 * Parts a job into its FORTRAN, its FAP decks and its data, and leaves out its control cards.
 * Data comes after `* DATA`, or else after the last END.
 */
import { partitionPoint } from '../../util/collections.js';
import { error, note, warning, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Line, type Source } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { END_OF_JOB, MONITORS, type Monitor } from './control-cards.js';

export interface Deck {
  readonly program: readonly Line[];
  readonly fap: readonly (readonly Line[])[];
  readonly data?: readonly Line[];
  /** A `* DATA` card leaves no doubt. */
  readonly isMarked?: boolean;
}

/** Without its blanks, its sequence number, or more than is needed to know it by. */
const squeezed = ({ text }: Line): string =>
  text
    .slice(0, 200)
    .replace(/(?<=^.{72,}\s)\S{1,8}\s*$|(?<=^.{71}\s).{1,12}$/, '')
    .replace(/\s+/g, '')
    .toUpperCase();

const isEnd = (line: Line): boolean => /^\d*END(\([\d,]*\))?$/.test(squeezed(line));
const isHeading = (line: Line): boolean => /^(SUBROUTINE|FUNCTION)[A-Z][^=]*$/.test(squeezed(line));
const isRemark = ({ text }: Line): boolean => /^[C*]|^\s*(C\s|C?$)/i.test(text);
const isNumeric = ({ text }: Line): boolean => /^[\d\s.,;+&E-]+$/i.test(text) && /\d/.test(text);
const isMarker = ({ text }: Line): boolean => /^(\*\s*DATA\b|\$(DATA|ENTRY)\b|\s*\*\s*DATA\s*$)/i.test(text);
const isBlank = ({ text }: Line): boolean => text.trim() === '';

/** What no title on a data card looks like. */
const STATEMENT =
  /^\d*(FORMAT\(.*\)$|DIMENSION\w+\(\d|GOTO\d+$|IF\(.*\)\d+,\d+|(PRINT|READ)\d+,[A-Z(]|DO\d+\w+=\w+,|RETURN$)/;
const isStatement = (line: Line): boolean => STATEMENT.test(squeezed(line));
const isFormulaCard = ({ text }: Line): boolean => /^\s{6}.*=/.test(text);

class Job {
  private readonly program: Line[] = [];
  private readonly fap: Line[][] = [];
  private readonly monitors = new Set<Monitor>();
  /** Where column 1 is. */
  private readonly indent: number;
  private readonly last: Line | undefined;
  private readonly places = new Map<(line: Line) => boolean, number[]>();
  private at = 0;
  private isBetweenUnits = true;
  private unmatchedEnds = 0;
  private reads = false;

  constructor(
    private readonly source: Source,
    private readonly lines: readonly Line[],
    private readonly diagnostics: Diagnostic[],
  ) {
    this.indent = lines.reduce((least, line) => (isBlank(line) ? least : Math.min(least, line.text.search(/\S/))), 80);
    this.last = lines.findLast((line) => !isBlank(line));
  }

  split(): Deck {
    const { lines, program, fap } = this;
    while (this.at < lines.length) {
      const line = lines[this.at++];
      if (isMarker(line)) return { program, fap, data: this.data(), isMarked: true };
      if (this.skips(line)) continue;
      if (this.opensFap(line)) this.takeFap(line);
      else if (!this.take(line)) continue;
      this.isBetweenUnits = true;
      if (this.dataFollows()) return { program, fap, data: this.data() };
    }
    return { program, fap };
  }

  private card({ text, start }: Line): Line {
    return { text: text.slice(this.indent), start: start + this.indent };
  }

  private readonly opensFap = (line: Line): boolean =>
    this.card(line).text.startsWith('*') && squeezed(line) === '*FAP';

  /** The first line of some kind from a place on, or else the end. Every END asks, so the lines are gone through once. */
  private next(isWanted: (line: Line) => boolean, from: number): number {
    const places = this.places.get(isWanted) ?? this.lines.flatMap((line, at) => (isWanted(line) ? at : []));
    this.places.set(isWanted, places);
    return places.at(partitionPoint(places, (at) => at < from)) ?? this.lines.length;
  }

  private monitorOf(line: Line): Monitor | undefined {
    const text = this.card(line).text.slice(0, 200);
    // A last line may be a variable whose value is wanted.
    if (/^\w+\s*$/.test(text) && this.monitors.size === 0 && line === this.last) {
      return undefined;
    }
    return (
      this.seenMonitorOf(text) ??
      MONITORS.find(({ card, between }) => card?.test(text) || (this.isBetweenUnits && between?.test(text)))
    );
  }

  private seenMonitorOf(text: string): Monitor | undefined {
    return [...this.monitors].find(({ card, closing }) => card?.test(text) || closing?.test(text));
  }

  private skips(line: Line): boolean {
    const monitor = this.monitorOf(line);
    if (!monitor) return false;
    if (monitor.machine && !this.monitors.has(monitor)) {
      this.diagnostics.push(note(`this deck was made up for the ${monitor.machine}, whose control cards were skipped`));
    }
    this.monitors.add(monitor);
    return true;
  }

  /** Says whether the line ends a unit. */
  private take(line: Line): boolean {
    this.program.push(line);
    this.isBetweenUnits &&= isRemark(line);
    this.reads ||= /^\d*READ/.test(squeezed(line));
    const ends = isEnd(line);
    this.unmatchedEnds += ends ? 1 : isHeading(line) ? -1 : 0;
    return ends;
  }

  private takeFap(opening: Line): void {
    const { lines } = this;
    const deck = [this.card(opening)];
    this.fap.push(deck);
    while (this.at < lines.length) {
      const card = this.card(lines[this.at++]);
      deck.push(card);
      if (/^(?!\*)\S{0,6}\s+END(\s|$)|^END\s*$/i.test(card.text.slice(0, 72))) return;
    }
    this.diagnostics.push(error('this FAP deck has no END card', { span: spanOfLine(this.source, opening) }));
    this.fap.pop();
  }

  /** After an END. If the answer is yes, the data's first card is next. */
  private dataFollows(): boolean {
    const { lines } = this;
    let first = this.at;
    let start = this.at;
    for (; first < lines.length; first++) {
      if (isMarker(lines[first]) || this.opensFap(lines[first])) return false;
      if (this.monitorOf(lines[first])) start = first + 1;
      else if (!isRemark(lines[first])) break;
    }
    if (first === lines.length || isHeading(lines[first])) return false;
    // Until the main program has had its END, what follows may be the main program.
    const isFormula = /^\d*[A-Z][A-Z\d]*(\([^=]*\))?=/.test(squeezed(lines[first]));
    if (!isNumeric(lines[first]) && (this.unmatchedEnds <= 0 || isFormula)) return false;

    const marker = this.next(isMarker, first + 1);
    const unit = Math.min(this.next(isHeading, first), this.next(this.opensFap, first), marker);
    const isProgram = (from: number, to: number): boolean =>
      this.next(isStatement, from) < to || (this.next(isEnd, from) < to && this.next(isFormulaCard, from) < to);
    if (isProgram(first, unit)) return false;
    if (isProgram(unit, marker) || this.next(isEnd, unit) < marker) {
      this.diagnostics.push(
        error('this card follows an END, but cannot be data, as there are subprograms after it', {
          span: spanOfLine({ ...this.source, unit: 'card' }, lines[first]),
          help: 'take it out or make it a comment; data goes after the last END',
        }),
      );
      this.at = unit;
      return false;
    }
    if (marker < lines.length || !(this.reads || isNumeric(lines[first]))) return false;
    for (; this.at < start; this.at++) this.skips(lines[this.at]);
    return true;
  }

  /** The rest of the job. */
  private data(): Line[] {
    const rest = this.lines.slice(this.at);
    const isControl = (line: Line): boolean => {
      const text = this.card(line).text.slice(0, 200);
      return END_OF_JOB.test(text) || this.seenMonitorOf(text) !== undefined;
    };
    const end = rest.findIndex(isControl);
    if (end < 0) return rest;
    const unread = rest.slice(end).filter((line) => !isBlank(line) && !isControl(line));
    if (unread.length > 0) {
      this.diagnostics.push(
        warning(
          `the job ends here, so the ${pluralize(unread.length, 'card')} after it ${unread.length > 1 ? 'were' : 'was'} left unread`,
          {
            span: spanOfLine({ ...this.source, unit: 'card' }, rest[end]),
            help: 'give another job a cell of its own',
          },
        ),
      );
    }
    return rest.slice(0, end);
  }
}

export const splitDeck = (source: Source, lines: readonly Line[], diagnostics: Diagnostic[]): Deck =>
  new Job(source, lines, diagnostics).split();
