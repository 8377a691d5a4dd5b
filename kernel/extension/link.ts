/** The way from an editor or an output to its notebook's kernel. */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ISessionContext } from '@jupyterlab/apputils';
import { KernelMessage, type Kernel } from '@jupyterlab/services';
import { UUID } from '@lumino/coreutils';
import { Signal } from '@lumino/signaling';
import {
  KERNEL_NAME,
  type CommAnswers,
  type ControlsState,
  type ControlAction,
  type CommQuestion,
} from '../protocol/extension-messages.js';

/** Run All ends many cells in a row. */
const SETTLE_MS = 50;

export type LinkAt = (node: Node) => Link | undefined;

export class Link {
  /** A cell has ended, or the kernel has come or gone. */
  readonly changed = new Signal<this, void>(this);
  private comm: { readonly id: string; readonly kernel: Kernel.IKernelConnection } | undefined;
  private asking: Promise<ControlsState | undefined> | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly context: ISessionContext) {
    let wasUp = this.kernel !== undefined;
    const onStatus = (): void => {
      if (wasUp === (this.kernel !== undefined)) return;
      wasUp = !wasUp;
      this.comm = undefined;
      this.announce();
    };
    context.statusChanged.connect(onStatus);
    context.connectionStatusChanged.connect(onStatus);
    context.kernelChanged.connect(() => (onStatus(), this.announce()));
    context.iopubMessage.connect((_, message) => {
      const isIdle = KernelMessage.isStatusMsg(message) && message.content.execution_state === 'idle';
      if (isIdle && 'msg_type' in message.parent_header && message.parent_header.msg_type === 'execute_request') {
        this.announce();
      }
    });
  }

  /** Undefined unless it can be spoken to. */
  get kernel(): Kernel.IKernelConnection | undefined {
    const kernel = this.context.session?.kernel;
    const isUp = kernel?.connectionStatus === 'connected' && !/restarting|terminating|dead/.test(kernel.status);
    return isUp ? kernel : undefined;
  }

  /** Undefined if the kernel is gone, or is not one that answers. */
  async ask<Q extends CommQuestion>(question: Q): Promise<CommAnswers[Q['ask']] | undefined> {
    const { kernel } = this;
    if (!kernel || (await kernel.info).implementation !== KERNEL_NAME) return undefined;
    // These go as bare messages, since only one of a kernel's connections may own comms.
    const send = (msgType: 'comm_open' | 'comm_msg', content: object): Kernel.IShellFuture =>
      kernel.sendShellMessage(
        KernelMessage.createMessage<KernelMessage.ICommMsgMsg<'shell'>>({
          msgType,
          channel: 'shell',
          session: kernel.clientId,
          content,
        } as never),
        false,
      );
    let answer: unknown;
    try {
      if (this.comm?.kernel !== kernel) {
        this.comm = { id: UUID.uuid4(), kernel };
        send('comm_open', { comm_id: this.comm.id, target_name: KERNEL_NAME, data: {} });
      }
      const future = send('comm_msg', { comm_id: this.comm.id, data: question });
      future.onIOPub = (message) => void (KernelMessage.isCommMsgMsg(message) && (answer = message.content.data));
      await future.done;
    } catch {
      // The kernel died with the question.
    }
    if (!answer) this.comm = undefined;
    return answer as CommAnswers[Q['ask']] | undefined;
  }

  /** All the controls of a notebook ask at once, and share one answer. */
  controls(): Promise<ControlsState | undefined> {
    return (this.asking ??= Promise.resolve().then(() => ((this.asking = undefined), this.ask({ ask: 'controls' }))));
  }

  perform(
    gesture: ControlAction,
  ): Kernel.IShellFuture<KernelMessage.IExecuteRequestMsg, KernelMessage.IExecuteReplyMsg> | undefined {
    const content = { code: '', store_history: false, stop_on_error: false, allow_stdin: !gesture.slider };
    return this.kernel?.requestExecute(content, true, { [KERNEL_NAME]: gesture as never });
  }

  private announce(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.changed.emit(), SETTLE_MS);
  }
}

export function linkFinder(shell: JupyterFrontEnd.IShell): LinkAt {
  const links = new WeakMap<ISessionContext, Link>();
  return (node) => {
    const panel = [...shell.widgets('main')].find((widget) => widget.node.contains(node));
    const { sessionContext } = (panel ?? {}) as { sessionContext?: ISessionContext };
    if (sessionContext && !links.has(sessionContext)) links.set(sessionContext, new Link(sessionContext));
    return sessionContext && links.get(sessionContext);
  };
}
