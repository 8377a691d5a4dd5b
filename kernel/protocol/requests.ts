/** What the kernel answers to each request on the shell channel. */
import type { KernelMessage } from '@jupyterlab/services';
import type { Session } from '../../src/index.js';
import { Controls, type Order } from './controls.js';
import type { Gesture } from './extension-messages.js';
import { History } from './history.js';
import { PROTOCOL_VERSION, isObject, type Fields } from './messages.js';
import type { Identity, Platform } from './platform.js';
import { Relay, errorContent, type Publish } from './relay.js';

export const kernelInfo = ({ name, version }: Identity): KernelMessage.IInfoReply & Fields => ({
  status: 'ok',
  protocol_version: PROTOCOL_VERSION,
  implementation: name,
  implementation_version: version,
  language_info: {
    name: 'fortran',
    version: 'II',
    mimetype: 'text/x-fortran',
    file_extension: '.f',
    // `fortranfixed` takes a typed CALL for a comment.
    pygments_lexer: 'fortran',
    // The name finds our extension's colours. Without it, the type finds JupyterLab's own.
    codemirror_mode: { name: 'fortran704', mime: 'text/x-fortran' },
  },
  banner: `FORTRAN on an IBM 704 (${name} ${version}). %help lists the commands.`,
  help_links: [],
  debugger: true,
  supported_features: ['debugger'],
});

/** Jupyter counts in code points, and JavaScript in halves of them. */
function offsetOf(code: string, cursor: unknown): number {
  return typeof cursor === 'number' ? Array.from(code).slice(0, Math.max(0, cursor)).join('').length : code.length;
}

const pointsTo = (code: string, offset: number): number => Array.from(code.slice(0, offset)).length;

export class Requests {
  readonly history = new History();
  readonly controls: Controls;
  count = 0;
  private uncounted = 0;
  private loading: Promise<Session> | undefined;
  private running: AbortController | undefined;

  constructor(private readonly platform: Platform) {
    this.controls = new Controls(platform.newId);
  }

  get session(): Promise<Session> {
    return (this.loading ??= this.platform.openSession());
  }

  interrupt(): void {
    this.running?.abort();
  }

  async execute(
    code: string,
    content: Fields,
    publish: Publish,
    ask: (prompt: string) => Promise<string>,
    gesture?: Gesture,
  ): Promise<KernelMessage.IExecuteReplyMsg['content']> {
    const silent = content.silent === true;
    const stored = !silent && content.store_history !== false && !gesture;
    const execution_count = stored ? ++this.count : this.count;
    if (!silent && !gesture) publish('execute_input', { code, execution_count });

    const { signal } = (this.running = new AbortController());
    const session = await this.session;
    const order: Order | undefined = gesture
      ? this.controls.orderFor(session, gesture)
      : { code, name: stored ? `cell ${execution_count}` : this.uncountedName(code, silent) };
    if (!order) {
      this.running = undefined;
      return { status: 'error', execution_count, ename: 'StaleControl', evalue: 'run its cell again', traceback: [] };
    }
    const dressed = this.controls.dresser(session, order);
    const relay = new Relay(silent ? () => undefined : publish, execution_count, this.platform.newId, dressed);
    const finished = session.execute(order.code, {
      name: order.name,
      positions: order.positions,
      isDebugged: !silent && !order.positions,
      // A tool that keeps no history is comparing outputs, and these would differ each time.
      onEvent: (event) => (event.kind !== 'progress' || stored || gesture) && relay.take(event),
      ask: content.allow_stdin === true ? ask : undefined,
    });
    signal.addEventListener('abort', () => session.interrupt());
    if (signal.aborted) session.interrupt();
    await finished;
    this.controls.cellEnded();

    if (stored) this.history.add({ count: execution_count, code, result: relay.result });
    const user_expressions = relay.error ? {} : await this.evaluate(session, content.user_expressions);
    this.running = undefined;
    return relay.error
      ? { status: 'error', execution_count, ...relay.error }
      : { status: 'ok', execution_count, payload: [], user_expressions };
  }

  async complete(code: string, { cursor_pos }: Fields): Promise<KernelMessage.ICompleteReplyMsg['content']> {
    const cursor = offsetOf(code, cursor_pos);
    const { matches, start } = (await this.session).complete(code, cursor);
    const cursor_start = pointsTo(code, start);
    const cursor_end = pointsTo(code, cursor);
    const types = matches.map((match) => ({ ...match, start: cursor_start, end: cursor_end }));
    return {
      status: 'ok',
      matches: matches.map(({ text }) => text),
      cursor_start,
      cursor_end,
      metadata: { _jupyter_types_experimental: types },
    };
  }

  async inspect(code: string, { cursor_pos }: Fields): Promise<object> {
    const found = (await this.session).inspect(code, offsetOf(code, cursor_pos));
    return { status: 'ok', found: found !== undefined, data: {}, metadata: {}, ...found };
  }

  async isComplete(code: string): Promise<KernelMessage.IIsCompleteReplyMsg['content']> {
    const status = (await this.session).completeness(code);
    return status === 'incomplete' ? { status, indent: '' } : { status };
  }

  /** nbval runs a whole notebook uncounted, and expects the messages that were saved with it. */
  private uncountedName(code: string, silent: boolean): string {
    return this.count === 0 && !silent && code.trim() !== '' ? `cell ${++this.uncounted}` : 'an uncounted cell';
  }

  private async evaluate(session: Session, expressions: unknown): Promise<Record<string, never>> {
    const answers: [string, object][] = [];
    for (const [key, expression] of Object.entries(isObject(expressions) ? expressions : {})) {
      for (const event of await session.execute(typeof expression === 'string' ? expression : '', {
        name: 'an expression',
        valueOnly: true,
      })) {
        if (event.kind === 'result') answers.push([key, { status: 'ok', ...event.display }]);
        if (event.kind === 'error') answers.push([key, { status: 'error', ...errorContent(event) }]);
      }
    }
    return Object.fromEntries(answers) as Record<string, never>;
  }
}
