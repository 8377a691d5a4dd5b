/** The one kind of comm that this kernel takes: its extension's questions. */
import type { Session } from '../../src/index.js';
import type { Controls } from './controls.js';
import { OURS, type Answers, type Question } from './extension-messages.js';
import { isObject, type Fields } from './messages.js';
import { Recent } from './recent.js';
import type { Publish } from './relay.js';

/** A page that is closed does not close its comm. */
const MOST_COMMS = 100;

export class Comms {
  private readonly open = new Recent<string, { target_name: string }>(MOST_COMMS);

  constructor(
    private readonly session: () => Promise<Session>,
    private readonly controls: Controls,
  ) {}

  info({ target_name }: Fields): object {
    return { status: 'ok', comms: !target_name || target_name === OURS ? Object.fromEntries(this.open) : {} };
  }

  opened({ comm_id, target_name }: Fields, publish: Publish): void {
    if (target_name === OURS) this.open.set(String(comm_id), { target_name });
    else publish('comm_close', { comm_id, data: {} });
  }

  closed({ comm_id }: Fields): void {
    this.open.delete(String(comm_id));
  }

  async message({ comm_id, data }: Fields, publish: Publish): Promise<void> {
    if (!this.open.has(String(comm_id)) || !isObject(data)) return;
    const answer = await this.answer(data as Question, await this.session());
    if (answer) publish('comm_msg', { comm_id, data: answer });
  }

  private async answer(question: Question, session: Session): Promise<Answers[keyof Answers] | undefined> {
    switch (question.ask) {
      case 'check':
        return { findings: await session.check(String(question.code)) };
      case 'switch': {
        const bit = [1, 2, 3, 4, 5, 6].includes(question.number) ? 1 << (question.number - 1) : 0;
        const { switches } = session.machine.getState();
        session.machine.setState({ switches: question.down ? switches | bit : switches & ~bit });
        return this.controls.now(session);
      }
      case 'controls':
        return this.controls.now(session);
      default:
        return undefined;
    }
  }
}
