/**
 * Splits a cell or file into its FORTRAN, its assembly and its data, and drops its control cards. This is the
 * compiler's first step. It lets a whole job from the period run unchanged: such a job was one deck of cards that held
 * all of these.
 *
 * Assembly is written in FAP, the FORTRAN Assembly Program, and runs from a `* FAP` card to its own END. Data starts
 * after a `* DATA` card. If there is none, the lines after the last END are data, provided that they do not look like
 * more of the program.
 */
import { error, note, warning, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Line, type Source } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { partitionPoint } from '../../util/collections.js';
import { END_OF_JOB, MONITORS, type Monitor } from './control-cards.js';

/** The parts of a job. */
export interface Deck {
  /** The FORTRAN: statements and comments. */
  readonly program: readonly Line[];
  /** The lines of each FAP assembly, from its `* FAP` card to its END. */
  readonly fap: readonly (readonly Line[])[];
  readonly data?: readonly Line[];
  /** The data came after a card such as `* DATA`, so it is certainly data. */
  readonly hasDataMarker?: boolean;
}

/** Only this much of a line is examined, so that a very long line cannot make the patterns slow. */
const MAX_EXAMINED_LENGTH = 200;

/** A card's sequence number: a short last word that starts past column 73, or a few characters after a blank in 72. */
const SEQUENCE_NUMBER = /(?<=^.{72,}\s)\S{1,8}\s*$|(?<=^.{71}\s).{1,12}$/;

/** A line in capitals, with no blanks and no sequence number. */
const squeezeCard = ({ text }: Line): string =>
  text.slice(0, MAX_EXAMINED_LENGTH).replace(SEQUENCE_NUMBER, '').replace(/\s+/g, '').toUpperCase();

const isEnd = (line: Line): boolean => /^\d*END(\([\d,]*\))?$/.test(squeezeCard(line));
/** Whether a line is the first statement of a subprogram. */
const isHeading = (line: Line): boolean => /^(SUBROUTINE|FUNCTION)[A-Z][^=]*$/.test(squeezeCard(line));
/** Whether a line is blank, is a comment, or has * in column 1. */
const isCommentOrBlank = ({ text }: Line): boolean => /^[C*]|^\s*(C\s|C?$)/i.test(text);
const isNumeric = ({ text }: Line): boolean => /^[\d\s.,;+&E-]+$/i.test(text) && /\d/.test(text);
const isDataMarker = ({ text }: Line): boolean => /^(\*\s*DATA\b|\$(DATA|ENTRY)\b|\s*\*\s*DATA\s*$)/i.test(text);
const isBlank = ({ text }: Line): boolean => text.trim() === '';

/** Matches statements that could not be mistaken for a title on a data card. */
const OBVIOUS_STATEMENT =
  /^\d*(FORMAT\(.*\)$|DIMENSION\w+\(\d|GOTO\d+$|IF\(.*\)\d+,\d+|(PRINT|READ)\d+,[A-Z(]|DO\d+\w+=\w+,|RETURN$)/;
const isObviousStatement = (line: Line): boolean => OBVIOUS_STATEMENT.test(squeezeCard(line));
/** Whether a line looks like a formula (an assignment) that starts in column 7 or later. */
const isFormulaCard = ({ text }: Line): boolean => /^\s{6}.*=/.test(text);

/** Goes through the lines of a job once, and sorts them into the parts of a `Deck`. */
class DeckSplitter {
  private readonly program: Line[] = [];
  private readonly fap: Line[][] = [];
  private readonly seenMonitors = new Set<Monitor>();
  /** How many blanks come before column 1, if the whole deck is indented. */
  private readonly indent: number;
  /** The last line that is not blank. */
  private readonly lastLine: Line | undefined;
  /** The cache for `findNext`: for each test, the indices of the lines that pass it. */
  private readonly indicesByTest = new Map<(line: Line) => boolean, number[]>();
  /** The index of the next line to read. */
  private at = 0;
  /** No statement has come since the start or the last END. A unit is a main program or a subprogram. */
  private isBetweenUnits = true;
  /** The number of ENDs minus the number of subprogram headings. It is positive once the main program has ended. */
  private unmatchedEnds = 0;
  /** The program has a READ, so it expects data. */
  private hasReadStatement = false;

  constructor(
    private readonly source: Source,
    private readonly lines: readonly Line[],
    private readonly diagnostics: Diagnostic[],
  ) {
    this.indent = lines.reduce((min, line) => (isBlank(line) ? min : Math.min(min, line.text.search(/\S/))), 80);
    this.lastLine = lines.findLast((line) => !isBlank(line));
  }

  split(): Deck {
    const { lines, program, fap } = this;
    while (this.at < lines.length) {
      const line = lines[this.at++];
      if (isDataMarker(line)) return { program, fap, data: this.takeData(), hasDataMarker: true };
      if (this.skipControlCard(line)) continue;
      if (this.startsFap(line)) this.takeFapDeck(line);
      else if (!this.takeProgramLine(line)) continue;
      // An END has just been passed, in the assembly or in the FORTRAN.
      this.isBetweenUnits = true;
      if (this.advanceToData()) return { program, fap, data: this.takeData() };
    }
    return { program, fap };
  }

  private unindent({ text, start }: Line): Line {
    return { text: text.slice(this.indent), start: start + this.indent };
  }

  /** This is a property and not a method because `findNext` uses the function as a key. */
  private readonly startsFap = (line: Line): boolean =>
    this.unindent(line).text.startsWith('*') && squeezeCard(line) === '*FAP';

  /**
   * Returns the index of the first line at or after `from` that passes a test, or the number of lines if there is none.
   * This is called after every END, so each test is run over the lines only once and its results are cached.
   */
  private findNext(isWanted: (line: Line) => boolean, from: number): number {
    const indices = this.indicesByTest.get(isWanted) ?? this.lines.flatMap((line, at) => (isWanted(line) ? at : []));
    this.indicesByTest.set(isWanted, indices);
    return indices.at(partitionPoint(indices, (at) => at < from)) ?? this.lines.length;
  }

  /** The operating system that a line is a control card for, or undefined if the line is not a control card. */
  private findMonitor(line: Line): Monitor | undefined {
    const text = this.unindent(line).text.slice(0, MAX_EXAMINED_LENGTH);
    // A lone word on the last line may be a variable whose value the user wants to see.
    if (/^\w+\s*$/.test(text) && this.seenMonitors.size === 0 && line === this.lastLine) {
      return undefined;
    }
    return (
      this.findSeenMonitor(text) ??
      MONITORS.find(
        ({ anywhere, betweenUnits }) => anywhere?.test(text) || (this.isBetweenUnits && betweenUnits?.test(text)),
      )
    );
  }

  private findSeenMonitor(text: string): Monitor | undefined {
    return [...this.seenMonitors].find(({ anywhere, ambiguous }) => anywhere?.test(text) || ambiguous?.test(text));
  }

  /** Returns whether a line is a control card, and adds a note the first time that one is for another computer. */
  private skipControlCard(line: Line): boolean {
    const monitor = this.findMonitor(line);
    if (!monitor) return false;
    if (monitor.machine && !this.seenMonitors.has(monitor)) {
      this.diagnostics.push(
        note(`this deck was prepared for the ${monitor.machine}, whose control cards were skipped`),
      );
    }
    this.seenMonitors.add(monitor);
    return true;
  }

  /** Adds a line to the FORTRAN, and returns whether it is an END. */
  private takeProgramLine(line: Line): boolean {
    this.program.push(line);
    this.isBetweenUnits &&= isCommentOrBlank(line);
    this.hasReadStatement ||= /^\d*READ/.test(squeezeCard(line));
    const isEndCard = isEnd(line);
    this.unmatchedEnds += isEndCard ? 1 : isHeading(line) ? -1 : 0;
    return isEndCard;
  }

  private takeFapDeck(fapCard: Line): void {
    const { lines } = this;
    const deck = [this.unindent(fapCard)];
    this.fap.push(deck);
    while (this.at < lines.length) {
      const card = this.unindent(lines[this.at++]);
      deck.push(card);
      // FAP's END may have a label before it and an operand after it. A card that starts with * is a comment.
      if (/^(?!\*)\S{0,6}\s+END(\s|$)|^END\s*$/i.test(card.text.slice(0, 72))) return;
    }
    this.diagnostics.push(error('this FAP deck has no END card', { span: spanOfLine(this.source, fapCard) }));
    this.fap.pop();
  }

  /**
   * Decides, after an END, whether the rest of the job is data with no `* DATA` card before it. If so, moves to the
   * first data card and returns true. If what looks like data has subprograms after it, reports an error and skips it.
   */
  private advanceToData(): boolean {
    const { lines } = this;
    // Find the first line that is neither a comment nor a control card. Data would start after the last control card.
    let first = this.at;
    let dataStart = this.at;
    for (; first < lines.length; first++) {
      if (isDataMarker(lines[first]) || this.startsFap(lines[first])) return false;
      if (this.findMonitor(lines[first])) dataStart = first + 1;
      else if (!isCommentOrBlank(lines[first])) break;
    }
    if (first === lines.length || isHeading(lines[first])) return false;
    // A line with words is taken as FORTRAN if it is a formula, or if the main program may be still to come.
    const isFormula = /^\d*[A-Z][A-Z\d]*(\([^=]*\))?=/.test(squeezeCard(lines[first]));
    if (!isNumeric(lines[first]) && (this.unmatchedEnds <= 0 || isFormula)) return false;

    const nextMarker = this.findNext(isDataMarker, first + 1);
    const nextUnit = Math.min(this.findNext(isHeading, first), this.findNext(this.startsFap, first), nextMarker);
    // An END or an = could be part of a title in the data, so it takes both to show that there is more FORTRAN.
    const containsProgram = (from: number, to: number): boolean =>
      this.findNext(isObviousStatement, from) < to ||
      (this.findNext(isEnd, from) < to && this.findNext(isFormulaCard, from) < to);
    if (containsProgram(first, nextUnit)) return false;
    if (containsProgram(nextUnit, nextMarker) || this.findNext(isEnd, nextUnit) < nextMarker) {
      this.diagnostics.push(
        error('this card follows an END, but cannot be data, as there are subprograms after it', {
          span: spanOfLine({ ...this.source, unit: 'card' }, lines[first]),
          help: 'take it out or make it a comment; data goes after the last END',
        }),
      );
      this.at = nextUnit;
      return false;
    }
    // Data cannot start here if a later card marks its start. Words count as data only if there is a READ for them.
    if (nextMarker < lines.length || !(this.hasReadStatement || isNumeric(lines[first]))) return false;
    for (; this.at < dataStart; this.at++) this.skipControlCard(lines[this.at]);
    return true;
  }

  /**
   * Returns the remaining lines, up to the control card that ends the job. Warns if there are more cards after that.
   */
  private takeData(): Line[] {
    const rest = this.lines.slice(this.at);
    const isControl = (line: Line): boolean => {
      const text = this.unindent(line).text.slice(0, MAX_EXAMINED_LENGTH);
      return END_OF_JOB.test(text) || this.findSeenMonitor(text) !== undefined;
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
            help: 'put each job in a cell of its own',
          },
        ),
      );
    }
    return rest.slice(0, end);
  }
}

/** Splits some lines into FORTRAN, assembly and data. */
export const splitDeck = (source: Source, lines: readonly Line[], diagnostics: Diagnostic[]): Deck =>
  new DeckSplitter(source, lines, diagnostics).split();
