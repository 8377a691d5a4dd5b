/** The console's three load buttons. Each boots the 704 by reading two words from the card reader, a tape or a drum. */
import { isStandardFormat } from '../../loader/resident.js';
import { fail, note, type Diagnostic } from '../../text/diagnostic.js';
import { itemAt } from '../../util/paged-list.js';
import type { Computer } from '../computer.js';
import { newJob } from '../job.js';

/** The address of the device that each button reads: the card reader, tape 1 in binary, or drum 1. */
export const LOAD_BUTTONS = { cards: 0o321, tape: 0o221, drum: 0o301 } as const;
export type LoadButton = keyof typeof LOAD_BUTTONS;

/** A button reads only this many words. They must be instructions that read in the rest. */
export const LOADED_WORDS = 2;

export const UNDO_HELP = '%undo brings back your variables and programs';

function checkHasInput({ devices }: Computer, button: LoadButton): void {
  const tape = devices.tape(1);
  if (button === 'cards' && devices.hopper.remaining === 0) {
    fail('the hopper is empty, so there is nothing to load', { help: 'put a deck in it with %cards FILE' });
  }
  if (button === 'tape' && tape.length === 0) {
    fail('tape 1 is blank, so there is nothing to load', { help: 'mount one with %tape 1 load FILE' });
  }
  const { records, position } = tape.state;
  const isAtEnd = position === tape.length;
  // A file mark is stored as null.
  if (button === 'tape' && (isAtEnd || itemAt(records, position) === null)) {
    fail(`tape 1 is at ${isAtEnd ? 'its end' : 'a file mark'}, so there is nothing to load`, {
      help: '%tape 1 rewind goes back to its start',
    });
  }
}

/** Clears core and copies two words to addresses 0 and 1. The job starts at 0, with the device still selected. */
export function pressLoadButton(
  computer: Computer,
  button: LoadButton,
  report: (diagnostic: Diagnostic) => void,
): void {
  const { cpu, loader, devices } = computer;
  checkHasInput(computer, button);
  const { variables, modules } = loader.resident;
  if (variables.size > 0 || !modules.every(isStandardFormat)) {
    report(
      note('a booted program takes all of core, so your variables, programs and results have gone', {
        help: UNDO_HELP,
      }),
    );
  }
  const { position } = devices.tape(1).state;
  if (button === 'tape' && position) report(note(`tape 1 was not rewound, so its record ${position + 1} was loaded`));
  computer.clear();
  if (button !== 'cards') devices.state.wasBootedSincePunching = true;
  const { hopper } = devices.state;
  const firstCard = button === 'cards' ? itemAt(hopper.records, hopper.position) : undefined;
  computer.job = newJob({ kind: 'booted', firstCard });
  const channel = computer.channel((_, diagnostic) => report(diagnostic));
  // RDS selects the device, and each CPY reads one word. The last argument matters only for writing.
  channel.execute('RDS', LOAD_BUTTONS[button], 0);
  for (let address = 0; address < LOADED_WORDS; address++) {
    const { mq } = channel.execute('CPY', address, 0);
    if (mq === undefined) continue;
    cpu.state.mq = mq;
    cpu.write(address, mq);
  }
}
