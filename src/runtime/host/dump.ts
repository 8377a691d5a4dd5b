/**
 * The lines that CALL DUMP and CALL PDUMP print. Their arguments come in threes: the two ends of a range of core, and a
 * number that chooses the form in which its words are shown.
 */
import { disassemble } from '../../assembler/disassemble.js';
import type { Loader } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { formatWordValue } from '../../machine/decimal.js';
import { registersOf } from '../../machine/machine.js';
import { ADDRESS_MASK, addressOf, fixedValue, octal, type Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { pluralize } from '../../text/words.js';
import { variableAt } from '../debug/address-names.js';

/** Each argument of a call is a word `TSX address` after it. This is that word with an address of zero. */
const ARGUMENT_WORD = 0o007400000000;

/** The forms by number: 0 is octal, 1 floating point, 2 fixed point and 3 instructions. */
const FORMS: readonly { readonly perLine: number; readonly text: (word: Word) => string }[] = [
  { perLine: 4, text: (word) => octal(word).padStart(15) },
  { perLine: 4, text: (word) => formatWordValue(word, 'floating').padStart(15) },
  { perLine: 4, text: (word) => formatWordValue(word, 'fixed').padStart(15) },
  { perLine: 2, text: (word) => `   ${octal(word)} ${(disassemble(word) ?? '').padEnd(17)}` },
];

function argumentsAt(cpu: Cpu, first: number): number[] {
  const addresses: number[] = [];
  for (let at = first; at <= ADDRESS_MASK && cpu.read(at) - addressOf(cpu.read(at)) === ARGUMENT_WORD; at++) {
    addresses.push(addressOf(cpu.read(at)));
  }
  return addresses;
}

/** The lines for one range. Addresses rise, as in IBM's dumps, so an array appears with its last element first. */
function dumpRange(cpu: Cpu, loader: Loader, ends: readonly number[], form: number): string[] {
  const { perLine, text } =
    (form >= 0 ? FORMS.at(form) : undefined) ??
    fail(`a dump has no form ${form}`, { help: '0 is octal, 1 floating point, 2 fixed point and 3 instructions' });
  const low = Math.min(...ends);
  const high = Math.max(...ends);
  const lines: string[] = [];
  for (let at = low; at <= high;) {
    let repeats = 1;
    while (at + repeats <= high && cpu.read(at + repeats) === cpu.read(at)) repeats++;
    const isRepeated = repeats > 2 * perLine;
    const length = isRepeated ? repeats : Math.min(perLine, high + 1 - at);
    const words = Array.from({ length: isRepeated ? 1 : length }, (_, place) => text(cpu.read(at + place)));
    const names = new Set([at, at + length - 1].flatMap((each) => variableAt(loader, each)?.name ?? []));
    const body = words.join('') + (isRepeated ? `  IN ${pluralize(length, 'word').toUpperCase()}` : '');
    lines.push(` ${octal(at, 5)}${body.padEnd(60)}  ${[...names].join(' TO ')}`);
    at += length;
  }
  return lines;
}

/** The lines for one call. `first` is the address of the word after the call, where its arguments begin. */
export function dumpLines(cpu: Cpu, loader: Loader, first: number): string[] {
  const given = argumentsAt(cpu, first);
  if (given.length % 3 === 1) {
    fail('a dump needs both ends of each range of core', { help: 'write it like CALL PDUMP (A(1), A(10), 1)' });
  }
  const { acSign, ac, mq, xr } = registersOf(cpu.state);
  const indices = xr.map((each) => octal(each, 5)).join(' ');
  let lines = [
    ` DUMP FROM ${octal(first - 1, 5)}   AC ${'+-'[acSign]}${octal(ac, 13)}   MQ ${octal(mq)}   XR ${indices}`,
  ];
  const list = given.length > 0 ? given : [0, ADDRESS_MASK];
  for (let at = 0; at < list.length; at += 3) {
    const word = at + 2 < list.length ? cpu.read(list[at + 2]) : 0;
    // FORTRAN keeps an integer in the left half of a word, but a caller in assembly keeps it at the right-hand end.
    lines = lines.concat(dumpRange(cpu, loader, list.slice(at, at + 2), fixedValue(word) || addressOf(word)));
  }
  return lines;
}
