/** What a halt means in a program that came in by a load button, and of which only the words are known. */
import { disassemble } from '../../assembler/disassemble.js';
import { textOn } from '../../io/media/card.js';
import type { Cpu } from '../../machine/cpu.js';
import { decode } from '../../machine/instructions.js';
import { haltOf } from '../../machine/machine.js';
import { ADDRESS_MASK, addressOf, decrementOf, octal, opcodeOf, tagOf } from '../../machine/word.js';
import { isAtWrongSum } from '../../object-deck/absolute.js';
import { error, type DiagnosticDetails } from '../../text/diagnostic.js';
import { truncate } from '../../text/words.js';
import type { Computer } from '../computer.js';
import type { Halt } from '../halts.js';
import type { BootedProgram, Job } from '../job.js';
import { LOADED_WORDS, WAY_BACK } from './boot.js';

export function instructionAt(cpu: Cpu, address: number): string {
  const word = cpu.read(address);
  return `at ${octal(address, 5)}: ${octal(word)}  ${disassemble(word) ?? ''}`.trimEnd();
}

/** Where the word at an address goes, if it is a transfer that never fails and always goes to the same place. */
function targetOf(cpu: Cpu, address: number): number | undefined {
  const word = cpu.read(address);
  const name = decode(opcodeOf(word), 0)?.name ?? '';
  const isSure =
    name === 'TXI' ||
    (name === 'TXL' && decrementOf(word) === ADDRESS_MASK) ||
    (tagOf(word) === 0 && ['TRA', 'TTR', 'TXL', 'TNX'].includes(name));
  return isSure && !cpu.state.trapMode ? addressOf(word) : undefined;
}

const failure = (address: number, problem: string, details: DiagnosticDetails): Halt => ({
  reason: 'error',
  address,
  error: error(`what was booted ${problem}`, details),
});

function noLoader(cpu: Cpu, { firstCard }: BootedProgram, address: number): Halt {
  const text = firstCard === undefined ? undefined : textOn(firstCard)?.trim();
  const cause =
    text === undefined
      ? "is binary; a subprogram's deck goes inside a main program's"
      : `is ${text ? `the text \`${truncate(text)}\`` : 'blank'}, and %deck punches one that loads itself`;
  return failure(address, 'is no loader: its first two words did not read in the rest', {
    snippet: [0, 1].map((each) => instructionAt(cpu, each)),
    help: WAY_BACK,
    note: firstCard === undefined ? undefined : `the first card ${cause}`,
  });
}

/** For a program that has left the equipment alone for long. Undefined if it may yet get somewhere. */
export function bootedSpin({ cpu }: Computer, job: Job, program: BootedProgram): Halt | undefined {
  const { ic: address } = cpu.state;
  if (job.channel.copies <= LOADED_WORDS) return noLoader(cpu, program, address);
  return targetOf(cpu, address) === address ? { reason: 'stop', address } : undefined;
}

export function bootedHalt(
  { cpu, devices: { hopper } }: Computer,
  job: Job,
  program: BootedProgram,
  address: number,
): Halt {
  const word = cpu.read(address);
  const reason = haltOf(cpu)?.reason;
  const exhibit = [instructionAt(cpu, address)];
  if (isAtWrongSum((at) => cpu.read(at), address)) {
    return failure(address, `is damaged: the check sum of card ${hopper.position} is wrong`, {
      help: `punch the deck again; ${WAY_BACK}`,
    });
  }
  if (reason === 'halt' && word !== 0) {
    const { ic } = cpu.state;
    if (ic === address || targetOf(cpu, ic) === address || targetOf(cpu, ic) === ic) return { reason: 'stop', address };
    const advice = job.channel.isAtEndOfCards
      ? 'It has read to the end of the cards.'
      : `The instruction is ${disassemble(word)}, and %continue presses Start.`;
    return { reason: 'halt', address, advice };
  }
  if (job.channel.copies <= LOADED_WORDS) return noLoader(cpu, program, address);
  const help = `%memory shows the words around it; ${WAY_BACK}`;
  if (reason === 'divide check') return failure(address, 'halted at a divide check', { snippet: exhibit, help });
  const note = program.firstCard === undefined ? undefined : 'a card may be missing from the deck';
  return failure(address, `came to a word that is ${word === 0 ? 'empty' : 'no instruction'}`, {
    snippet: exhibit,
    help,
    note,
  });
}
