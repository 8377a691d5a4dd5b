/** The operator's console: the registers as lamps, in octal and decoded. */
import { disassemble } from '../assembler/disassemble.js';
import { numberText } from '../machine/decimal.js';
import type { MachineState } from '../machine/machine.js';
import { SECONDS_PER_CYCLE, SIGN, fractionOf, octal, type Word } from '../machine/word.js';
import { pluralize } from '../text/words.js';
import {
  CHANGED,
  FAINT,
  MONOSPACE,
  RULE,
  SHADE,
  display,
  element,
  escaped,
  type Display,
  type View,
} from './display.js';

export interface Panel {
  readonly registers: MachineState;
  /** The word at the instruction counter. */
  readonly next: Word;
  /** If given, what differs from these is marked. */
  readonly before?: MachineState;
}

/** What a run has cost. */
export interface Clock {
  readonly instructions: number;
  readonly cycles: number;
  /** Spent waiting for the reader, printer, punch, tapes and drums. */
  readonly deviceSeconds: number;
}

interface Register {
  readonly name: string;
  /** Ones and zeros, in groups. */
  readonly bits: string;
  readonly octal: string;
  readonly meaning: string;
}

const bits = (value: number, width: number): string => value.toString(2).padStart(width, '0');
const inThrees = (digits: string): string => digits.replace(/\B(?=(\d{3})+$)/g, ' ');
const setBits = (value: number, width: number): number[] =>
  Array.from({ length: width }, (_, bit) => bit + 1).filter((number) => (value >> (number - 1)) & 1);

/** A word does not say what it is, so this goes by its look: FORTRAN's numbers are normalised, or leave the right half empty. */
export function likelyValue(word: Word): string {
  if (word % SIGN === 0) return numberText(word, 'fixed');
  if (fractionOf(word) >= 2 ** 26 && word % SIGN >= 2 ** 33) return numberText(word, 'floating');
  return word % 2 ** 18 === 0 && word % SIGN < 2 ** 33 ? numberText(word, 'fixed') : '';
}

function wordRegister(name: string, sign: number, overflowBits: string, magnitude: number): Register {
  const word = sign * SIGN + (magnitude % SIGN);
  const fixed = word % 2 ** 18 === 0 ? `, fixed ${numberText(word, 'fixed')}` : '';
  return {
    name,
    bits: `${sign} ${overflowBits} ${inThrees(bits(magnitude % SIGN, 35))}`,
    octal: `${sign ? '-' : '+'}${octal(magnitude)}`,
    meaning: `floating ${numberText(word, 'floating')}${fixed}`,
  };
}

function registersOf({ acSign, ac, mq, xr, ic }: MachineState, next: Word): Register[] {
  const short = (name: string, value: number, meaning: string): Register => ({
    name,
    bits: inThrees(bits(value, 15)),
    octal: octal(value, 5),
    meaning,
  });
  return [
    wordRegister('AC', acSign, bits(Math.floor(ac / SIGN), 2), ac),
    wordRegister('MQ', mq >= SIGN ? 1 : 0, '  ', mq % SIGN),
    ...xr.map((value, at) => short(`XR${2 ** at}`, value, String(value))),
    short('IC', ic, `next: ${disassemble(next) ?? 'no instruction'}`),
  ];
}

function indicatorsOf({ acOverflow, mqOverflow, divideCheck, trapMode, lights, switches }: MachineState): Register[] {
  const lamp = (name: string, on: boolean): Register => ({
    name,
    bits: on ? '1' : '0',
    octal: '',
    meaning: on ? 'on' : 'off',
  });
  const row = (name: string, value: number, width: number, state: string): Register => ({
    name,
    bits: bits(value, width).split('').reverse().join(''),
    octal: '',
    meaning: `${setBits(value, width).join(' ') || 'none'} ${state}`,
  });
  const lamps = [
    lamp('AC overflow', acOverflow),
    lamp('MQ overflow', mqOverflow),
    lamp('divide check', divideCheck),
    lamp('trap', trapMode),
  ];
  return [...lamps, row('sense lights', lights, 4, 'on'), row('sense switches', switches, 6, 'down')];
}

/** Each register and indicator in a few words. */
export function registerTexts({ registers, next }: Panel): { name: string; value: string }[] {
  return [...registersOf(registers, next), ...indicatorsOf(registers)].map(({ name, octal, meaning }) => ({
    name,
    value: octal ? `${octal} (${meaning})` : meaning,
  }));
}

const lamps = (pattern: string): string =>
  pattern
    .replace(/1[1 ]*/g, (lit) => `<span style="color:#f59300">${lit.replaceAll('1', '\u25cf')}</span>`)
    .replace(/(?<![#\w])0[0 ]*/g, (dark) => dark.replaceAll('0', '\u25cb'));

function panelView({ registers, next, before }: Panel): View {
  const now = registersOf(registers, next);
  const indicators = indicatorsOf(registers);
  const earlier = before ? [...registersOf(before, next), ...indicatorsOf(before)] : [];
  const changed = ({ name, bits: pattern }: Register): boolean =>
    earlier.some((each) => each.name === name && each.bits !== pattern);
  const mark = (each: Register, html: string): string => (changed(each) ? element('span', CHANGED, html) : html);
  const dim = (html: string): string => element('span', 'color:rgba(128,128,128,0.75)', html);

  const legend = element('span', FAINT, `     S QP ${'1'.padEnd(12)}${'9'.padEnd(32)}35`);
  const rows = now.map(
    (each) =>
      `<b>${each.name.padEnd(4)}</b> ${dim(lamps(each.bits.padStart(51)))}  ${mark(each, each.octal.padStart(14))}  ${escaped(each.meaning)}`,
  );
  const lit = indicators.map((each) => `${mark(each, each.name)} ${dim(lamps(each.bits))}`);
  const style = `${MONOSPACE};font-size:12px;margin:4px 0;padding:8px 12px;white-space:pre;line-height:19px;color:inherit;overflow-x:auto;border:${RULE};border-radius:6px;${SHADE}`;
  const star = (each: Register): string => (changed(each) ? '*' : ' ');
  const text = [
    ...now.map((each) => `${each.name.padEnd(4)}${each.octal.padStart(14)}${star(each)} ${each.meaning}`),
    ...[indicators.slice(0, 4), indicators.slice(4)].map((group) =>
      group.map((each) => `${each.name}: ${each.meaning}${star(each).trim()}`).join(', '),
    ),
  ];
  return {
    text: text.join('\n'),
    html: element('pre', style, [legend, ...rows, `     ${lit.join('   ')}`].join('\n')),
  };
}

export function duration(seconds: number): string {
  if (seconds < 1e-3) return `${Math.round(seconds * 1e6)} \u00b5s`;
  if (seconds < 0.9995) return `${(seconds * 1e3).toPrecision(3)} ms`;
  if (seconds < 59.95) return `${seconds.toPrecision(3)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.round(seconds / 60);
  return whole < 3600
    ? `${Math.floor(whole / 60)} min ${whole % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function clockText({ instructions, cycles, deviceSeconds }: Clock): string {
  const devices = deviceSeconds > 0 ? ` and ${duration(deviceSeconds)} of input and output` : '';
  return `${pluralize(instructions, 'instruction')}: ${duration(cycles * SECONDS_PER_CYCLE)} of computing${devices} on a 704.`;
}

const smallPrint = (text: string): string =>
  `\\par\\noindent{\\footnotesize\\ttfamily ${text.replace(/[\\{}$&#^_%~]/g, (sign) => `\\symbol{${sign.charCodeAt(0)}}`)}\\par}`;

/** One line about a run, which unfolds into the panel. */
export function consoleDisplay(
  headline: string,
  reason: string,
  clock: Clock,
  panel: Panel,
  unfolded: boolean,
): Display {
  const line = `${headline} ${clockText(clock)}`;
  const { text, html } = panelView(panel);
  const summary = element('summary', `font-size:12px;cursor:pointer;${FAINT}`, escaped(line));
  const view = { text: `${line}\n${text}`, html: `<details${unfolded ? ' open' : ''}>${summary}${html}</details>` };
  const { data, metadata } = display('console', [view], { reason, ...clock });
  // Paper cannot fold the panel away, so there it is left out.
  return { data: unfolded ? data : { ...data, 'text/latex': smallPrint(line) }, metadata };
}

export function registerDump(panel: Panel): Display {
  return display('registers', [panelView(panel)]);
}
