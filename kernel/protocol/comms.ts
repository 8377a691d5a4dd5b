/**
 * Handles comms, which are Jupyter's channels for custom messages. This kernel accepts only the comm of its own
 * JupyterLab extension, which uses it to have a cell checked, to set a sense switch, or to ask which controls work.
 */
import type { Session } from '../../src/index.js';
import { BoundedMap } from './bounded-map.js';
import type { Controls } from './controls.js';
import { KERNEL_NAME, type CommAnswers, type CommQuestion } from './extension-messages.js';
import { isObject, type JsonObject } from './messages.js';
import type { Publish } from './relay.js';

/** A browser page that is closed does not close its comm, so the oldest comms are forgotten beyond this many. */
const MAX_COMMS = 100;

/** Keeps the open comms. Each public method takes the content of one kind of comm message. */
export class Comms {
  private readonly openComms = new BoundedMap<string, { target_name: string }>(MAX_COMMS);

  constructor(
    private readonly getSession: () => Promise<Session>,
    private readonly controls: Controls,
  ) {}

  /** Returns the content of a comm_info_reply. */
  info({ target_name }: JsonObject): object {
    return {
      status: 'ok',
      comms: !target_name || target_name === KERNEL_NAME ? Object.fromEntries(this.openComms) : {},
    };
  }

  /** Accepts the extension's comm. A comm with any other target is closed at once, as the protocol requires. */
  handleOpen({ comm_id, target_name }: JsonObject, publish: Publish): void {
    if (target_name === KERNEL_NAME) this.openComms.set(String(comm_id), { target_name });
    else publish('comm_close', { comm_id, data: {} });
  }

  handleClose({ comm_id }: JsonObject): void {
    this.openComms.delete(String(comm_id));
  }

  /** Answers a question from the extension, on the same comm. */
  async handleMessage({ comm_id, data }: JsonObject, publish: Publish): Promise<void> {
    if (!this.openComms.has(String(comm_id)) || !isObject(data)) return;
    const answer = await this.answer(data as CommQuestion, await this.getSession());
    if (answer) publish('comm_msg', { comm_id, data: answer });
  }

  private async answer(question: CommQuestion, session: Session): Promise<CommAnswers[keyof CommAnswers] | undefined> {
    switch (question.ask) {
      case 'check':
        return { findings: await session.check(String(question.code)) };
      case 'switch': {
        // Switch 1 is bit 0. A number that is not one of the six sense switches changes nothing.
        const bit = [1, 2, 3, 4, 5, 6].includes(question.number) ? 1 << (question.number - 1) : 0;
        const { switches } = session.machine.getState();
        session.machine.setState({ switches: question.down ? switches | bit : switches & ~bit });
        return this.controls.currentState(session);
      }
      case 'controls':
        return this.controls.currentState(session);
      default:
        return undefined;
    }
  }
}
