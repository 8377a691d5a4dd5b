/**
 * Collects a cell's printed lines, punched cards, trace steps and warnings, and sends them out as events in batches.
 * One message for each line would flood Jupyter.
 */
import { deckDisplay, textCardsDisplay } from '../display/cards.js';
import type { Display } from '../display/display.js';
import { PrinterSheet } from '../display/printer-paper.js';
import { traceDisplay, type TraceStep } from '../display/trace.js';
import type { PrintedLine } from '../io/devices/carriage.js';
import type { Card, Holes } from '../io/media/card.js';
import { LIMITS } from '../limits.js';
import { editsOf, note, renderDiagnostic, type Diagnostic } from '../text/diagnostic.js';
import { lineAt, type Span } from '../text/source.js';
import { pluralize } from '../text/words.js';
import type { Computer } from './computer.js';
import type { ErrorEvent, Extent, Remark, SessionEvent } from './events.js';

const MAX_MESSAGES = 100;

function toExtent(span: Span): Extent {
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

/** Converts a diagnostic to the form that events give to users of the library. */
function toRemark(diagnostic: Diagnostic): Remark {
  const { message, span, help } = diagnostic;
  const fix = editsOf(diagnostic).map(({ span, text }) => ({ place: toExtent(span), text }));
  return { message, ...(span && { place: toExtent(span) }), ...(help && { help }), ...(fix.length > 0 && { fix }) };
}

/** Thrown to end a cell with one or more errors. `event` is the cell's last event. */
export class CellError extends Error {
  readonly event: ErrorEvent;

  constructor(
    name: ErrorEvent['name'],
    readonly errors: readonly Diagnostic[],
  ) {
    super(errors[0].message);
    const overflowLine =
      errors.length > LIMITS.errorsShown ? [`and ${pluralize(errors.length - LIMITS.errorsShown, 'more error')}`] : [];
    this.event = {
      kind: 'error',
      name,
      message: this.message,
      text: [...errors.slice(0, LIMITS.errorsShown).map(renderDiagnostic), ...overflowLine].join('\n\n'),
      errors: errors.slice(0, LIMITS.errorsShown).map(toRemark),
    };
  }
}

export class Output {
  private readonly sheet = new PrinterSheet();
  private lines: PrintedLine[] = [];
  private cards: string[] = [];
  /**
   * Cards punched by the 704's own instructions. They may form a binary deck, so they are shown together after the run.
   */
  private binaryCards: Holes[] = [];
  private steps: TraceStep[] = [];
  private messages: Diagnostic[] = [];
  private messageCount = 0;
  private hasPunched = false;

  /** `paperLeft` is how many printed lines and punched cards the cell may still show. */
  constructor(
    private readonly listener: (event: SessionEvent) => void,
    private readonly computer: Computer,
    private paperLeft: number,
  ) {}

  /** Removes from a job's backlog as many lines and cards as there is paper for, and queues them. */
  takeBacklog(backlog: (PrintedLine | Card)[]): void {
    for (const record of backlog.splice(0, this.paperLeft)) {
      this.paperLeft--;
      if (typeof record === 'string') this.cards.push(record);
      else if (record instanceof Uint16Array) this.binaryCards.push(record);
      else this.lines.push(record);
    }
  }

  addStep(step: TraceStep): void {
    this.steps.push(step);
  }

  report(diagnostic: Diagnostic): void {
    if (++this.messageCount <= MAX_MESSAGES) this.messages.push(diagnostic);
    else if (this.messageCount === MAX_MESSAGES + 1) {
      this.messages.push(note(`only the first ${MAX_MESSAGES} warnings and notes of a cell are shown`));
    }
  }

  /** Queues a warning or note, even if the cell has reached `MAX_MESSAGES`. */
  reportAlways(diagnostic: Diagnostic): void {
    this.messages.push(diagnostic);
  }

  show(display: Display): void {
    this.send({ kind: 'display', display });
  }

  /** Sends an event at once, after everything that is queued. */
  send(event: SessionEvent): void {
    this.flush(event.kind === 'progress');
    this.listener(event);
  }

  /** Sends everything that is queued. In the middle of a run, binary cards are held back. */
  flush(isMidRun = false): void {
    const { lines, cards, steps, messages, listener } = this;
    this.lines = [];
    this.cards = [];
    this.steps = [];
    this.messages = [];
    if (steps.length > 0) listener({ kind: 'display', display: traceDisplay(steps) });
    if (lines.length > 0) {
      const chunk = this.sheet.renderChunk(lines);
      const display = this.computer.settings.printer === 'sheet' ? chunk.display : undefined;
      listener({ kind: 'print', lines: chunk.lines, records: lines.map(({ record }) => record), display });
    }
    if (cards.length > 0) listener({ kind: 'display', display: textCardsDisplay(cards, !this.hasPunched) });
    this.hasPunched ||= cards.length > 0;
    if (!isMidRun && this.binaryCards.length > 0) {
      listener({ kind: 'display', display: deckDisplay(this.binaryCards.splice(0)) });
    }
    for (const each of messages) {
      listener({
        kind: each.severity === 'note' ? 'note' : 'warning',
        ...toRemark(each),
        text: renderDiagnostic(each),
      });
    }
  }
}
