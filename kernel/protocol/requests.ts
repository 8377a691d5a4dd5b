/**
 * Carries out the requests that need the session: execute, complete, inspect and is_complete. `kernel.ts` decides when
 * each request runs, and sends the reply whose content is returned here.
 */
import type { KernelMessage } from '@jupyterlab/services';
import type { Session } from '../../src/index.js';
import { Controls, type CellRun } from './controls.js';
import type { ControlAction } from './extension-messages.js';
import { History } from './history.js';
import { PROTOCOL_VERSION, isObject, type JsonObject } from './messages.js';
import type { KernelIdentity, Platform } from './platform.js';
import { EventRelay, errorContent, type Publish } from './relay.js';

/** The content of a kernel_info_reply. */
export const kernelInfo = ({ name, version }: KernelIdentity): KernelMessage.IInfoReply & JsonObject => ({
  status: 'ok',
  protocol_version: PROTOCOL_VERSION,
  implementation: name,
  implementation_version: version,
  language_info: {
    name: 'fortran',
    version: 'II',
    mimetype: 'text/x-fortran',
    file_extension: '.f',
    // Pygments' `fortranfixed` lexer would take a CALL that starts in column 1 for a comment.
    pygments_lexer: 'fortran',
    // `name` selects our extension's highlighting. If the extension is missing, `mime` selects JupyterLab's own.
    codemirror_mode: { name: 'fortran704', mime: 'text/x-fortran' },
  },
  banner: `FORTRAN on an IBM 704 (${name} ${version}). %help lists the commands.`,
  help_links: [],
  debugger: true,
  supported_features: ['debugger'],
});

/** Converts Jupyter's cursor position, in code points, to a string offset, in UTF-16 code units. */
function toStringOffset(code: string, cursor: unknown): number {
  return typeof cursor === 'number' ? Array.from(code).slice(0, Math.max(0, cursor)).join('').length : code.length;
}

/** Converts a string offset to a cursor position for Jupyter. */
const toCodePoints = (code: string, offset: number): number => Array.from(code.slice(0, offset)).length;

/** Owns the session, and the state that lasts from one request to the next. */
export class Requests {
  readonly history = new History();
  readonly controls: Controls;
  executionCount = 0;
  private uncountedCells = 0;
  private sessionPromise: Promise<Session> | undefined;
  private abortController: AbortController | undefined;

  constructor(private readonly platform: Platform) {
    this.controls = new Controls(platform.newId);
  }

  /** The session is opened on first use, because loading the compiler is slow. */
  get session(): Promise<Session> {
    return (this.sessionPromise ??= this.platform.openSession());
  }

  interrupt(): void {
    this.abortController?.abort();
  }

  /**
   * Runs a cell, publishes its output, and returns the content of the execute_reply. `ask` prompts the user for a line
   * of input. If the request came from a slider or the Start key, `action` decides what runs, and `code` is ignored.
   */
  async execute(
    code: string,
    content: JsonObject,
    publish: Publish,
    ask: (prompt: string) => Promise<string>,
    action?: ControlAction,
  ): Promise<KernelMessage.IExecuteReplyMsg['content']> {
    const silent = content.silent === true;
    const storesHistory = !silent && content.store_history !== false && !action;
    const execution_count = storesHistory ? ++this.executionCount : this.executionCount;
    if (!silent && !action) publish('execute_input', { code, execution_count });

    const { signal } = (this.abortController = new AbortController());
    const session = await this.session;
    const run: CellRun | undefined = action
      ? this.controls.runFor(session, action)
      : { code, name: storesHistory ? `cell ${execution_count}` : this.nameUncountedCell(code, silent) };
    if (!run) {
      this.abortController = undefined;
      return {
        status: 'error',
        execution_count,
        ename: 'StaleControl',
        evalue: 'this control no longer works; run its cell again',
        traceback: [],
      };
    }
    const addControls = this.controls.createDecorator(session, run);
    const relay = new EventRelay(silent ? () => undefined : publish, execution_count, this.platform.newId, addControls);
    // Tools that compare outputs run cells without storing history. They get no progress, which differs from run to run.
    const showsProgress = storesHistory || action !== undefined;
    const finished = session.execute(run.code, {
      name: run.name,
      sliderValues: run.sliderValues,
      isDebugged: !silent && !run.sliderValues,
      onEvent: (event) => {
        if (event.kind !== 'progress' || showsProgress) relay.publishEvent(event);
      },
      ask: content.allow_stdin === true ? ask : undefined,
    });
    signal.addEventListener('abort', () => session.interrupt());
    // An interrupt may have arrived while the session was being opened.
    if (signal.aborted) session.interrupt();
    await finished;
    this.controls.cellEnded();

    if (storesHistory) this.history.add({ count: execution_count, code, result: relay.result });
    const user_expressions = relay.error ? {} : await this.evaluateUserExpressions(session, content.user_expressions);
    this.abortController = undefined;
    return relay.error
      ? { status: 'error', execution_count, ...relay.error }
      : { status: 'ok', execution_count, payload: [], user_expressions };
  }

  async complete(code: string, { cursor_pos }: JsonObject): Promise<KernelMessage.ICompleteReplyMsg['content']> {
    const cursor = toStringOffset(code, cursor_pos);
    const { matches, start } = (await this.session).complete(code, cursor);
    const cursor_start = toCodePoints(code, start);
    const cursor_end = toCodePoints(code, cursor);
    const types = matches.map((match) => ({ ...match, start: cursor_start, end: cursor_end }));
    return {
      status: 'ok',
      matches: matches.map(({ text }) => text),
      cursor_start,
      cursor_end,
      metadata: { _jupyter_types_experimental: types },
    };
  }

  async inspect(code: string, { cursor_pos }: JsonObject): Promise<object> {
    const found = (await this.session).inspect(code, toStringOffset(code, cursor_pos));
    return { status: 'ok', found: found !== undefined, data: {}, metadata: {}, ...found };
  }

  async isComplete(code: string): Promise<KernelMessage.IIsCompleteReplyMsg['content']> {
    const status = (await this.session).completeness(code);
    return status === 'incomplete' ? { status, indent: '' } : { status };
  }

  /**
   * Chooses what diagnostics call a cell that has no execution count. The testing tool nbval runs a whole notebook that
   * way, and expects the saved outputs, which say `cell 1`, `cell 2` and so on. So such cells are numbered, as long as
   * no cell has had an execution count.
   */
  private nameUncountedCell(code: string, silent: boolean): string {
    return this.executionCount === 0 && !silent && code.trim() !== ''
      ? `cell ${++this.uncountedCells}`
      : 'an uncounted cell';
  }

  /** Evaluates the `user_expressions` of an execute_request, and returns the field of that name for the reply. */
  private async evaluateUserExpressions(session: Session, expressions: unknown): Promise<Record<string, never>> {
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
