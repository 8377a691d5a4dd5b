/** The Debug Adapter Protocol as JupyterLab speaks it, over a session's debugger. The 704 is thread 1. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Module } from '../../src/compiler/module.js';
import type { Session } from '../../src/index.js';
import type { Move, DebuggerStop } from '../../src/runtime/debug/debugger.js';
import type { VariableNode } from '../../src/runtime/debug/variable-tree.js';
import type { Pause } from '../../src/runtime/debug/paused-program.js';
import { renderDiagnostic, type Diagnostic } from '../../src/text/diagnostic.js';
import { normalizeText } from '../../src/text/reading.js';
import { lineAt } from '../../src/text/source.js';
import { messageOf } from '../../src/text/words.js';
import { DebugSources } from './debug-sources.js';
import { isObject, type Fields } from './messages.js';
import { Recent } from './recent.js';

const THREAD = 1;
const ERRORS = 'errors';

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  exceptionBreakpointFilters: [{ filter: ERRORS, label: 'Run-time errors', description: 'Run-time errors' }],
};

/** What the adapter needs of its kernel. */
export interface Debuggee {
  readonly id: string;
  readonly session: () => Promise<Session>;
  readonly isRunning: () => boolean;
  readonly publish: (event: object) => void;
}

/** Gives the body of the response, or throws why there is none. */
type Command = (fields: Fields) => unknown;

function fail(message: string): never {
  throw new Error(message);
}

const pathIn = ({ source }: Fields): string =>
  isObject(source) && typeof source.path === 'string' ? source.path : fail('the request names no source');

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function whyNot(thrown: unknown): string {
  const { diagnostic, errors } = thrown as { diagnostic?: Diagnostic; errors?: Diagnostic[] };
  const cause = diagnostic ?? errors?.at(0);
  return cause ? renderDiagnostic(cause) : messageOf(thrown);
}

export class DebugAdapter {
  readonly sources: DebugSources;
  /** Only while attached. Every notebook that opens asks for debugInfo, and that should not load the compiler. */
  private session: Session | undefined;
  /** By path. They are kept here for a page that is reloaded. */
  private readonly breakpoints = new Map<string, { code: string; lines: readonly number[] }>();
  /** JupyterLab looks again only at what has a new number, so none is used twice. */
  private lastNumber = 0;
  private readonly frames = new Recent<number, Module>(1000);
  private readonly parts = new Recent<number, () => VariableNode[]>(20_000);
  private queue: Promise<unknown> = Promise.resolve();

  private readonly commands: ReadonlyMap<string, Command> = new Map(
    Object.entries<Command>({
      debugInfo: () => this.info(),
      initialize: () => CAPABILITIES,
      attach: () => this.attach(),
      configurationDone: () => ({}),
      disconnect: () => this.disconnect(),
      dumpCell: ({ code }) => ({
        sourcePath: this.sources.add(typeof code === 'string' ? code : fail('there is no code')),
      }),
      source: (fields) => ({
        content: this.codeAt(pathIn(fields)) ?? fail('there is no such source'),
        mimeType: 'text/x-fortran',
      }),
      modules: () => ({ modules: [], totalModules: 0 }),
      threads: () => ({ threads: [{ id: THREAD, name: 'IBM 704' }] }),
      setBreakpoints: (fields) => this.setBreakpoints(pathIn(fields), fields),
      setExceptionBreakpoints: ({ filters }) => {
        if (this.session) this.session.debugger.stopsAtErrors = listOf(filters).includes(ERRORS);
      },
      pause: () => void (this.debuggee.isRunning() && this.session?.debugger.requestPause()),
      continue: () => (this.go('continue'), { allThreadsContinued: true }),
      next: () => this.go('next'),
      stepIn: () => this.go('in'),
      stepOut: () => this.go('out'),
      stackTrace: () => this.stackTrace(),
      scopes: ({ frameId }) => this.scopes(frameId),
      variables: ({ variablesReference }) => ({
        variables: this.variables(this.parts.get(Number(variablesReference))?.()),
      }),
      inspectVariables: () => ({ variables: this.variables(this.session?.items()) }),
      evaluate: (fields) => this.evaluate(fields),
    }),
  );

  constructor(private readonly debuggee: Debuggee) {
    this.sources = new DebugSources(debuggee.id);
  }

  /** The content of a debug_reply. Requests take turns, since an expression borrows the machine. */
  answer({ seq, command, arguments: fields }: Fields): Promise<Dap.Response> {
    const head = { type: 'response', seq: ++this.lastNumber, request_seq: Number(seq), command: String(command) };
    const perform = this.commands.get(head.command) ?? (() => fail(`${head.command} is not supported`));
    return (this.queue = this.queue
      .then(() => perform(isObject(fields) ? fields : {}))
      .then(
        (body) => ({ ...head, success: true, body: body ?? {} }),
        (thrown: unknown) => ({ ...head, success: false, message: whyNot(thrown), body: {} }),
      ));
  }

  private get pause(): Pause | undefined {
    return this.session?.debugger.stop?.pause;
  }

  private codeAt(path: string): string | undefined {
    return this.breakpoints.get(path)?.code ?? this.sources.codeAt(path);
  }

  private announce(event: string, body: object = {}): void {
    this.debuggee.publish({ type: 'event', seq: ++this.lastNumber, event, body });
  }

  private info(): object {
    return {
      ...this.sources.recipe,
      isStarted: this.session !== undefined,
      breakpoints: [...this.breakpoints].map(([source, { lines }]) => ({
        source,
        breakpoints: lines.map((line) => ({ line })),
      })),
      stoppedThreads: this.pause ? [THREAD] : [],
      richRendering: false,
      exceptionPaths: [],
      copyToGlobals: false,
    };
  }

  private async attach(): Promise<void> {
    this.session = await this.debuggee.session();
    this.session.debugger.attach((stop: DebuggerStop | undefined) => {
      if (!stop) this.announce('continued', { threadId: THREAD, allThreadsContinued: true });
      else {
        this.announce('stopped', { reason: stop.reason, text: stop.text, threadId: THREAD, allThreadsStopped: true });
      }
    });
    this.announce('initialized');
  }

  private disconnect(): void {
    if (!this.session) return;
    this.session.debugger.detach();
    this.session = undefined;
    for (const stale of [this.breakpoints, this.frames, this.parts]) stale.clear();
    this.announce('terminated');
  }

  private setBreakpoints(path: string, { breakpoints }: Fields): Dap.SetBreakpointsResponse['body'] {
    const wanted = listOf(breakpoints).map((each) => (isObject(each) ? Number(each.line) : NaN));
    const session = this.session;
    const code = this.codeAt(path);
    const text = normalizeText(code ?? '');
    const placed = session && wanted.length > 0 ? session.breakableLines(text, wanted) : [];
    const lines = wanted.map((line, at) => placed.at(at) ?? line);
    session?.debugger.setLines(text, lines);
    if (session && code !== undefined && lines.length > 0) {
      this.breakpoints.set(path, { code, lines: [...new Set(lines)] });
    } else this.breakpoints.delete(path);
    return {
      breakpoints: lines.map((line, at) => ({ verified: placed.at(at) !== undefined, line, source: { path } })),
    };
  }

  private go(move: Move): void {
    if (!this.pause) fail('the program is not stopped');
    this.session?.debugger.go(move);
  }

  private stackTrace(): Dap.StackTraceResponse['body'] {
    const stackFrames = (this.pause?.frames ?? []).flatMap(({ module, section: { span } }) => {
      if (!span) return [];
      this.frames.set(++this.lastNumber, module);
      const { number, start } = lineAt(span);
      return {
        id: this.lastNumber,
        name: module.kind === 'procedure' ? module.title : 'main program',
        source: { name: span.source.name, path: this.sources.pathOf(span.source.text) },
        line: number,
        column: span.start - start + 1,
      };
    });
    return { stackFrames, totalFrames: stackFrames.length };
  }

  private scopes(frameId: unknown): Dap.ScopesResponse['body'] {
    const module = this.frames.get(Number(frameId));
    const scopes = this.variables(module && this.pause?.scopes(module));
    return { scopes: scopes.map(({ name, variablesReference }) => ({ name, variablesReference, expensive: false })) };
  }

  /** They have no `type`, since JupyterLab would show that in place of the value, or else round the value. */
  private variables(items: readonly VariableNode[] = []): Dap.Variable[] {
    return items.map(({ name, value, parts }) => {
      if (parts) this.parts.set(++this.lastNumber, parts);
      return { name, value, evaluateName: name, variablesReference: parts ? this.lastNumber : 0 };
    });
  }

  private async evaluate({ expression, frameId, context }: Fields): Promise<Dap.EvaluateResponse['body']> {
    const pause = this.pause ?? fail('the program is not stopped');
    const module = this.frames.get(Number(frameId)) ?? pause.frames.at(0)?.module;
    try {
      const [{ value, variablesReference }] = this.variables([await pause.evaluate(String(expression), module)]);
      return { result: value, variablesReference };
    } catch (thrown) {
      // JupyterLab's console would not show the message of a failure.
      if (context === 'repl') return { result: whyNot(thrown), variablesReference: 0 };
      throw thrown;
    }
  }
}
