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

/** The addresses of a call's arguments. They end at the first word that is not a plain `TSX address`. */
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
    // A long run of equal words is shown once, with a count.
    const isRepeated = repeats > 2 * perLine;
    const length = isRepeated ? repeats : Math.min(perLine, high + 1 - at);
    const words = Array.from({ length: isRepeated ? 1 : length }, (_, offset) => text(cpu.read(at + offset)));
    const names = new Set([at, at + length - 1].flatMap((each) => variableAt(loader, each)?.name ?? []));
    const body = words.join('') + (isRepeated ? `  IN ${pluralize(length, 'word').toUpperCase()}` : '');
    lines.push(` ${octal(at, 5)}${body.padEnd(60)}  ${[...names].join(' TO ')}`);
    at += length;
  }
  return lines;
}

/** The lines for one call. `first` is the address of the word after the call, where its arguments begin. */
export function dumpLines(cpu: Cpu, loader: Loader, first: number): string[] {
  const argumentAddresses = argumentsAt(cpu, first);
  if (argumentAddresses.length % 3 === 1) {
    fail('a dump needs both ends of each range of core', { help: 'write it like CALL PDUMP (A(1), A(10), 1)' });
  }
  const { acSign, ac, mq, xr } = registersOf(cpu.state);
  const indexRegisters = xr.map((each) => octal(each, 5)).join(' ');
  let lines = [
    ` DUMP FROM ${octal(first - 1, 5)}   AC ${'+-'[acSign]}${octal(ac, 13)}   MQ ${octal(mq)}   XR ${indexRegisters}`,
  ];
  // With no arguments, all of core is dumped. A last range with no form is in octal, which is form 0.
  const addresses = argumentAddresses.length > 0 ? argumentAddresses : [0, ADDRESS_MASK];
  for (let at = 0; at < addresses.length; at += 3) {
    const formWord = at + 2 < addresses.length ? cpu.read(addresses[at + 2]) : 0;
    // FORTRAN keeps an integer in the left half of a word, but a caller in assembly keeps it at the right-hand end.
    lines = lines.concat(
      dumpRange(cpu, loader, addresses.slice(at, at + 2), fixedValue(formWord) || addressOf(formWord)),
    );
  }
  return lines;
}
