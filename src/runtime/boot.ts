/** The load buttons, and what a halt means in a program that came in by one. */
import { disassemble } from '../assembler/disassemble.js';
import type { Channel } from '../io/channel.js';
import { textOn } from '../io/media/card.js';
import { STANDARD_FORMATS } from '../loader/resident.js';
import type { Cpu } from '../machine/cpu.js';
import { instructionWord } from '../machine/instructions.js';
import { haltOf } from '../machine/machine.js';
import { ADDRESS_MASK, octal } from '../machine/word.js';
import { error, note, refuse, type Diagnostic } from '../text/diagnostic.js';
import { brief } from '../text/words.js';
import type { Computer } from './computer.js';
import type { Halt } from './halts.js';
import { Job } from './job.js';

/** The unit that each button selects. */
export const BUTTONS = { cards: 0o321, tape: 0o221, drum: 0o301 } as const;
export type Button = keyof typeof BUTTONS;

/** A button copies only so many. They must fetch the rest. */
export const LOADED_WORDS = 2;

const WAY_BACK = '%undo brings back what was resident';

function checkReady({ devices }: Computer, button: Button): void {
  const tape = devices.tapes.get(1);
  if (button === 'cards' && devices.hopper.remaining === 0) {
    refuse('the hopper is empty, so there is nothing to load', { help: 'put a deck in it with %cards FILE' });
  }
  if (button === 'tape' && !tape?.records.length) {
    refuse('tape 1 is blank, so there is nothing to load', { help: 'mount one with %tape 1 load FILE' });
  }
  if (button === 'tape' && tape && !tape.records.at(tape.position)) {
    refuse(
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
    tell(note('what is booted takes all of core, so the variables and programs have gone', { help: WAY_BACK }));
  }
  const position = devices.tapes.get(1)?.position;
  if (button === 'tape' && position) tell(note(`tape 1 was not rewound, so its record ${position + 1} was loaded`));
  computer.clear();
  const job = new Job(computer);
  job.report = (_, remark) => tell(remark);
  job.channel.serve('RDS', BUTTONS[button], 0);
  for (let address = 0; address < LOADED_WORDS; address++) {
    const { mq } = job.channel.serve('CPY', address, 0);
    if (mq !== undefined) cpu.write(address, (cpu.state.mq = mq));
  }
  return job;
}

export function instructionAt(cpu: Cpu, address: number): string {
  const word = cpu.read(address);
  return `at ${octal(address, 5)}: ${octal(word)}  ${disassemble(word) ?? ''}`.trimEnd();
}

/** The two words that the button copied have fetched no more. */
export function lostLoader({ cpu, devices: { hopper } }: Computer, address: number): Halt {
  const last = hopper.records.at(hopper.position - 1);
  const text = hopper.position > 0 && last !== undefined ? textOn(last) : undefined;
  return {
    reason: 'error',
    address,
    error: error('what was booted is no loader: its first two words did not read in the rest', {
      exhibit: [0, 1].map((each) => instructionAt(cpu, each)),
      help: text === undefined ? WAY_BACK : `%deck punches a deck that loads itself; ${WAY_BACK}`,
      note:
        text === undefined
          ? undefined
          : `the last card read is ${text ? `the text \`${brief(text.trim())}\`` : 'blank'}`,
    }),
  };
}

export function bootedHalt(computer: Computer, channel: Channel, address: number): Halt {
  const { cpu } = computer;
  const [word, reason] = [cpu.read(address), haltOf(cpu)?.reason];
  if (reason === 'halt' && word !== 0) {
    // Start can only bring it back here.
    const isFinal =
      cpu.state.ic === address || cpu.read((address + 1) & ADDRESS_MASK) === instructionWord('TRA', address);
    const advice = `The instruction is ${disassemble(word)}, and %continue presses Start.`;
    return isFinal ? { reason: 'stop', address } : { reason: 'halt', address, advice };
  }
  if (channel.copies <= LOADED_WORDS) return lostLoader(computer, address);
  const problem =
    reason === 'divide check'
      ? 'halted at a divide check'
      : `came to a word that is ${word === 0 ? 'empty' : 'no instruction'}`;
  const details = { exhibit: [instructionAt(cpu, address)], help: `%memory shows the words around it; ${WAY_BACK}` };
  return { reason: 'error', address, error: error(`what was booted ${problem}`, details) };
}
