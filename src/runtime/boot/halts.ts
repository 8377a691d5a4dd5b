/** Explains why a booted program halted. Such a program has no source, so only its words can be looked at. */
import { disassemble } from '../../assembler/disassemble.js';
import { textOn } from '../../io/media/card.js';
import type { Cpu } from '../../machine/cpu.js';
import { decode } from '../../machine/instructions.js';
import { haltOf } from '../../machine/machine.js';
import { ADDRESS_MASK, addressOf, decrementOf, octal, opcodeOf, tagOf } from '../../machine/word.js';
import { isAtChecksumHalt } from '../../object-deck/absolute.js';
import { error, type DiagnosticDetails } from '../../text/diagnostic.js';
import { truncate } from '../../text/words.js';
import type { Computer } from '../computer.js';
import type { Halt } from '../halts.js';
import type { BootedProgram, Job } from '../job.js';
import { LOADED_WORDS, UNDO_HELP } from './boot.js';

/** One word of core, in octal and disassembled, for a message. */
export function describeInstruction(cpu: Cpu, address: number): string {
  const word = cpu.read(address);
  return `at ${octal(address, 5)}: ${octal(word)}  ${disassemble(word) ?? ''}`.trimEnd();
}

/** If the word at an address is an unconditional jump to a fixed address, returns that address. */
function unconditionalTarget(cpu: Cpu, address: number): number | undefined {
  const word = cpu.read(address);
  const name = decode(opcodeOf(word), 0)?.name ?? '';
  // TXL jumps if its index register is at most the decrement, and so does TNX. With tag 0, the register counts as 0.
  const isUnconditional =
    name === 'TXI' ||
    (name === 'TXL' && decrementOf(word) === ADDRESS_MASK) ||
    (tagOf(word) === 0 && ['TRA', 'TTR', 'TXL', 'TNX'].includes(name));
  return isUnconditional && !cpu.state.trapMode ? addressOf(word) : undefined;
}

const errorHalt = (address: number, problem: string, details: DiagnosticDetails): Halt => ({
  reason: 'error',
  address,
  error: error(`the booted program ${problem}`, details),
});

/** The error for a boot whose first two words did not go on to read anything more. */
function notALoaderHalt(cpu: Cpu, { firstCard }: BootedProgram, address: number): Halt {
  const text = firstCard === undefined ? undefined : textOn(firstCard)?.trim();
  const firstCardProblem =
    text === undefined
      ? "is binary; if this is a subprogram's deck, it must go inside a main program's deck"
      : `is ${text ? `the text \`${truncate(text)}\`` : 'blank'}; %deck punches a deck that can be booted`;
  return errorHalt(address, 'did not load: its first two words must read in the rest, and they did not', {
    snippet: [0, 1].map((each) => describeInstruction(cpu, each)),
    help: UNDO_HELP,
    note: firstCard === undefined ? undefined : `the first card ${firstCardProblem}`,
  });
}

/**
 * Checks a booted program that has used no device for a long time. Returns a halt if it never loaded, or if it is at a
 * jump to itself, which is how some programs stop. Returns undefined if it may still get somewhere.
 */
export function checkIdleBootedProgram({ cpu }: Computer, job: Job, program: BootedProgram): Halt | undefined {
  const { ic: address } = cpu.state;
  if (job.channel.copyCount <= LOADED_WORDS) return notALoaderHalt(cpu, program, address);
  return unconditionalTarget(cpu, address) === address ? { reason: 'stop', address } : undefined;
}

/**
 * Explains a halt instruction, or a word that is not an instruction. If pressing Start would lead straight back to the
 * same halt, or into a jump to itself, the halt counts as a STOP.
 */
export function explainBootedHalt(
  { cpu, devices: { hopper } }: Computer,
  job: Job,
  program: BootedProgram,
  address: number,
): Halt {
  const word = cpu.read(address);
  const reason = haltOf(cpu)?.reason;
  const snippet = [describeInstruction(cpu, address)];
  if (isAtChecksumHalt((at) => cpu.read(at), address)) {
    return errorHalt(address, `is damaged: the check sum of card ${hopper.state.position} is wrong`, {
      help: `punch the deck again; ${UNDO_HELP}`,
    });
  }
  // A word of zeros is also a halt instruction (HTR 0), but far more likely means a jump into empty core.
  if (reason === 'halt' && word !== 0) {
    const { ic } = cpu.state;
    if (ic === address || unconditionalTarget(cpu, ic) === address || unconditionalTarget(cpu, ic) === ic) {
      return { reason: 'stop', address };
    }
    const advice = job.channel.isAtEndOfCards
      ? 'It has read to the end of the cards.'
      : `The instruction is ${disassemble(word)}, and %continue presses Start.`;
    return { reason: 'halt', address, advice };
  }
  if (job.channel.copyCount <= LOADED_WORDS) return notALoaderHalt(cpu, program, address);
  const help = `%memory shows the words around it; ${UNDO_HELP}`;
  if (reason === 'divide check') return errorHalt(address, 'halted at a divide check', { snippet, help });
  const note = program.firstCard === undefined ? undefined : 'a card may be missing from the deck';
  return errorHalt(address, `came to a word that is ${word === 0 ? 'empty' : 'not an instruction'}`, {
    snippet,
    help,
    note,
  });
}
