/**
 * Lets JupyterLab's debugger drive the session's debugger. JupyterLab sends requests of the Debug Adapter Protocol
 * (DAP) inside debug_request messages, and adds a few of its own: debugInfo, dumpCell and inspectVariables. The adapter
 * reports the 704 as a single thread.
 */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Module } from '../../src/compiler/module.js';
import type { Session } from '../../src/index.js';
import type { DebuggerStop, StepCommand } from '../../src/runtime/debug/debugger.js';
import type { PausedProgram } from '../../src/runtime/debug/paused-program.js';
import type { VariableNode } from '../../src/runtime/debug/variable-tree.js';
import { renderDiagnostic, type Diagnostic } from '../../src/text/diagnostic.js';
import { normalizeText } from '../../src/text/reading.js';
import { lineAt } from '../../src/text/source.js';
import { messageOf } from '../../src/text/words.js';
import { BoundedMap } from './bounded-map.js';
import { DebugSources } from './debug-sources.js';
import { isObject, type JsonObject } from './messages.js';

const THREAD_ID = 1;
/** DAP's `variablesReference` for a value that cannot be expanded. */
const NO_CHILDREN = 0;
/** The id of the one exception filter, which stops the program at a run-time error. */
const ERROR_FILTER = 'errors';

const MAX_FRAMES = 1000;
const MAX_VARIABLE_REFERENCES = 20_000;

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  exceptionBreakpointFilters: [{ filter: ERROR_FILTER, label: 'Run-time errors', description: 'Run-time errors' }],
};

/** What the adapter needs from the kernel. */
export interface Debuggee {
  /** Differs for each kernel that is started. */
  readonly id: string;
  readonly getSession: () => Promise<Session>;
  /** Whether a cell is running. */
  readonly isRunning: () => boolean;
  /** Sends a DAP event to the front end. */
  readonly publish: (event: object) => void;
}

/** Takes the arguments of a request, and returns the body of the response. Throws if the request fails. */
type CommandHandler = (fields: JsonObject) => unknown;

function fail(message: string): never {
  throw new Error(message);
}

const requireSourcePath = ({ source }: JsonObject): string =>
  isObject(source) && typeof source.path === 'string' ? source.path : fail('the request names no source');

const asArray = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Returns the text to show for a failed request. A FORTRAN error is rendered in full, with its help. */
function describeError(thrown: unknown): string {
  const { diagnostic, errors } = thrown as { diagnostic?: Diagnostic; errors?: Diagnostic[] };
  const cause = diagnostic ?? errors?.at(0);
  return cause ? renderDiagnostic(cause) : messageOf(thrown);
}

/** Answers DAP requests, and sends a DAP event whenever the program stops or continues. */
export class DebugAdapter {
  readonly sources: DebugSources;
  /**
   * Set only while a debugger is attached. Every notebook that opens sends debugInfo, and that request should not load
   * the compiler.
   */
  private session: Session | undefined;
  /** The breakpoints of each cell, by its path. A page that is reloaded gets them back through debugInfo. */
  private readonly breakpoints = new Map<string, { code: string; lines: readonly number[] }>();
  /**
   * The last number used for a message, a stack frame or a variable reference. No number is used twice, because
   * JupyterLab fetches a frame or a variable again only if its number is new.
   */
  private lastId = 0;
  /** The compiled main program or subprogram that each stack frame is in, by frame id. */
  private readonly frameModules = new BoundedMap<number, Module>(MAX_FRAMES);
  /** For each expandable variable or scope, a function that lists its children. */
  private readonly childrenByReference = new BoundedMap<number, () => VariableNode[]>(MAX_VARIABLE_REFERENCES);
  private queue: Promise<unknown> = Promise.resolve();

  private readonly commands: ReadonlyMap<string, CommandHandler> = new Map(
    Object.entries<CommandHandler>({
      debugInfo: () => this.debugInfo(),
      initialize: () => CAPABILITIES,
      attach: () => this.attach(),
      configurationDone: () => ({}),
      disconnect: () => this.disconnect(),
      dumpCell: ({ code }) => ({
        sourcePath: this.sources.add(typeof code === 'string' ? code : fail('there is no code')),
      }),
      source: (fields) => ({
        content: this.codeAt(requireSourcePath(fields)) ?? fail('there is no such source'),
        mimeType: 'text/x-fortran',
      }),
      modules: () => ({ modules: [], totalModules: 0 }),
      threads: () => ({ threads: [{ id: THREAD_ID, name: 'IBM 704' }] }),
      setBreakpoints: (fields) => this.setBreakpoints(requireSourcePath(fields), fields),
      setExceptionBreakpoints: ({ filters }) => {
        if (this.session) this.session.debugger.stopsAtErrors = asArray(filters).includes(ERROR_FILTER);
      },
      pause: () => {
        if (this.debuggee.isRunning()) this.session?.debugger.requestPause();
      },
      continue: () => {
        this.resume('continue');
        return { allThreadsContinued: true };
      },
      next: () => this.resume('next'),
      stepIn: () => this.resume('in'),
      stepOut: () => this.resume('out'),
      stackTrace: () => this.stackTrace(),
      scopes: ({ frameId }) => this.scopes(frameId),
      variables: ({ variablesReference }) => ({
        variables: this.toDapVariables(this.childrenByReference.get(Number(variablesReference))?.()),
      }),
      inspectVariables: () => ({ variables: this.toDapVariables(this.session?.variableNodes()) }),
      evaluate: (fields) => this.evaluate(fields),
    }),
  );

  constructor(private readonly debuggee: Debuggee) {
    this.sources = new DebugSources(debuggee.id);
  }

  /**
   * Returns the content of a debug_reply. Requests are handled one at a time, because evaluating an expression runs
   * code on the emulated machine.
   */
  answer({ seq, command, arguments: fields }: JsonObject): Promise<Dap.Response> {
    const responseFields = { type: 'response', seq: ++this.lastId, request_seq: Number(seq), command: String(command) };
    const handler =
      this.commands.get(responseFields.command) ?? (() => fail(`${responseFields.command} is not supported`));
    const response = this.queue
      .then(() => handler(isObject(fields) ? fields : {}))
      .then(
        (body) => ({ ...responseFields, success: true, body: body ?? {} }),
        (thrown: unknown) => ({ ...responseFields, success: false, message: describeError(thrown), body: {} }),
      );
    this.queue = response;
    return response;
  }

  private get pausedProgram(): PausedProgram | undefined {
    return this.session?.debugger.stop?.paused;
  }

  /** Returns the text of a cell. One that has breakpoints is kept even after `sources` has dropped it. */
  private codeAt(path: string): string | undefined {
    return this.breakpoints.get(path)?.code ?? this.sources.codeAt(path);
  }

  private publishEvent(event: string, body: object = {}): void {
    this.debuggee.publish({ type: 'event', seq: ++this.lastId, event, body });
  }

  private debugInfo(): object {
    return {
      ...this.sources.pathScheme,
      isStarted: this.session !== undefined,
      breakpoints: [...this.breakpoints].map(([source, { lines }]) => ({
        source,
        breakpoints: lines.map((line) => ({ line })),
      })),
      stoppedThreads: this.pausedProgram ? [THREAD_ID] : [],
      richRendering: false,
      exceptionPaths: [],
      copyToGlobals: false,
    };
  }

  private async attach(): Promise<void> {
    this.session = await this.debuggee.getSession();
    this.session.debugger.attach((stop: DebuggerStop | undefined) => {
      if (!stop) this.publishEvent('continued', { threadId: THREAD_ID, allThreadsContinued: true });
      else {
        this.publishEvent('stopped', {
          reason: stop.reason,
          text: stop.text,
          threadId: THREAD_ID,
          allThreadsStopped: true,
        });
      }
    });
    this.publishEvent('initialized');
  }

  private disconnect(): void {
    if (!this.session) return;
    this.session.debugger.detach();
    this.session = undefined;
    for (const map of [this.breakpoints, this.frameModules, this.childrenByReference]) map.clear();
    this.publishEvent('terminated');
  }

  /**
   * Replaces the breakpoints of one cell. A breakpoint on a comment or a declaration moves to the next executable
   * statement, and one that cannot be placed is reported as unverified.
   */
  private setBreakpoints(path: string, { breakpoints }: JsonObject): Dap.SetBreakpointsResponse['body'] {
    const requestedLines = asArray(breakpoints).map((each) => (isObject(each) ? Number(each.line) : NaN));
    const session = this.session;
    const code = this.codeAt(path);
    const text = normalizeText(code ?? '');
    const actualLines = session && requestedLines.length > 0 ? session.breakableLines(text, requestedLines) : [];
    const lines = requestedLines.map((line, at) => actualLines.at(at) ?? line);
    session?.debugger.setLines(text, lines);
    if (session && code !== undefined && lines.length > 0) {
      this.breakpoints.set(path, { code, lines: [...new Set(lines)] });
    } else this.breakpoints.delete(path);
    return {
      breakpoints: lines.map((line, at) => ({ verified: actualLines.at(at) !== undefined, line, source: { path } })),
    };
  }

  private resume(step: StepCommand): void {
    if (!this.pausedProgram) fail('the program is not stopped');
    this.session?.debugger.resume(step);
  }

  private stackTrace(): Dap.StackTraceResponse['body'] {
    const stackFrames = (this.pausedProgram?.frames ?? []).flatMap(({ module, section: { span } }) => {
      if (!span) return [];
      this.frameModules.set(++this.lastId, module);
      const { number, start } = lineAt(span);
      return {
        id: this.lastId,
        name: module.kind === 'procedure' ? module.title : 'main program',
        source: { name: span.source.name, path: this.sources.pathOf(span.source.text) },
        line: number,
        column: span.start - start + 1,
      };
    });
    return { stackFrames, totalFrames: stackFrames.length };
  }

  private scopes(frameId: unknown): Dap.ScopesResponse['body'] {
    const module = this.frameModules.get(Number(frameId));
    const scopes = this.toDapVariables(module && this.pausedProgram?.scopes(module));
    return { scopes: scopes.map(({ name, variablesReference }) => ({ name, variablesReference, expensive: false })) };
  }

  /**
   * Converts variables to DAP's form, and registers those that can be expanded. The results have no `type`, because
   * JupyterLab would then show the type in place of the value, or round the value.
   */
  private toDapVariables(nodes: readonly VariableNode[] = []): Dap.Variable[] {
    return nodes.map(({ name, value, children }) => {
      if (children) this.childrenByReference.set(++this.lastId, children);
      return { name, value, evaluateName: name, variablesReference: children ? this.lastId : NO_CHILDREN };
    });
  }

  private async evaluate({ expression, frameId, context }: JsonObject): Promise<Dap.EvaluateResponse['body']> {
    const pausedProgram = this.pausedProgram ?? fail('the program is not stopped');
    const module = this.frameModules.get(Number(frameId)) ?? pausedProgram.frames.at(0)?.module;
    try {
      const [{ value, variablesReference }] = this.toDapVariables([
        await pausedProgram.evaluate(String(expression), module),
      ]);
      return { result: value, variablesReference };
    } catch (thrown) {
      // JupyterLab's debug console does not show the message of a failed request, so send the error as the result.
      if (context === 'repl') return { result: describeError(thrown), variablesReference: NO_CHILDREN };
      throw thrown;
    }
  }
}
