/** Finds the code around a hot address, as basic blocks for the translator. */
import { decode, type Instruction } from '../instructions.js';
import { addressOf, decrementOf, opcodeOf, tagOf } from '../word.js';
import type { Processor } from './processor.js';

/** Larger functions are slow to optimise, or are not optimised at all. */
export const MOST_INSTRUCTIONS = 100;

export interface Decoded {
  readonly address: number;
  readonly instruction: Instruction;
  readonly tag: number;
  readonly decrement: number;
  /** The address field. */
  readonly operand: number;
  /** The program changes this word as it runs. */
  readonly patched: boolean;
  /** The effective address is always `operand`. */
  readonly direct: boolean;
}

/** Instructions that are entered only at the first and branch only at the last. */
export type Block = readonly Decoded[];

/** Undefined for what is left to the interpreter: code that has not run yet, and the rare and awkward. */
function decoded(cpu: Processor, address: number, patchedWords: Uint8Array): Decoded | undefined {
  if (address > 0o77774 || cpu.tally[address] <= 0) return undefined;
  const word = cpu.read(address);
  const [tag, operand, patched] = [tagOf(word), addressOf(word), patchedWords[address] === 1];
  const instruction = decode(opcodeOf(word), operand);
  if (!instruction || instruction.controls) return undefined;
  const direct = !patched && (tag === 0 || instruction.unindexed === true);
  if (instruction.selectors && !direct) return undefined;
  return { address, instruction, tag, decrement: decrementOf(word), operand, patched, direct };
}

export function alwaysTransfers({ instruction }: Decoded): boolean {
  return ['TRA', 'TTR', 'TSX', 'TXI'].includes(instruction.name);
}

/** `TXI *+1` is how a 704 adds to an index register, and is no branch. */
export function branches({ instruction, address, operand, direct }: Decoded): boolean {
  return instruction.kind === 'skip' || (instruction.kind === 'transfer' && !(direct && operand === address + 1));
}

function successors(cpu: Processor, each: Decoded): number[] {
  const { address, instruction, operand, direct } = each;
  if (instruction.kind === 'skip') return [address + 1, address + 2, address + 3];
  if (!branches(each)) return [address + 1];
  // A call comes back to the first word after its arguments, and a patched TXI mostly goes to the next.
  const skipped = instruction.name === 'TSX' ? cpu.tally.subarray(address + 1, address + 16).findIndex(Boolean) : 0;
  const onward = alwaysTransfers(each) && instruction.name !== 'TSX' && !each.patched ? [] : [address + 1 + skipped];
  return direct ? [operand, ...onward] : onward;
}

/** The blocks that can be reached from `start` without passing a barred address, in the order of their addresses. */
export function findBlocks(
  cpu: Processor,
  start: number,
  patched: Uint8Array,
  isBarred: (address: number) => boolean,
): Block[] {
  const found = new Map<number, Decoded>();
  const leaders = new Set([start]);
  const queue = [start];
  for (const address of queue) {
    if (found.size === MOST_INSTRUCTIONS) break;
    const each = found.has(address) || isBarred(address) ? undefined : decoded(cpu, address, patched);
    if (!each) continue;
    found.set(address, each);
    for (const next of successors(cpu, each)) {
      queue.push(next);
      if (branches(each)) leaders.add(next);
    }
  }

  const blocks: Decoded[][] = [];
  for (const each of [...found.values()].sort((a, b) => a.address - b.address)) {
    const previous = found.get(each.address - 1);
    if (!previous || branches(previous) || leaders.has(each.address)) blocks.push([]);
    blocks[blocks.length - 1].push(each);
  }
  return blocks;
}
