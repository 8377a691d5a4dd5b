/**
 * The queue of requests. Shell requests take their turn. Control requests and comms are answered at once, which works in
 * the middle of a run because the machine runs in short slices.
 */
import { messageOf } from '../../src/text/words.js';
import { Comms } from './comms.js';
import { gestureIn } from './controls.js';
import { DebugAdapter } from './debug-adapter.js';
import type { Message } from './messages.js';
import type { Platform, Transport } from './platform.js';
import type { Publish } from './relay.js';
import { Requests, kernelInfo } from './requests.js';

/** Run All sends its cells one by one, and a mistake in the first is found before the last has arrived. */
const STRAGGLER_MS = 50;

/** A slider's run is worth showing although it has been moved on, unless it takes this long. */
const STALE_RUN_MS = 1000;

const NEEDS_CODE = /^(execute|complete|inspect|is_complete)_request$/;
const ON_CONTROL = /^(kernel_info|interrupt|shutdown|debug)_request$/;
const OUT_OF_TURN = /^(comm_(open|msg|close)|debug_request)$/;

const ABORTED = { status: 'error', ename: 'ExecutionAborted', evalue: 'this cell was not run', traceback: [] };

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Gives the content of the reply, if there is one. */
type Handler<M> = (request: M, code: string) => object | void | Promise<object | void>;

export class Kernel<M extends Message> {
  private readonly requests: Requests;
  private readonly comms: Comms;
  private readonly debugAdapter: DebugAdapter;
  private readonly started: Promise<void>;
  private queue: Promise<unknown>;
  /** The execute requests that have arrived and not had their turn, and those of them that an error has cancelled. */
  private readonly waiting = new Set<M>();
  private readonly cancelled = new WeakSet<M>();
  private current: M | undefined;
  private lastArrival = 0;
  private answerPrompt: ((value: string) => void) | undefined;
  private isStopping = false;

  private readonly handlers = new Map<string, Handler<M>>([
    ['kernel_info_request', () => kernelInfo(this.platform)],
    ['execute_request', (request, code) => this.execute(request, code)],
    ['complete_request', ({ content }, code) => this.requests.complete(code, content)],
    ['inspect_request', ({ content }, code) => this.requests.inspect(code, content)],
    ['is_complete_request', (_, code) => this.requests.isComplete(code)],
    ['history_request', ({ content }) => ({ status: 'ok', history: this.requests.history.answer(content) })],
    ['comm_info_request', ({ content }) => this.comms.info(content)],
    ['comm_open', (request) => this.comms.opened(request.content, this.publisherFor(request))],
    ['comm_msg', (request) => this.comms.message(request.content, this.publisherFor(request))],
    ['comm_close', ({ content }) => this.comms.closed(content)],
    ['debug_request', ({ content }) => this.debugAdapter.answer(content)],
    ['interrupt_request', () => (this.interrupt(), { status: 'ok' })],
    ['shutdown_request', ({ content }) => ({ status: 'ok', restart: content.restart === true })],
  ]);

  constructor(
    private readonly transport: Transport<M>,
    private readonly platform: Platform,
  ) {
    const requests = (this.requests = new Requests(platform));
    this.comms = new Comms(() => requests.session, requests.controls);
    this.debugAdapter = new DebugAdapter({
      id: platform.newId(),
      session: () => requests.session,
      isRunning: () => this.current !== undefined,
      publish: (event) => transport.send('iopub', undefined, 'debug_event', event),
    });
    this.started = transport.subscribed.then(() =>
      transport.send('iopub', undefined, 'status', { execution_state: 'starting' }),
    );
    this.queue = this.started;
  }

  receive(channel: 'shell' | 'control' | 'stdin', request: M): void {
    const type = request.header.msg_type;
    if (channel === 'stdin') {
      if (type !== 'input_reply' || typeof request.content.value !== 'string') {
        throw new Error('it is not an input_reply with a value');
      }
      return this.answerPrompt?.(request.content.value);
    }
    const handler = this.handlers.get(type);
    if (!handler || (channel === 'control' && !ON_CONTROL.test(type))) {
      throw new Error(`${JSON.stringify(type.slice(0, 40))} is no request here`);
    }
    if (NEEDS_CODE.test(type) && typeof request.content.code !== 'string') throw new Error(`a ${type} needs its code`);

    const answer = (): Promise<void> => this.answer(channel, request, handler);
    if (type === 'execute_request') {
      this.dropStaleMoves(request);
      this.waiting.add(request);
      this.lastArrival = performance.now();
    }
    if (type === 'shutdown_request') void answer().then(() => this.stop());
    else if (type === 'interrupt_request') void answer();
    else if (channel === 'control' || OUT_OF_TURN.test(type)) void this.started.then(answer);
    else this.queue = this.queue.then(answer);
  }

  interrupt(): void {
    this.requests.interrupt();
  }

  async stop(): Promise<void> {
    if (this.isStopping) return;
    this.isStopping = true;
    this.interrupt();
    // A cell that is writing a file gets the time to finish it.
    await Promise.race([this.queue, sleep(1000)]);
    await this.platform.exit();
  }

  private publisherFor(request: M): Publish {
    return (type, content) => this.transport.send('iopub', request, type, content);
  }

  /** Of the moves of one cell's sliders, only the latest need be run. */
  private dropStaleMoves(request: M): void {
    const gesture = gestureIn(request);
    if (!gesture?.slider) return;
    const { controls } = this.requests;
    controls.note(gesture);
    const isStale = (other: M): boolean => gestureIn(other)?.control === gesture.control;
    for (const each of this.waiting) if (isStale(each)) this.cancelled.add(each);
    const { current } = this;
    if (current && (isStale(current) || controls.runningSliders === gesture.control)) {
      setTimeout(() => this.current === current && this.interrupt(), STALE_RUN_MS);
    }
  }

  private async answer(channel: 'shell' | 'control', request: M, handler: Handler<M>): Promise<void> {
    const { transport } = this;
    const type = request.header.msg_type;
    transport.send('iopub', request, 'status', { execution_state: 'busy' });
    let content: object | void;
    try {
      content = await handler(request, request.content.code as string);
    } catch (thrown) {
      this.platform.log(`a ${type} failed: ${thrown instanceof Error ? thrown.stack : String(thrown)}`);
      content = { status: 'error', ename: 'InternalError', evalue: messageOf(thrown), traceback: [] };
    }
    if (content && type.endsWith('_request')) {
      transport.send(channel, request, type.replace(/request$/, 'reply'), content);
    }
    transport.send('iopub', request, 'status', { execution_state: 'idle' });
    // A front end shows the last status that it heard, whatever that was about.
    if (this.current && OUT_OF_TURN.test(type)) {
      transport.send('iopub', undefined, 'status', { execution_state: 'busy' });
    }
  }

  private async execute(request: M, code: string): Promise<object> {
    const { transport, requests, waiting } = this;
    waiting.delete(request);
    if (this.cancelled.has(request) || this.isStopping) return { ...ABORTED, execution_count: requests.count };
    const ask = (prompt: string): Promise<string> => {
      transport.send('stdin', request, 'input_request', { prompt, password: false });
      return new Promise((resolve) => (this.answerPrompt = resolve));
    };
    this.debugAdapter.sources.notice(code);
    this.current = request;
    const reply = await requests
      .execute(code, request.content, this.publisherFor(request), ask, gestureIn(request))
      .finally(() => (this.current = undefined));
    const { stop_on_error, silent } = request.content;
    if (reply.status === 'error' && stop_on_error !== false && silent !== true && !gestureIn(request)) {
      // Whatever arrives before the reply goes out was sent in ignorance of the error.
      const isQuiet = (): boolean => performance.now() - this.lastArrival >= STRAGGLER_MS;
      for (let rounds = 0; !isQuiet() && rounds < 100; rounds++) await sleep(STRAGGLER_MS / 5);
      for (const each of waiting) if (!gestureIn(each)) this.cancelled.add(each);
    }
    return reply;
  }
}
