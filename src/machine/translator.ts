/**
 * Turns basic blocks into one JavaScript function, a `switch` with a case for each block:
 *
 *   case 3:                                  // CLA X; FAD DX; STO X
 *     if (left < 3) { ...leave... }
 *     left -= 3; cycles += 11; passes[3]++;
 *     h = core[256] & 0o777; l = core[257]; s.acSign = h >> 8; ...
 *     h = core[262] & 0o777; l = core[263]; FAD(s, h, l, 0);
 *
 * An instruction is a call of its `execute` in the instruction table, so all arithmetic is the interpreter's own.
 * A block is paid for on entry. If it must be left early, the rest is refunded and the interpreter takes over.
 * Only numbers and mnemonics go into the source.
 */
import { alwaysTransfers, branches, type Block, type Decoded } from './blocks.js';
import { INSTRUCTIONS } from './instructions.js';
import type { Translations } from './translations.js';
import { tripsSource } from './watch.js';

/** Runs from the start of a block, for at most `budget` instructions. */
export type Translation = (block: number, budget: number) => void;

/** Moves and tests that are shorter than a call. `h` and `l` are the operand, `at` is its place in core. */
const IN_LINE: Readonly<Record<string, string | undefined>> = {
  CLA: 's.acSign = h >> 8; s.acHigh = h & 0o377; s.acLow = l',
  LDQ: 's.mqHigh = h; s.mqLow = l',
  ANA: 's.acSign = 0; s.acHigh &= h; s.acLow &= l',
  STO: 'core[at] = s.acSign << 8 | s.acHigh & 0o377; core[at + 1] = s.acLow',
  STQ: 'core[at] = s.mqHigh; core[at + 1] = s.mqLow',
  TRA: 'true',
  TZE: '(s.acHigh | s.acLow) === 0',
  TNZ: '(s.acHigh | s.acLow) !== 0',
  TPL: 's.acSign === 0',
  TMI: 's.acSign === 1',
};

/** The same for one index register, `XR`, and the decrement `d`. */
const IN_LINE_INDEXING: Readonly<Record<string, string | undefined>> = {
  LXD: 'XR = (h & 0o77) << 9 | l >> 18',
  PDX: 'XR = (s.acHigh & 0o77) << 9 | s.acLow >> 18',
  SXD: 'core[at] = core[at] & 0o700 | XR >> 9; core[at + 1] = core[at + 1] & 0o777777 | (XR & 0o777) << 18',
  TXI: '(XR = XR + d & 0o77777, true)',
  TXL: 'XR <= d',
};

function action({ instruction: { name, kind }, tag }: Decoded): string {
  const inLine =
    IN_LINE[name] ?? ([1, 2, 4].includes(tag) ? IN_LINE_INDEXING[name]?.replaceAll('XR', `s.xr${tag}`) : undefined);
  const operands = {
    read: `h, l, ${tag}`,
    store: `at, ${tag}`,
    operate: `y, ${tag}`,
    transfer: `${tag}, d`,
    skip: 'y',
  }[kind];
  return inLine ?? `${name}(s, ${operands})`;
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

export function translate(blocks: readonly Block[], passes: Float64Array, owner: Translations): Translation {
  const { cpu } = owner;
  const numbers = new Map(blocks.map((block, number) => [block[0].address, number]));
  const exit = (address: number | string): string => `ic = ${address}; break run;`;
  const goTo = (address: number): string =>
    numbers.has(address) ? `block = ${numbers.get(address)}; continue;` : exit(address);

  function refund(number: number, from: number): void {
    for (let position = from; position < blocks[number].length; position++) {
      const { address, instruction } = blocks[number][position];
      cpu.instructions--;
      cpu.cycles -= instruction.cycles;
      cpu.tally[address]--;
    }
  }

  function source(each: Decoded, number: number, position: number): string {
    const { address, instruction } = each;
    const leave = (after: number): string => `unrun = ${number * 256 + position + after}; ${exit(address + after)}`;
    const watches = cpu.watches[address] ?? [];
    const checks = watches.map((watch) => `if (${tripsSource(watch, 'y')}) { ${leave(0)} }`);
    const start = `${fetch(each, leave(0))} ${checks.join(' ')}`;
    const operation = watches.some((watch) => watch.on === 'fault')
      ? `if ((fault = ${instruction.name}(s, ${instruction.kind === 'read' ? 'h, l' : 'y'}, ${each.tag})) !== undefined) { ${leave(1)} }`
      : `${action(each)};`;
    switch (instruction.kind) {
      case 'read':
        return `${start} h = core[2 * y] & 0o777; l = core[2 * y + 1]; ${operation}`;
      case 'operate':
        return `${start} ${operation}`;
      case 'store':
        return `${start} if (frozen[y] !== 0) { ${leave(0)} } at = 2 * y; ${action(each)};`;
      case 'skip':
        return `${start} h = ${action(each)}; if (h === 1) { ${goTo(address + 2)} } if (h === 2) { ${goTo(address + 3)} }`;
      case 'transfer': {
        const link = instruction.name === 'TSX' ? `s.ic = ${address + 1};` : '';
        if (!branches(each)) return `${start} ${link} ${action(each)};`;
        // A patched transfer usually has only its decrement changed.
        const usual = each.operand === address + 1 && alwaysTransfers(each) ? '' : goTo(each.operand);
        const taken = each.direct ? usual : `if (y !== ${each.operand}) { ${exit('y')} } ${usual}`;
        return `${start} ${link} if (${action(each)}) { ${taken} }`;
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

  const scope = { cpu, s: cpu.state, core: cpu.state.core, data: cpu.data, frozen: owner.frozen, passes, refund };
  const names = { ...scope, ...Object.fromEntries(INSTRUCTIONS.map(({ name, execute }) => [name, execute])) };
  const body = `'use strict';
    const { ${Object.keys(names).join(', ')} } = names;
    return function translated(block, budget) {
      let left = budget | 0, cycles = 0, ic = 0, unrun = -1, fault, y = 0, d = 0, h = 0, l = 0, at = 0;
      run: for (;;) switch (block) { ${cases.join('\n')} }
      s.ic = ic;
      cpu.instructions += budget - left;
      cpu.cycles += cycles;
      if (unrun >= 0) refund(unrun >> 8, unrun & 255);
      if (fault !== undefined) cpu.stopForFault(fault, ic - 1);
    };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- making code at run time is this file's job
  return (new Function('names', body) as (given: typeof names) => Translation)(names);
}
