/** Variables and registers as a tree, for a debugger to unfold. */
import { variableMode } from '../../compiler/intrinsics.js';
import { sizeOf, strideOf } from '../../compiler/tree.js';
import { registerTexts } from '../../display/console.js';
import type { Cpu } from '../../machine/cpu.js';
import { registersOf } from '../../machine/machine.js';
import { ADDRESS_MASK } from '../../machine/word.js';
import { shown, type Located } from './variables.js';

export interface VariableNode {
  readonly name: string;
  readonly value: string;
  readonly parts?: () => VariableNode[];
}

/** A longer list is folded into stretches of this many. */
const STRETCH = 100;
const GLIMPSE = 6;

const upTo = (length: number): number[] => Array.from({ length }, (_, at) => at);

/** A subprogram may declare `A(1)`, or more than it was given. Then the array that was passed says how far it goes. */
export function asPassed({ data }: Cpu, dummy: Located): Located {
  const { dimensions, address } = dummy;
  if (dimensions.length === 0 || data[address] === 0) return dummy;
  let words = 1;
  while (data[address - words] === data[address]) words++;
  if (dimensions.at(-1) !== 1 && sizeOf(dummy) <= words) return dummy;
  const last = Math.max(1, Math.floor(words / strideOf(dummy, dimensions.length - 1)));
  return { ...dummy, dimensions: dimensions.with(-1, last) };
}

/** A matrix unfolds into its rows, as it would be written. */
export function variableItem(cpu: Cpu, variable: Located): VariableNode {
  const { name, dimensions, address } = variable;
  const valueAt = (places: readonly number[]): string => {
    const offset = places.reduce((sum, place, at) => sum + place * strideOf(variable, at), 0);
    return shown(cpu.readIfSet((address - offset) & ADDRESS_MASK), variableMode(name));
  };
  const nameOf = (subscripts: readonly (number | string)[]): string =>
    `${name}(${dimensions.map((size, at) => subscripts.at(at) ?? `1..${size}`).join(',')})`;

  /** Some places in one dimension, where those in the dimensions before it are `fixed`. All count from 0. */
  function stretch(fixed: readonly number[], from: number, length: number): VariableNode {
    const before = fixed.map((place) => place + 1);
    const glimpse = upTo(Math.min(length, GLIMPSE)).map((at) => valueAt([...fixed, from + at]));
    const sizes = [length, ...dimensions.slice(fixed.length + 1)];
    const step = length > STRETCH ** 2 ? STRETCH ** 2 : STRETCH;
    return {
      name: nameOf([...before, `${from + 1}..${from + length}`]),
      value: sizes.length > 1 ? sizes.join(' by ') : [...glimpse, ...(length > GLIMPSE ? ['...'] : [])].join(', '),
      parts: () =>
        length > STRETCH
          ? upTo(Math.ceil(length / step)).map((at) =>
              stretch(fixed, from + at * step, Math.min(step, length - at * step)),
            )
          : upTo(length).map((at) => within([...fixed, from + at])),
    };
  }

  const within = (fixed: readonly number[]): VariableNode =>
    fixed.length < dimensions.length
      ? stretch(fixed, 0, dimensions[fixed.length])
      : { name: nameOf(fixed.map((place) => place + 1)), value: valueAt(fixed) };

  return { ...within([]), name };
}

export const registerItems = (cpu: Cpu): VariableNode[] =>
  registerTexts({ registers: registersOf(cpu.state), next: cpu.read(cpu.state.ic) });
