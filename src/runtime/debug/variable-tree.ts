/** Variables and registers as a tree, for the debugger's panel to unfold. */
import { variableMode } from '../../compiler/intrinsics.js';
import { sizeOf, strideOf } from '../../compiler/tree.js';
import { describeRegisters } from '../../display/console.js';
import type { Cpu } from '../../machine/cpu.js';
import { registersOf } from '../../machine/machine.js';
import { ADDRESS_MASK } from '../../machine/word.js';
import { valueText, type LocatedVariable } from './variables.js';

export interface VariableNode {
  readonly name: string;
  readonly value: string;
  readonly children?: () => VariableNode[];
}

/** An array with more elements than this unfolds into groups of this many. */
const GROUP_SIZE = 100;
/** How many values are shown beside a group that is still folded. */
const PREVIEW_LENGTH = 6;

const upTo = (length: number): number[] => Array.from({ length }, (_, at) => at);

/**
 * Corrects the shape of a dummy array. A subprogram may declare it as `A(1)`, or larger than the array that it was
 * given. In those cases the array that was passed decides the last dimension. `dataRegions` says which array each word
 * of core is in, or has 0 for none.
 */
export function withPassedShape({ dataRegions }: Cpu, dummy: LocatedVariable): LocatedVariable {
  const { dimensions, address } = dummy;
  if (dimensions.length === 0 || dataRegions[address] === 0) return dummy;
  let passedWords = 1;
  while (dataRegions[address - passedWords] === dataRegions[address]) passedWords++;
  if (dimensions.at(-1) !== 1 && sizeOf(dummy) <= passedWords) return dummy;
  const lastDimension = Math.max(1, Math.floor(passedWords / strideOf(dummy, dimensions.length - 1)));
  return { ...dummy, dimensions: dimensions.with(-1, lastDimension) };
}

/** The tree for one variable. A matrix unfolds into its rows, as it would be written on paper. */
export function variableNode(cpu: Cpu, variable: LocatedVariable): VariableNode {
  const { name, dimensions, address } = variable;
  const valueAt = (indices: readonly number[]): string => {
    const offset = indices.reduce((sum, index, at) => sum + index * strideOf(variable, at), 0);
    return valueText(cpu.readIfSet((address - offset) & ADDRESS_MASK), variableMode(name));
  };
  const nameOf = (subscripts: readonly (number | string)[]): string =>
    `${name}(${dimensions.map((size, at) => subscripts.at(at) ?? `1..${size}`).join(',')})`;

  /** The node for a range of one subscript. `outer` has the values of the subscripts before it. All count from 0. */
  function rangeNode(outer: readonly number[], from: number, length: number): VariableNode {
    const outerSubscripts = outer.map((index) => index + 1);
    const preview = upTo(Math.min(length, PREVIEW_LENGTH)).map((at) => valueAt([...outer, from + at]));
    const sizes = [length, ...dimensions.slice(outer.length + 1)];
    const groupSize = length > GROUP_SIZE ** 2 ? GROUP_SIZE ** 2 : GROUP_SIZE;
    return {
      name: nameOf([...outerSubscripts, `${from + 1}..${from + length}`]),
      value:
        sizes.length > 1 ? sizes.join(' by ') : [...preview, ...(length > PREVIEW_LENGTH ? ['...'] : [])].join(', '),
      children: () =>
        length > GROUP_SIZE
          ? upTo(Math.ceil(length / groupSize)).map((at) =>
              rangeNode(outer, from + at * groupSize, Math.min(groupSize, length - at * groupSize)),
            )
          : upTo(length).map((at) => nodeAt([...outer, from + at])),
    };
  }

  const nodeAt = (outer: readonly number[]): VariableNode =>
    outer.length < dimensions.length
      ? rangeNode(outer, 0, dimensions[outer.length])
      : { name: nameOf(outer.map((index) => index + 1)), value: valueAt(outer) };

  return { ...nodeAt([]), name };
}

export const registerNodes = (cpu: Cpu): VariableNode[] =>
  describeRegisters({ registers: registersOf(cpu.state), next: cpu.read(cpu.state.ic) });
