/** A cell's events as IOPub messages. */
import type { KernelMessage } from '@jupyterlab/services';
import { noteDisplay } from '../../src/display/display.js';
import type { Display, SessionEvent } from '../../src/index.js';
import { BLANK } from './extension-messages.js';

export type Publish = (type: KernelMessage.IOPubMessageType, content: object) => void;

export type ErrorContent = KernelMessage.IErrorMsg['content'];

export class Relay {
  error: ErrorContent | undefined;
  /** The text of the cell's value. */
  result: string | null = null;
  /** The display that a long run keeps up to date. */
  private live: { display_id: string } | undefined;

  constructor(
    private readonly publish: Publish,
    private readonly count: number,
    private readonly newId: () => string,
    /** Adds any live controls. */
    private readonly dressed: (display: Display) => Display,
  ) {}

  take(event: SessionEvent): void {
    const { publish, dressed } = this;
    switch (event.kind) {
      case 'print':
        return event.display
          ? publish('display_data', event.display)
          : publish('stream', { name: 'stdout', text: `${event.lines.join('\n')}\n` });
      // A grader takes anything on stderr for a failure.
      case 'note':
        return publish('display_data', noteDisplay(event.text));
      case 'warning':
        return publish('stream', { name: 'stderr', text: `${event.text}\n` });
      case 'display':
        return publish('display_data', dressed(event.display));
      case 'result':
        this.result = event.display.data['text/plain'];
        return publish('execute_result', { ...event.display, execution_count: this.count });
      case 'progress': {
        const type = this.live ? 'update_display_data' : 'display_data';
        return publish(type, { ...dressed(event.display), transient: (this.live ??= { display_id: this.newId() }) });
      }
      // A terminal ignores updates, and more of the sheet may have come since, so the ending is a display of its own.
      case 'halt':
        if (this.live) publish('update_display_data', { ...BLANK, transient: this.live });
        this.live = undefined;
        return event.display && publish('display_data', dressed(event.display));
      case 'error':
        this.error = errorContent(event);
        return publish('error', this.error);
    }
  }
}

export function errorContent({ name, message, text }: Extract<SessionEvent, { kind: 'error' }>): ErrorContent {
  const traceback = text.split('\n').map((line) => (line.startsWith('error: ') ? `\x1b[1m${line}\x1b[0m` : line));
  return { ename: name, evalue: message, traceback };
}
