/** Turns the events of a running cell into messages on IOPub, the channel on which Jupyter broadcasts output. */
import type { KernelMessage } from '@jupyterlab/services';
import { noteDisplay } from '../../src/display/display.js';
import type { Display, SessionEvent } from '../../src/index.js';
import { BLANK_DISPLAY } from './extension-messages.js';

/** Sends an IOPub message whose parent is the current request. */
export type Publish = (type: KernelMessage.IOPubMessageType, content: object) => void;

export type ErrorContent = KernelMessage.IErrorMsg['content'];

/** Publishes the events of one cell, and keeps its error and its result for the reply and the history. */
export class EventRelay {
  error: ErrorContent | undefined;
  /** The value of the cell's last line as plain text, if that line is an expression. */
  result: string | null = null;
  /** Identifies the picture of the 704's console that is updated in place during a long run. */
  private progressDisplay: { display_id: string } | undefined;

  constructor(
    private readonly publish: Publish,
    private readonly executionCount: number,
    private readonly newId: () => string,
    /** Makes a display of a slider or of the 704's console interactive. Returns any other display unchanged. */
    private readonly addControls: (display: Display) => Display,
  ) {}

  publishEvent(event: SessionEvent): void {
    const { publish, addControls } = this;
    switch (event.kind) {
      case 'print':
        if (event.display) return publish('display_data', event.display);
        return publish('stream', { name: 'stdout', text: `${event.lines.join('\n')}\n` });
      // Notes do not go to stderr, because grading tools treat any output there as a failure.
      case 'note':
        return publish('display_data', noteDisplay(event.text));
      case 'warning':
        return publish('stream', { name: 'stderr', text: `${event.text}\n` });
      case 'display':
        return publish('display_data', addControls(event.display));
      case 'result':
        this.result = event.display.data['text/plain'];
        return publish('execute_result', { ...event.display, execution_count: this.executionCount });
      case 'progress': {
        const type = this.progressDisplay ? 'update_display_data' : 'display_data';
        const display = addControls(event.display);
        this.progressDisplay ??= { display_id: this.newId() };
        return publish(type, { ...display, transient: this.progressDisplay });
      }
      // Blank the progress display, and publish the last picture of the 704's console as a new output. Updating the
      // progress display would put that picture above any lines printed since, and terminal clients ignore updates.
      case 'halt':
        if (this.progressDisplay) publish('update_display_data', { ...BLANK_DISPLAY, transient: this.progressDisplay });
        this.progressDisplay = undefined;
        if (event.display) publish('display_data', addControls(event.display));
        return;
      case 'error':
        this.error = errorContent(event);
        return publish('error', this.error);
    }
  }
}

/** Converts an error event to Jupyter's form. The headline of each error is made bold with ANSI codes. */
export function errorContent({ name, message, text }: Extract<SessionEvent, { kind: 'error' }>): ErrorContent {
  const traceback = text.split('\n').map((line) => (line.startsWith('error: ') ? `\x1b[1m${line}\x1b[0m` : line));
  return { ename: name, evalue: message, traceback };
}
