/** Works out why the machine halted, and says so in words. */
import { disassemble } from '../assembler/disassemble.js';
import { libraryAddress } from '../library/library.js';
import { LIMITS } from '../limits.js';
import type { Loader } from '../loader/loader.js';
import type { Cpu } from '../machine/cpu.js';
import { octal, opcodeOf } from '../machine/word.js';
import { error, type Diagnostic } from '../text/diagnostic.js';
import { withThousands } from '../text/words.js';
import { describeSite, variableAt } from './debug/address-names.js';
import type { Breakpoint } from './debug/breakpoints.js';
import { callAddress, callChain } from './debug/call-chain.js';
import type { HaltReason } from './events.js';
import { CellError } from './output.js';

export interface Halt {
  readonly reason: HaltReason;
  /** The address at which the halt is reported. */
  readonly address: number;
  /** The number after a STOP or PAUSE, or the unit of the tape that reached a file mark. */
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

const withCode = (keyword: string, code = 0): string => (code ? `${keyword} ${octal(code, 1)}` : keyword);

const HEADLINES: Readonly<Record<HaltReason, (location: string, code?: number) => string>> = {
  end: () => 'Ran to the end.',
  stop: (location, code) => `${withCode('STOP', code)} at ${location}.`,
  pause: (location, code) => `${withCode('PAUSE', code)} at ${location}.`,
  halt: (location) => `Halted at ${location}.`,
  cards: (location) => `Out of cards at ${location}.`,
  'file mark': (location, unit) => `End of file on tape ${unit} at ${location}.`,
  paper: (location) => `Out of paper at ${location}.`,
  breakpoint: (location) => `Breakpoint before ${location}.`,
  step: (location) => `Stepped to ${location}.`,
  trace: (location) => `Traced ${withThousands(LIMITS.trace)} steps, to ${location}.`,
  interrupt: (location) => `Interrupted at ${location}.`,
  error: (location) => `Stopped by an error at ${location}.`,
};

const GO_ON = '%continue goes on.';

/** What the user can do next, for each reason. */
export const ADVICE: Readonly<Partial<Record<HaltReason, string>>> = {
  pause: GO_ON,
  paper: GO_ON,
  breakpoint: `%step or ${GO_ON}`,
  trace: GO_ON,
  interrupt: GO_ON,
};

/**
 * Names the statement that an address belongs to. For an address in the library, names the statement that called it.
 */
export function describeAddress(cpu: Cpu, loader: Loader, address: number): string {
  const site = callChain(cpu, loader, address).at(0);
  return site ? describeSite(site) : `address ${octal(address, 5)}`;
}

export function haltHeadline(cpu: Cpu, loader: Loader, { reason, address, code }: Halt): string {
  return HEADLINES[reason](describeAddress(cpu, loader, address), code);
}

/** The opcode of TSX, the 704's instruction for calling a subroutine. */
const TSX = 0o0074;

/**
 * Explains a halt at an address in resident code. It may be a STOP, a PAUSE, the end of the program or a halt written
 * in assembly. Any other halt means that the program jumped to a word that is not code.
 */
export function explainHalt(cpu: Cpu, loader: Loader, address: number): Halt {
  const site = loader.siteAt(address);
  const word = cpu.read(address);
  const annotation = site?.module.annotations.get(address - site.base)?.find((each) => each.kind === 'halt');
  if (annotation) return { reason: annotation.reason, code: annotation.code, address };
  if (address === libraryAddress('EXIT')) return { reason: 'stop', address };
  // HPR and HTR are the 704's two halt instructions.
  if (
    site?.module.isAssembly &&
    site.section.executable &&
    /^H[PT]R/.test(site.module.code.symbolic[address - site.base].operation)
  ) {
    return { reason: 'pause', address };
  }
  // DVH and FDH divide, and halt the machine if they cannot.
  if (site?.section.executable && /^(DVH|FDH)/.test(disassemble(word) ?? '')) {
    return {
      reason: 'error',
      address,
      error: error('division by zero, or a quotient too large, so this divide instruction halted the machine'),
    };
  }

  const moduleBefore = loader.siteAt(address - 1)?.module;
  const contents =
    variableAt(loader, address)?.name ??
    (site
      ? `data of ${site.module.title}`
      : moduleBefore?.isAssembly
        ? `just past the end of ${moduleBefore.title}`
        : 'not part of any program');
  // Index register 4 still points at the latest call, unless the program has used it for something else.
  const callSite = loader.siteAt(callAddress(cpu.state.xr4));
  const isCall = callSite !== undefined && opcodeOf(cpu.read(callSite.address)) === TSX;
  return {
    reason: 'error',
    address,
    error: error(`a wild jump: the machine halted at ${octal(address, 5)}, which is ${contents}`, {
      span: isCall ? callSite.section.span : undefined,
      label: 'the last call was made here',
      help: "return with TRA n,4, where n is the number of arguments plus 1; if the routine's name ends in F, n is 1",
      note: `the word there is ${octal(word)}`,
    }),
  };
}
