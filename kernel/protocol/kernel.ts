/**
 * Dispatches Jupyter's requests. The kernel takes them from a transport (ZeroMQ sockets, or a Web Worker's messages),
 * decides when each one runs, and sends the reply and the busy and idle statuses.
 *
 * Requests on the shell channel run one at a time, in order. Requests on the control channel, comm messages and debug
 * requests skip the queue. They can be answered while a cell runs, because the emulator yields to the event loop every
 * few milliseconds.
 */
import { messageOf } from '../../src/text/words.js';
import { Comms } from './comms.js';
import { controlActionOf } from './controls.js';
import { DebugAdapter } from './debug-adapter.js';
import type { Message } from './messages.js';
import type { Platform, Transport } from './platform.js';
import type { Publish } from './relay.js';
import { Requests, kernelInfo } from './requests.js';

/**
 * After a cell fails, the kernel waits until no cell has arrived for this long, and then cancels the queued cells. Run
 * All sends its cells one by one, and the first may fail before the last has arrived.
 */
const QUIET_PERIOD_MS = 50;
const QUIET_POLL_MS = 10;
/** If cells keep arriving, the wait ends after this many polls, which is about a second. */
const MAX_QUIET_POLLS = 100;

/** When a slider moves during a run of its cell, that run gets this long to finish before it is interrupted. */
const STALE_RUN_GRACE_MS = 1000;

const SHUTDOWN_GRACE_MS = 1000;

const NEEDS_CODE = /^(execute|complete|inspect|is_complete)_request$/;
const ALLOWED_ON_CONTROL_CHANNEL = /^(kernel_info|interrupt|shutdown|debug)_request$/;
const SKIPS_QUEUE = /^(comm_(open|msg|close)|debug_request)$/;

const ABORTED_REPLY = { status: 'error', ename: 'ExecutionAborted', evalue: 'this cell was not run', traceback: [] };

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Handles one type of message, and returns the content of the reply, if there is one. */
type Handler<M> = (request: M, code: string) => object | void | Promise<object | void>;

/** One kernel. `M` is the transport's own type of message, which is handed back to it with each reply. */
export class Kernel<M extends Message> {
  private readonly requests: Requests;
  private readonly comms: Comms;
  private readonly debugAdapter: DebugAdapter;
  /** Resolves once a client is listening and the `starting` status has been sent. */
  private readonly started: Promise<void>;
  private queue: Promise<unknown>;
  /** The execute requests that are still in the queue. */
  private readonly waiting = new Set<M>();
  /** The queued requests that will not be run, because an earlier cell failed or a slider has moved again. */
  private readonly cancelled = new WeakSet<M>();
  private runningRequest: M | undefined;
  private lastArrivalTime = 0;
  /** Passes the user's input_reply to the cell that is waiting for it. */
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
    ['comm_open', (request) => this.comms.handleOpen(request.content, this.publisherFor(request))],
    ['comm_msg', (request) => this.comms.handleMessage(request.content, this.publisherFor(request))],
    ['comm_close', ({ content }) => this.comms.handleClose(content)],
    ['debug_request', ({ content }) => this.debugAdapter.answer(content)],
    [
      'interrupt_request',
      () => {
        this.interrupt();
        return { status: 'ok' };
      },
    ],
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
      getSession: () => requests.session,
      isRunning: () => this.runningRequest !== undefined,
      publish: (event) => transport.send('iopub', undefined, 'debug_event', event),
    });
    this.started = transport.subscribed.then(() =>
      transport.send('iopub', undefined, 'status', { execution_state: 'starting' }),
    );
    this.queue = this.started;
  }

  /** Accepts a message from the transport. Throws the reason if the message is malformed or not supported. */
  receive(channel: 'shell' | 'control' | 'stdin', request: M): void {
    const type = request.header.msg_type;
    if (channel === 'stdin') {
      if (type !== 'input_reply' || typeof request.content.value !== 'string') {
        throw new Error('it is not an input_reply with a value');
      }
      this.answerPrompt?.(request.content.value);
      return;
    }
    const handler = this.handlers.get(type);
    if (!handler || (channel === 'control' && !ALLOWED_ON_CONTROL_CHANNEL.test(type))) {
      throw new Error(`${JSON.stringify(type.slice(0, 40))} is not a request that this channel accepts`);
    }
    if (NEEDS_CODE.test(type) && typeof request.content.code !== 'string') throw new Error(`the ${type} has no code`);

    const answer = (): Promise<void> => this.answer(channel, request, handler);
    if (type === 'execute_request') {
      this.cancelStaleSliderMoves(request);
      this.waiting.add(request);
      this.lastArrivalTime = performance.now();
    }
    // A shutdown or an interrupt does not even wait for a client to be listening.
    if (type === 'shutdown_request') void answer().then(() => this.stop());
    else if (type === 'interrupt_request') void answer();
    else if (channel === 'control' || SKIPS_QUEUE.test(type)) void this.started.then(answer);
    else this.queue = this.queue.then(answer);
  }

  interrupt(): void {
    this.requests.interrupt();
  }

  /** Interrupts the running cell, and ends the kernel. */
  async stop(): Promise<void> {
    if (this.isStopping) return;
    this.isStopping = true;
    this.interrupt();
    // Give a cell that is writing a file the time to finish.
    await Promise.race([this.queue, sleep(SHUTDOWN_GRACE_MS)]);
    await this.platform.exit();
  }

  private publisherFor(request: M): Publish {
    return (type, content) => this.transport.send('iopub', request, type, content);
  }

  /** If the request is a slider move, cancels the earlier moves of the same cell's sliders. Only the latest matters. */
  private cancelStaleSliderMoves(request: M): void {
    const action = controlActionOf(request);
    if (!action?.slider) return;
    const { controls } = this.requests;
    controls.recordSliderValue(action);
    const isStale = (other: M): boolean => controlActionOf(other)?.control === action.control;
    for (const each of this.waiting) if (isStale(each)) this.cancelled.add(each);
    const { runningRequest } = this;
    // The running request is out of date if it is an earlier move, or the ordinary run that showed these sliders.
    if (runningRequest && (isStale(runningRequest) || controls.runningSlidersId === action.control)) {
      setTimeout(() => {
        if (this.runningRequest === runningRequest) this.interrupt();
      }, STALE_RUN_GRACE_MS);
    }
  }

  /** Runs a handler, and sends its reply between a busy status and an idle one. */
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
    // A front end shows the last status that it received, whichever request that was for. A cell is still running, so
    // undo the idle status that was just sent.
    if (this.runningRequest && SKIPS_QUEUE.test(type)) {
      transport.send('iopub', undefined, 'status', { execution_state: 'busy' });
    }
  }

  /** Runs a cell. If the cell fails, cancels the cells queued behind it, unless the request says otherwise. */
  private async execute(request: M, code: string): Promise<object> {
    const { transport, requests, waiting } = this;
    waiting.delete(request);
    if (this.cancelled.has(request) || this.isStopping) {
      return { ...ABORTED_REPLY, execution_count: requests.executionCount };
    }
    const ask = (prompt: string): Promise<string> => {
      transport.send('stdin', request, 'input_request', { prompt, password: false });
      return new Promise((resolve) => (this.answerPrompt = resolve));
    };
    this.debugAdapter.sources.recordCell(code);
    this.runningRequest = request;
    const reply = await requests
      .execute(code, request.content, this.publisherFor(request), ask, controlActionOf(request))
      .finally(() => (this.runningRequest = undefined));
    const { stop_on_error, silent } = request.content;
    if (reply.status === 'error' && stop_on_error !== false && silent !== true && !controlActionOf(request)) {
      // A cell that arrives before this reply is sent was submitted without knowing of the error, so cancel it too.
      const isQuiet = (): boolean => performance.now() - this.lastArrivalTime >= QUIET_PERIOD_MS;
      for (let polls = 0; !isQuiet() && polls < MAX_QUIET_POLLS; polls++) await sleep(QUIET_POLL_MS);
      // A slider move or a press of Start does not depend on the failed cell, and still runs.
      for (const each of waiting) if (!controlActionOf(each)) this.cancelled.add(each);
    }
    return reply;
  }
}
