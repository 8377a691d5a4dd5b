/** Why the machine halted, in words. */
import { disassemble } from '../assembler/disassemble.js';
import { libraryAddress } from '../library/library.js';
import { LIMITS } from '../limits.js';
import type { Loader } from '../loader/loader.js';
import type { Cpu } from '../machine/cpu.js';
import { octal, opcodeOf } from '../machine/word.js';
import { error, type Diagnostic } from '../text/diagnostic.js';
import { withThousands } from '../text/words.js';
import { placeText, variableAt } from './debug/address-names.js';
import type { Breakpoint } from './debug/breakpoints.js';
import { callAt, callChain } from './debug/call-chain.js';
import type { HaltReason } from './events.js';
import { CellError } from './output.js';

export interface Halt {
  readonly reason: HaltReason;
  /** The instruction to report it at. */
  readonly address: number;
  /** The number of a STOP or PAUSE, or the unit of a tape. */
  readonly code?: number;
  readonly error?: Diagnostic;
  /** How to go on, in place of the usual advice for this reason. */
  readonly advice?: string;
  /** The breakpoint that was hit, if that is the reason. */
  readonly breakpoint?: Breakpoint;
}

/** Ends the cell if a run was halted by an error or by the stop button. `message` says where the button halted it. */
export function throwIfFailed(halt: Halt, message: string): void {
  if (halt.error) throw new CellError('RunError', [halt.error]);
  if (halt.reason === 'interrupt') {
    throw new CellError('Interrupted', [error(message, { note: 'every variable is as the program left it' })]);
  }
}

const numbered = (word: string, code = 0): string => (code ? `${word} ${octal(code, 1)}` : word);

const HEADLINES: Readonly<Record<HaltReason, (place: string, code?: number) => string>> = {
  end: () => 'Ran to the end.',
  stop: (place, code) => `${numbered('STOP', code)} at ${place}.`,
  pause: (place, code) => `${numbered('PAUSE', code)} at ${place}.`,
  halt: (place) => `Halted at ${place}.`,
  cards: (place) => `Out of cards at ${place}.`,
  'file mark': (place, unit) => `End of file on tape ${unit} at ${place}.`,
  paper: (place) => `Out of paper at ${place}.`,
  breakpoint: (place) => `Breakpoint before ${place}.`,
  step: (place) => `Stepped to ${place}.`,
  trace: (place) => `Traced ${withThousands(LIMITS.trace)} steps, to ${place}.`,
  interrupt: (place) => `Interrupted at ${place}.`,
  error: (place) => `Stopped by an error at ${place}.`,
};

const GO_ON = '%continue goes on.';

/** What the user can do next. */
export const ADVICE: Readonly<Partial<Record<HaltReason, string>>> = {
  pause: GO_ON,
  paper: GO_ON,
  breakpoint: `%step or ${GO_ON}`,
  trace: GO_ON,
  interrupt: GO_ON,
};

export function placeOf(cpu: Cpu, loader: Loader, address: number): string {
  const site = callChain(cpu, loader, address).at(0);
  return site ? placeText(site) : `address ${octal(address, 5)}`;
}

export function headline(cpu: Cpu, loader: Loader, { reason, address, code }: Halt): string {
  return HEADLINES[reason](placeOf(cpu, loader, address), code);
}

const TSX = 0o0074;

/** What a halt instruction, or a word that is no instruction, means where it stands. */
export function haltAt(cpu: Cpu, loader: Loader, address: number): Halt {
  const site = loader.siteAt(address);
  const word = cpu.read(address);
  const mark = site?.module.annotations.get(address - site.base)?.find((each) => each.kind === 'halt');
  if (mark) return { reason: mark.reason, code: mark.code, address };
  if (address === libraryAddress('EXIT')) return { reason: 'stop', address };
  if (
    site?.module.isAssembly &&
    site.section.executable &&
    /^H[PT]R/.test(site.module.code.symbolic[address - site.base].operation)
  ) {
    return { reason: 'pause', address };
  }
  if (site?.section.executable && /^(DVH|FDH)/.test(disassemble(word) ?? '')) {
    return {
      reason: 'error',
      address,
      error: error('division by zero, or a quotient too large: this instruction halts at a divide check'),
    };
  }

  const previous = loader.siteAt(address - 1)?.module;
  const holds =
    variableAt(loader, address)?.name ??
    (site
      ? `data of ${site.module.title}`
      : previous?.isAssembly
        ? `just past the end of ${previous.title}`
        : 'not part of any program');
  const call = loader.siteAt(callAt(cpu.state.xr4));
  const isCall = call !== undefined && opcodeOf(cpu.read(call.address)) === TSX;
  return {
    reason: 'error',
    address,
    error: error(`a wild jump: the machine halted at ${octal(address, 5)}, which is ${holds}`, {
      span: isCall ? call.section.span : undefined,
      label: 'the last call was made here',
      help: 'a routine goes back with TRA n,4, where n is 1 more than its number of arguments, or 1 if its name ends in F',
      note: `the word there is ${octal(word)}`,
    }),
  };
}
