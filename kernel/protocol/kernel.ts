/**
 * The queue of requests. Shell requests take their turn; control requests are answered at once, which works in the middle
 * of a run because the machine runs in short slices.
 */
import { messageOf } from '../../src/text/words.js';
import type { Message } from './messages.js';
import type { Platform, Transport } from './platform.js';
import { Requests, kernelInfo } from './requests.js';

/** Run All sends its cells one by one, and a mistake in the first is found before the last has arrived. */
const STRAGGLER_MS = 50;

const NEEDS_CODE = /^(execute|complete|inspect|is_complete)_request$/;
const ON_CONTROL = /^(kernel_info|interrupt|shutdown)_request$/;

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Gives the content of the reply, if there is one. */
type Handler<M> = (request: M, code: string) => object | undefined | Promise<object>;

export class Kernel<M extends Message> {
  private readonly requests: Requests;
  private queue: Promise<unknown>;
  /** The execute requests that have arrived and not had their turn, and those of them that an error has cancelled. */
  private readonly waiting = new Set<M>();
  private readonly cancelled = new WeakSet<M>();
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
    ['comm_info_request', () => ({ status: 'ok', comms: {} })],
    ['comm_open', (request) => void this.refuseComm(request)],
    ['comm_msg', () => undefined],
    ['comm_close', () => undefined],
    ['interrupt_request', () => (this.interrupt(), { status: 'ok' })],
    ['shutdown_request', ({ content }) => ({ status: 'ok', restart: content.restart === true })],
  ]);

  constructor(
    private readonly transport: Transport<M>,
    private readonly platform: Platform,
  ) {
    this.requests = new Requests(platform);
    this.queue = transport.subscribed;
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
      this.waiting.add(request);
      this.lastArrival = performance.now();
    }
    if (type === 'shutdown_request') void answer().then(() => this.stop());
    else if (type === 'interrupt_request') void answer();
    else if (channel === 'control') void this.transport.subscribed.then(answer);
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

  private refuseComm(request: M): void {
    this.transport.send('iopub', request, 'comm_close', { comm_id: request.content.comm_id, data: {} });
  }

  private async answer(channel: 'shell' | 'control', request: M, handler: Handler<M>): Promise<void> {
    const { transport } = this;
    const type = request.header.msg_type;
    transport.send('iopub', request, 'status', { execution_state: 'busy' });
    let content: object | undefined;
    try {
      content = await handler(request, request.content.code as string);
    } catch (thrown) {
      this.platform.log(`a ${type} failed: ${thrown instanceof Error ? thrown.stack : String(thrown)}`);
      content = { status: 'error', ename: 'InternalError', evalue: messageOf(thrown), traceback: [] };
    }
    if (content) transport.send(channel, request, type.replace(/_request$/, '_reply'), content);
    transport.send('iopub', request, 'status', { execution_state: 'idle' });
  }

  private async execute(request: M, code: string): Promise<object> {
    const { transport, requests, waiting } = this;
    waiting.delete(request);
    if (this.cancelled.has(request) || this.isStopping) return { status: 'aborted', execution_count: requests.count };
    const ask = (prompt: string): Promise<string> => {
      transport.send('stdin', request, 'input_request', { prompt, password: false });
      return new Promise((resolve) => (this.answerPrompt = resolve));
    };
    const reply = await requests.execute(
      code,
      request.content,
      (type, content) => transport.send('iopub', request, type, content),
      ask,
    );
    if (reply.status === 'error' && request.content.stop_on_error !== false && request.content.silent !== true) {
      // Whatever arrives before the reply goes out was sent in ignorance of the error.
      const isQuiet = (): boolean => performance.now() - this.lastArrival >= STRAGGLER_MS;
      for (let rounds = 0; !isQuiet() && rounds < 100; rounds++) await sleep(STRAGGLER_MS / 5);
      for (const each of waiting) this.cancelled.add(each);
    }
    return reply;
  }
}
