/**
 * Draws the operator's console, which shows each register as a row of lamps, in octal, and as a decoded value. Also
 * formats the line that says how long a run would have taken on a real 704.
 *
 * The registers are the accumulator (AC), the multiplier-quotient (MQ), three index registers (XR1, XR2 and XR4) and
 * the instruction counter (IC). The AC has two overflow bits, Q and P, between its sign and its other 35 bits.
 */
import { disassemble } from '../assembler/disassemble.js';
import { formatWordValue } from '../machine/decimal.js';
import type { MachineState } from '../machine/machine.js';
import { SECONDS_PER_CYCLE, SIGN_BIT, fractionOf, octal, type Word } from '../machine/word.js';
import { pluralize } from '../text/words.js';
import {
  BORDER,
  CHANGED,
  FAINT,
  MONOSPACE,
  SHADE,
  display,
  escapeHtml,
  htmlElement,
  type Display,
  type View,
} from './display.js';

/** What the console's panel shows. */
export interface PanelState {
  readonly registers: MachineState;
  /** The instruction that will run next, which is the word that the instruction counter points to. */
  readonly next: Word;
  /** An earlier state. If it is given, the registers that have changed since then are highlighted. */
  readonly before?: MachineState;
}

/** The instructions, machine cycles and device time that a run took. */
export interface RunCost {
  readonly instructions: number;
  readonly cycles: number;
  /** The time spent waiting for the reader, printer, punch, tapes and drums. */
  readonly deviceSeconds: number;
}

/** A register or an indicator, ready to be shown. */
interface PanelRow {
  readonly name: string;
  /** Ones and zeros, with blanks between the groups. */
  readonly bits: string;
  readonly octal: string;
  readonly meaning: string;
}

const toBinary = (value: number, width: number): string => value.toString(2).padStart(width, '0');
const isRightHalfZero = (word: Word): boolean => word % 2 ** 18 === 0;
const groupInThrees = (digits: string): string => digits.replace(/\B(?=(\d{3})+$)/g, ' ');
/** The numbers of the bits that are set, counting the lowest bit as 1. */
const setBitNumbers = (value: number, width: number): number[] =>
  Array.from({ length: width }, (_, bit) => bit + 1).filter((number) => (value >> (number - 1)) & 1);

/**
 * Formats a word as the number that it most likely holds, or returns '' if it looks like neither kind. A word has no
 * type, but FORTRAN's floating point numbers are normalised, and its fixed point ones use only bits 3 to 17.
 */
export function guessValue(word: Word): string {
  if (word % SIGN_BIT === 0) return formatWordValue(word, 'fixed');
  const isNormalised = fractionOf(word) >= 2 ** 26;
  const isTooLargeForFixed = word % SIGN_BIT >= 2 ** 33;
  if (isTooLargeForFixed) return isNormalised ? formatWordValue(word, 'floating') : '';
  return isRightHalfZero(word) ? formatWordValue(word, 'fixed') : '';
}

/** The row for the AC or the MQ. It shows a fixed point value too, if the word could be one. */
function wordRow(name: string, signBit: number, overflowBits: string, magnitude: number): PanelRow {
  const word = signBit * SIGN_BIT + (magnitude % SIGN_BIT);
  const fixed = isRightHalfZero(word) ? `, fixed ${formatWordValue(word, 'fixed')}` : '';
  return {
    name,
    bits: `${signBit} ${overflowBits} ${groupInThrees(toBinary(magnitude % SIGN_BIT, 35))}`,
    octal: `${signBit ? '-' : '+'}${octal(magnitude)}`,
    meaning: `floating ${formatWordValue(word, 'floating')}${fixed}`,
  };
}

function registerRows({ acSign, ac, mq, xr, ic }: MachineState, next: Word): PanelRow[] {
  const shortRow = (name: string, value: number, meaning: string): PanelRow => ({
    name,
    bits: groupInThrees(toBinary(value, 15)),
    octal: octal(value, 5),
    meaning,
  });
  return [
    wordRow('AC', acSign, toBinary(Math.floor(ac / SIGN_BIT), 2), ac),
    wordRow('MQ', mq >= SIGN_BIT ? 1 : 0, '  ', mq % SIGN_BIT), // The MQ has no overflow bits.
    ...xr.map((value, at) => shortRow(`XR${2 ** at}`, value, String(value))),
    shortRow('IC', ic, `next: ${disassemble(next) ?? 'no instruction'}`),
  ];
}

/**
 * The rows for the four status indicators, the sense lights (flags that a program sets) and the sense switches (flags
 * that the operator sets).
 */
function indicatorRows({ acOverflow, mqOverflow, divideCheck, trapMode, lights, switches }: MachineState): PanelRow[] {
  const lampRow = (name: string, on: boolean): PanelRow => ({
    name,
    bits: on ? '1' : '0',
    octal: '',
    meaning: on ? 'on' : 'off',
  });
  const lampBankRow = (name: string, value: number, width: number, state: string): PanelRow => ({
    name,
    bits: toBinary(value, width).split('').reverse().join(''),
    octal: '',
    meaning: `${setBitNumbers(value, width).join(' ') || 'none'} ${state}`,
  });
  const lamps = [
    lampRow('AC overflow', acOverflow),
    lampRow('MQ overflow', mqOverflow),
    lampRow('divide check', divideCheck),
    lampRow('trap', trapMode),
  ];
  return [...lamps, lampBankRow('sense lights', lights, 4, 'on'), lampBankRow('sense switches', switches, 6, 'down')];
}

/** Describes each register and indicator in a few words, for the debugger. */
export function describeRegisters({ registers, next }: PanelState): { name: string; value: string }[] {
  return [...registerRows(registers, next), ...indicatorRows(registers)].map(({ name, octal, meaning }) => ({
    name,
    value: octal ? `${octal} (${meaning})` : meaning,
  }));
}

/**
 * Turns ones and zeros into lit and dark lamps. The second pattern's lookbehind keeps it from matching the zeros in
 * `#f59300`, which the first has just put in.
 */
const drawLamps = (pattern: string): string =>
  pattern
    .replace(/1[1 ]*/g, (lit) => `<span style="color:#f59300">${lit.replaceAll('1', '\u25cf')}</span>`)
    .replace(/(?<![#\w])0[0 ]*/g, (dark) => dark.replaceAll('0', '\u25cb'));

function panelView({ registers, next, before }: PanelState): View {
  const current = registerRows(registers, next);
  const indicators = indicatorRows(registers);
  const earlier = before ? [...registerRows(before, next), ...indicatorRows(before)] : [];
  const hasChanged = ({ name, bits: pattern }: PanelRow): boolean =>
    earlier.some((each) => each.name === name && each.bits !== pattern);
  const highlight = (each: PanelRow, html: string): string =>
    hasChanged(each) ? htmlElement('span', CHANGED, html) : html;
  const dim = (html: string): string => htmlElement('span', 'color:rgba(128,128,128,0.75)', html);

  // The legend names some of the AC's bits, each above its lamp. That row of lamps is the widest, at 51 characters.
  const legend = htmlElement('span', FAINT, `     S QP ${'1'.padEnd(12)}${'9'.padEnd(32)}35`);
  const rows = current.map(
    (each) =>
      `<b>${each.name.padEnd(4)}</b> ${dim(drawLamps(each.bits.padStart(51)))}  ${highlight(each, each.octal.padStart(14))}  ${escapeHtml(each.meaning)}`,
  );
  const indicatorHtml = indicators.map((each) => `${highlight(each, each.name)} ${dim(drawLamps(each.bits))}`);
  const style = `${MONOSPACE};font-size:12px;margin:4px 0;padding:8px 12px;white-space:pre;line-height:19px;color:inherit;overflow-x:auto;border:${BORDER};border-radius:6px;${SHADE}`;
  const star = (each: PanelRow): string => (hasChanged(each) ? '*' : ' ');
  const text = [
    ...current.map((each) => `${each.name.padEnd(4)}${each.octal.padStart(14)}${star(each)} ${each.meaning}`),
    ...[indicators.slice(0, 4), indicators.slice(4)].map((group) =>
      group.map((each) => `${each.name}: ${each.meaning}${star(each).trim()}`).join(', '),
    ),
  ];
  return {
    text: text.join('\n'),
    html: htmlElement('pre', style, [legend, ...rows, `     ${indicatorHtml.join('   ')}`].join('\n')),
  };
}

/** Formats a time in a unit that suits its size, such as `1.25 ms` or `2 min 5 s`. */
export function formatDuration(seconds: number): string {
  if (seconds < 1e-3) return `${Math.round(seconds * 1e6)} \u00b5s`;
  // These two limits are where three digits would round up to 1000 ms and to 60.0 s.
  if (seconds < 0.9995) return `${(seconds * 1e3).toPrecision(3)} ms`;
  if (seconds < 59.95) return `${seconds.toPrecision(3)} s`;
  const wholeSeconds = Math.round(seconds);
  const minutes = Math.round(seconds / 60);
  return wholeSeconds < 3600
    ? `${Math.floor(wholeSeconds / 60)} min ${wholeSeconds % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatRunCost({ instructions, cycles, deviceSeconds }: RunCost): string {
  const devices = deviceSeconds > 0 ? ` and ${formatDuration(deviceSeconds)} of input and output` : '';
  return `${pluralize(instructions, 'instruction')}: ${formatDuration(cycles * SECONDS_PER_CYCLE)} of computing${devices} on a 704.`;
}

/** Escapes a line for LaTeX, and sets it in small type. */
const latexSmallPrint = (text: string): string =>
  `\\par\\noindent{\\footnotesize\\ttfamily ${text.replace(/[\\{}$&#^_%~]/g, (character) => `\\symbol{${character.charCodeAt(0)}}`)}\\par}`;

/**
 * Shows a one-line summary of a run, which the user can expand into the panel. `reason` says why the machine halted,
 * and goes only into the metadata.
 */
export function consoleDisplay(
  headline: string,
  reason: string,
  cost: RunCost,
  panel: PanelState,
  isExpanded: boolean,
): Display {
  const line = `${headline} ${formatRunCost(cost)}`;
  const { text, html } = panelView(panel);
  const summary = htmlElement('summary', `font-size:12px;cursor:pointer;${FAINT}`, escapeHtml(line));
  const view = { text: `${line}\n${text}`, html: `<details${isExpanded ? ' open' : ''}>${summary}${html}</details>` };
  const { data, metadata } = display('console', [view], { reason, ...cost });
  // A notebook that is exported through LaTeX cannot collapse the panel, so it gets only the summary.
  return { data: isExpanded ? data : { ...data, 'text/latex': latexSmallPrint(line) }, metadata };
}

export function registersDisplay(panel: PanelState): Display {
  return display('registers', [panelView(panel)]);
}
