/** The load buttons. */
import { STANDARD_FORMATS } from '../../loader/resident.js';
import { fail, note, type Diagnostic } from '../../text/diagnostic.js';
import type { Computer } from '../computer.js';
import { Job } from '../job.js';

/** The unit that each button selects. */
export const BUTTONS = { cards: 0o321, tape: 0o221, drum: 0o301 } as const;
export type Button = keyof typeof BUTTONS;

/** A button copies only so many. They must fetch the rest. */
export const LOADED_WORDS = 2;

export const WAY_BACK = '%undo brings back what was resident';

function checkReady({ devices }: Computer, button: Button): void {
  const tape = devices.tapes.get(1);
  if (button === 'cards' && devices.hopper.remaining === 0) {
    fail('the hopper is empty, so there is nothing to load', { help: 'put a deck in it with %cards FILE' });
  }
  if (button === 'tape' && !tape?.records.length) {
    fail('tape 1 is blank, so there is nothing to load', { help: 'mount one with %tape 1 load FILE' });
  }
  if (button === 'tape' && tape && (tape.records.at(tape.position) ?? null) === null) {
    fail(
      `tape 1 is at ${tape.position < tape.records.length ? 'a file mark' : 'its end'}, so there is nothing to load`,
      {
        help: '%tape 1 rewind goes back to its start',
      },
    );
  }
}

/** Clears the machine, and copies two words to 0 and 1. The job starts at 0, with the unit still selected. */
export function press(computer: Computer, button: Button, tell: (remark: Diagnostic) => void): Job {
  const { cpu, loader, devices } = computer;
  checkReady(computer, button);
  const { variables, modules } = loader.resident;
  if (variables.size > 0 || modules.length > STANDARD_FORMATS.length) {
    tell(
      note('what is booted takes all of core, so the variables, programs and results have gone', { help: WAY_BACK }),
    );
  }
  const position = devices.tapes.get(1)?.position;
  if (button === 'tape' && position) tell(note(`tape 1 was not rewound, so its record ${position + 1} was loaded`));
  computer.clear();
  if (button !== 'cards') devices.punchedBeforeBoot = devices.punched;
  const firstCard = button === 'cards' ? devices.hopper.records[devices.hopper.position] : undefined;
  const job = new Job(computer, { kind: 'booted', firstCard });
  job.report = (_, remark) => tell(remark);
  job.channel.serve('RDS', BUTTONS[button], 0);
  for (let address = 0; address < LOADED_WORDS; address++) {
    const { mq } = job.channel.serve('CPY', address, 0);
    if (mq !== undefined) cpu.write(address, (cpu.state.mq = mq));
  }
  return job;
}
