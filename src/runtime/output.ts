/** Gathers a cell's lines, cards, steps and warnings, and sends them on in chunks: a message for each would flood Jupyter. */
import type { Display } from '../display/display.js';
import { punchedCards, stackedCards } from '../display/cards.js';
import { Sheet } from '../display/sheet.js';
import { traceDisplay, type Step } from '../display/trace.js';
import type { PrintedLine } from '../io/devices/carriage.js';
import type { Card, Holes } from '../io/media/card.js';
import { LIMITS } from '../limits.js';
import { editsOf, note, renderDiagnostic, type Diagnostic } from '../text/diagnostic.js';
import { lineAt, type Span } from '../text/source.js';
import { pluralize } from '../text/words.js';
import type { Computer } from './computer.js';
import type { ErrorEvent, Extent, Remark, SessionEvent } from './events.js';

const MOST_MESSAGES = 100;

function extentOf(span: Span): Extent {
  const first = lineAt(span);
  const last = lineAt({ ...span, start: span.end });
  return {
    source: span.source.name,
    line: first.number,
    column: span.start - first.start + 1,
    endLine: last.number,
    endColumn: span.end - last.start + 1,
  };
}

function remarkOf(diagnostic: Diagnostic): Remark {
  const { message, span, help } = diagnostic;
  const fix = editsOf(diagnostic).map(({ span, text }) => ({ place: extentOf(span), text }));
  return { message, ...(span && { place: extentOf(span) }), ...(help && { help }), ...(fix.length > 0 && { fix }) };
}

/** Ends a cell. */
export class CellError extends Error {
  readonly event: ErrorEvent;

  constructor(
    name: ErrorEvent['name'],
    readonly errors: readonly Diagnostic[],
  ) {
    super(errors[0].message);
    const more =
      errors.length > LIMITS.errorsShown ? [`and ${pluralize(errors.length - LIMITS.errorsShown, 'more error')}`] : [];
    this.event = {
      kind: 'error',
      name,
      message: this.message,
      text: [...errors.slice(0, LIMITS.errorsShown).map(renderDiagnostic), ...more].join('\n\n'),
      errors: errors.slice(0, LIMITS.errorsShown).map(remarkOf),
    };
  }
}

export class Output {
  private readonly sheet = new Sheet();
  private lines: PrintedLine[] = [];
  private cards: string[] = [];
  /** Cards from the 704's own instructions. They may be a binary deck, which is shown whole when the run is over. */
  private stack: Holes[] = [];
  private steps: Step[] = [];
  private messages: Diagnostic[] = [];
  private told = 0;
  private hasPunched = false;

  /** `paper` is how many lines and cards the cell may have. */
  constructor(
    private readonly listener: (event: SessionEvent) => void,
    private readonly computer: Computer,
    private paper: number,
  ) {}

  /** Takes as much of a backlog as there is paper for. */
  take(backlog: (PrintedLine | Card)[]): void {
    for (const record of backlog.splice(0, this.paper)) {
      this.paper--;
      if (typeof record === 'string') this.cards.push(record);
      else if (record instanceof Uint16Array) this.stack.push(record);
      else this.lines.push(record);
    }
  }

  trace(step: Step): void {
    this.steps.push(step);
  }

  report(diagnostic: Diagnostic): void {
    if (++this.told <= MOST_MESSAGES) this.messages.push(diagnostic);
    else if (this.told === MOST_MESSAGES + 1) {
      this.messages.push(note(`after ${MOST_MESSAGES} warnings and notes, this cell's others are not shown`));
    }
  }

  /** Tells something however much has been told already. */
  reportAlways(diagnostic: Diagnostic): void {
    this.messages.push(diagnostic);
  }

  show(display: Display): void {
    this.send({ kind: 'display', display });
  }

  send(event: SessionEvent): void {
    this.flush(event.kind === 'progress');
    this.listener(event);
  }

  flush(isMidRun = false): void {
    const { lines, cards, steps, messages, listener } = this;
    this.lines = [];
    this.cards = [];
    this.steps = [];
    this.messages = [];
    if (steps.length > 0) listener({ kind: 'display', display: traceDisplay(steps) });
    if (lines.length > 0) {
      const chunk = this.sheet.chunk(lines);
      const display = this.computer.settings.printer === 'sheet' ? chunk.display : undefined;
      listener({ kind: 'print', lines: chunk.lines, records: lines.map(({ record }) => record), display });
    }
    if (cards.length > 0) listener({ kind: 'display', display: punchedCards(cards, !this.hasPunched) });
    this.hasPunched ||= cards.length > 0;
    if (!isMidRun && this.stack.length > 0) listener({ kind: 'display', display: stackedCards(this.stack.splice(0)) });
    for (const each of messages) {
      listener({
        kind: each.severity === 'note' ? 'note' : 'warning',
        ...remarkOf(each),
        text: renderDiagnostic(each),
      });
    }
  }
}
