/**
 * Turns basic blocks into one JavaScript function, a `switch` with a case for each block:
 *
 *   case 3:                                  // CLA X; FAD DX; STO X
 *     if (left < 3) { ...leave... }
 *     left -= 3; cycles += 11; passes[3]++;
 *     h = core[256] & 0o777; l = core[257]; s.acSign = h >> 8; ...
 *     h = core[262] & 0o777; l = core[263]; ...the body of floatingAdd...
 *
 * An instruction is the text of its `execute` in the instruction table (paste.ts), so the arithmetic is the interpreter's.
 * A block is paid for on entry. If it must be left early, the rest is refunded and the interpreter takes over.
 * Nothing of a program but its numbers goes into the source.
 */
import { INSTRUCTIONS } from '../instructions.js';
import type { Fault } from '../state.js';
import { tripsSource } from '../watch.js';
import { alwaysTransfers, branches, type Block, type Decoded } from './blocks.js';
import { HELPERS, pasted } from './paste.js';
import type { Processor } from './processor.js';

/** Runs from the start of a block, for at most `budget` instructions. */
export type Translation = (block: number, budget: number) => void;

/** The tables of translations.ts that translated code consults. */
interface Owner {
  readonly cpu: Processor;
  readonly frozen: Uint8Array;
  readonly regionAt: Uint16Array;
  readonly blockAt: Uint16Array;
}

/** Long text is slow to optimise, and V8 starts again whenever one of its branches is first taken. */
const LONG_TEXT = 400;
const MOST_LONG_TEXTS = 12;

/**
 * For each instruction, statements that do it and leave any answer in `$answer`. `h` and `l` are the operand, and `at`
 * its place in core. Of the long ones, only the busiest are pasted.
 */
function actionsOf(instructions: readonly Decoded[], tally: Float64Array): Map<Decoded, string> {
  const busiestFirst = instructions.toSorted((a, b) => tally[b.address] - tally[a.address]);
  let room = MOST_LONG_TEXTS;
  const action = ({ instruction: { name, kind, execute }, tag, address }: Decoded): string => {
    const operands = {
      read: `h, l, ${tag}`,
      store: `at, ${tag}`,
      operate: `y, ${tag}`,
      transfer: `${tag}, d`,
      skip: 'y',
    }[kind];
    const text = pasted(execute, operands.split(', '))?.replace(/\s+/g, ' ');
    const isBusy = 8 * tally[address] > tally[busiestFirst[0].address];
    return text && (text.length < LONG_TEXT || (isBusy && room-- > 0)) ? text : `$answer = ${name}(s, ${operands});`;
  };
  return new Map(busiestFirst.map((each) => [each, action(each)]));
}

/** Sets `y` and `d`. A patched word may have become another instruction altogether. */
function fetch(each: Decoded, leave: string): string {
  const { address, instruction, tag, patched } = each;
  const registers = instruction.unindexed ? [] : [1, 2, 4].filter((bit) => tag & bit).map((bit) => `s.xr${bit}`);
  const index = registers.join(' | ') || '0';
  if (!patched) return `y = ${each.operand} - (${index}) & 0o77777; d = ${each.decrement};`;
  const opcode = `(h << 3 | l >> 24) & ${instruction.typeA ? 0o7000 : 0o7777}`;
  return `h = core[${2 * address}]; l = core[${2 * address + 1}];
    if ((${opcode}) !== ${instruction.opcode} || (l >> 15 & 7) !== ${tag}) { ${leave} }
    y = l - (${index}) & 0o77777; d = (h & 0o77) << 9 | l >> 18;`;
}

let translated = 0;

export function translate(blocks: readonly Block[], passes: Float64Array, owner: Owner, region: number): Translation {
  const { cpu, frozen, regionAt, blockAt } = owner;
  const actions = actionsOf(blocks.flat(), cpu.tally);
  const numbers = new Map(blocks.map((block, number) => [block[0].address, number]));
  const exit = (address: number | string): string => `ic = ${address}; break run;`;
  const goTo = (address: number): string =>
    numbers.has(address) ? `block = ${numbers.get(address)}; continue;` : exit(address);

  const goToY = `if (regionAt[y] === ${region}) { block = blockAt[y] | 0; continue; } ${exit('y')}`;

  function source(each: Decoded, number: number, position: number): string {
    const { address, instruction } = each;
    const action = actions.get(each);
    const leave = (after: number): string => `unrun = ${number * 256 + position + after}; ${exit(address + after)}`;
    const watches = cpu.watches[address] ?? [];
    const checks = watches.map((watch) => `if (${tripsSource(watch, 'y')}) { ${leave(0)} }`);
    const start = `${fetch(each, leave(0))} ${checks.join(' ')}`;
    const minded = watches.some((watch) => watch.on === 'fault');
    const operation = `${action} ${minded ? `if ($answer !== undefined) { fault = $answer; ${leave(1)} }` : ''}`;
    switch (instruction.kind) {
      case 'read':
        return `${start} h = core[2 * y] & 0o777; l = core[2 * y + 1]; ${operation}`;
      case 'operate':
        return `${start} ${operation}`;
      case 'store':
        return `${start} if (frozen[y] !== 0) { ${leave(0)} } at = 2 * y; ${action}`;
      case 'skip':
        return `${start} ${action} if ($answer === 1) { ${goTo(address + 2)} } if ($answer === 2) { ${goTo(address + 3)} }`;
      case 'transfer': {
        const link = instruction.name === 'TSX' ? `s.ic = ${address + 1};` : '';
        if (!branches(each)) return `${start} ${link} ${action}`;
        // A patched transfer usually has only its decrement changed.
        const usual = each.operand === address + 1 && alwaysTransfers(each) ? '' : goTo(each.operand);
        const taken = each.direct ? usual : `if (y !== ${each.operand}) { ${goToY} } ${usual}`;
        return `${start} ${link} ${action} if ($answer === true) { ${taken} }`;
      }
    }
  }

  const cases = blocks.map((block, number) => {
    const next = block[0].address + block.length;
    return `case ${number}:
      if (left < ${block.length}) { ${exit(block[0].address)} }
      left = left - ${block.length} | 0;
      cycles = cycles + ${block.reduce((sum, each) => sum + each.instruction.cycles, 0)} | 0;
      passes[${number}]++;
      ${block.map((each, position) => source(each, number, position)).join('\n')}
      ${numbers.has(next) ? '' : exit(next)}`;
  });

  function finish(ic: number, instructions: number, cycles: number, unrun: number, fault: Fault): void {
    cpu.state.ic = ic;
    cpu.instructions += instructions;
    cpu.cycles += cycles;
    if (unrun < 0) return;
    for (const { address, instruction } of blocks[unrun >> 8].slice(unrun & 255)) {
      cpu.instructions--;
      cpu.cycles -= instruction.cycles;
      cpu.tally[address]--;
    }
    if (fault !== undefined) cpu.stopForFault(fault, ic - 1);
  }

  const scope = { s: cpu.state, core: cpu.state.core, data: cpu.data, frozen, regionAt, blockAt, passes, finish };
  const names = {
    ...scope,
    ...HELPERS,
    ...Object.fromEntries(INSTRUCTIONS.map(({ name, execute }) => [name, execute])),
  };
  // V8 optimises the loop before it has ever been left, and throws that work away at any call that it has not yet seen
  // made. So the loop only sets variables. And functions with the same text would share, and spoil, what it learns.
  const body = `'use strict'; // ${++translated}
    const { ${Object.keys(names).join(', ')} } = names;
    let icAtEnd, leftAtEnd, cyclesAtEnd, unrunAtEnd, faultAtEnd;
    function loop(block, budget) {
      let left = budget | 0, cycles = 0, ic = 0, unrun = -1, fault, $answer, y = 0, d = 0, h = 0, l = 0, at = 0;
      run: for (;;) switch (block) { ${cases.join('\n')} }
      icAtEnd = ic; leftAtEnd = left; cyclesAtEnd = cycles; unrunAtEnd = unrun; faultAtEnd = fault;
    }
    return (block, budget) => {
      loop(block, budget);
      finish(icAtEnd, budget - leftAtEnd, cyclesAtEnd, unrunAtEnd, faultAtEnd);
    };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- making code at run time is this file's job
  return (new Function('names', body) as (given: typeof names) => Translation)(names);
}
