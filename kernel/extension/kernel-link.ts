/**
 * Lets an editor or an output talk to the kernel of the notebook that it is in. Questions go on a comm (Jupyter's
 * channel for custom messages), and uses of a control go as execute requests.
 */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ISessionContext } from '@jupyterlab/apputils';
import { KernelMessage, type Kernel } from '@jupyterlab/services';
import { UUID } from '@lumino/coreutils';
import { Signal } from '@lumino/signaling';
import {
  KERNEL_NAME,
  type CommAnswers,
  type CommQuestion,
  type ControlAction,
  type ControlsState,
} from '../protocol/extension-messages.js';

/** The `changed` signal waits for this much quiet, because Run All ends many cells in quick succession. */
const DEBOUNCE_MS = 50;

/** Finds the link for the notebook or console that contains a DOM node. */
export type LinkFinder = (node: Node) => KernelLink | undefined;

/** The connection from one notebook or console to its kernel. It outlasts a restart or a change of kernel. */
export class KernelLink {
  /** Emitted when a cell has finished, or when the kernel has connected or disconnected. */
  readonly changed = new Signal<this, void>(this);
  private comm: { readonly id: string; readonly kernel: Kernel.IKernelConnection } | undefined;
  private pendingControls: Promise<ControlsState | undefined> | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly context: ISessionContext) {
    let wasUp = this.kernel !== undefined;
    const checkUpOrDown = (): void => {
      if (wasUp === (this.kernel !== undefined)) return;
      wasUp = !wasUp;
      this.comm = undefined;
      this.scheduleChanged();
    };
    context.statusChanged.connect(checkUpOrDown);
    context.connectionStatusChanged.connect(checkUpOrDown);
    context.kernelChanged.connect(() => {
      checkUpOrDown();
      this.scheduleChanged();
    });
    context.iopubMessage.connect((_, message) => {
      const isIdle = KernelMessage.isStatusMsg(message) && message.content.execution_state === 'idle';
      if (isIdle && 'msg_type' in message.parent_header && message.parent_header.msg_type === 'execute_request') {
        this.scheduleChanged();
      }
    });
  }

  /** The kernel, if it is connected and alive. */
  get kernel(): Kernel.IKernelConnection | undefined {
    const kernel = this.context.session?.kernel;
    const isUp = kernel?.connectionStatus === 'connected' && !/restarting|terminating|dead/.test(kernel.status);
    return isUp ? kernel : undefined;
  }

  /** Sends a question and returns the answer. Undefined if the kernel is gone, is not ours, or does not answer. */
  async ask<Q extends CommQuestion>(question: Q): Promise<CommAnswers[Q['ask']] | undefined> {
    const { kernel } = this;
    if (!kernel || (await kernel.info).implementation !== KERNEL_NAME) return undefined;
    // Build the comm messages by hand, because only one connection to a kernel may use JupyterLab's comm API.
    const send = (msgType: 'comm_open' | 'comm_msg', content: object): Kernel.IShellFuture =>
      kernel.sendShellMessage(
        KernelMessage.createMessage<KernelMessage.ICommMsgMsg<'shell'>>({
          msgType,
          channel: 'shell',
          session: kernel.clientId,
          content,
        } as never),
        /* expectReply */ false,
      );
    let answer: unknown;
    try {
      if (this.comm?.kernel !== kernel) {
        this.comm = { id: UUID.uuid4(), kernel };
        send('comm_open', { comm_id: this.comm.id, target_name: KERNEL_NAME, data: {} });
      }
      const future = send('comm_msg', { comm_id: this.comm.id, data: question });
      future.onIOPub = (message) => {
        if (KernelMessage.isCommMsgMsg(message)) answer = message.content.data;
      };
      await future.done;
    } catch {
      // The kernel died before it answered.
    }
    // The kernel may have forgotten the comm, so open a new one next time.
    if (!answer) this.comm = undefined;
    return answer as CommAnswers[Q['ask']] | undefined;
  }

  /** Asks which controls still work. All the controls of a notebook ask at once, so they share one request. */
  fetchControlsState(): Promise<ControlsState | undefined> {
    return (this.pendingControls ??= Promise.resolve().then(() => {
      this.pendingControls = undefined;
      return this.ask({ ask: 'controls' });
    }));
  }

  /** Tells the kernel that a slider was moved or Start was pressed. Undefined if there is no kernel. */
  sendAction(
    action: ControlAction,
  ): Kernel.IShellFuture<KernelMessage.IExecuteRequestMsg, KernelMessage.IExecuteReplyMsg> | undefined {
    const content = { code: '', store_history: false, stop_on_error: false, allow_stdin: !action.slider };
    return this.kernel?.requestExecute(content, /* disposeOnDone */ true, { [KERNEL_NAME]: action as never });
  }

  private scheduleChanged(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.changed.emit(), DEBOUNCE_MS);
  }
}

export function createLinkFinder(shell: JupyterFrontEnd.IShell): LinkFinder {
  const links = new WeakMap<ISessionContext, KernelLink>();
  return (node) => {
    const panel = [...shell.widgets('main')].find((widget) => widget.node.contains(node));
    const { sessionContext } = (panel ?? {}) as { sessionContext?: ISessionContext };
    if (sessionContext && !links.has(sessionContext)) links.set(sessionContext, new KernelLink(sessionContext));
    return sessionContext && links.get(sessionContext);
  };
}
