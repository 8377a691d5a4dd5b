/** Formats 704 instructions as assembly text, of the form `operation address,tag,decrement`. */
import { decode } from '../machine/instructions.js';
import { addressOf, decrementOf, octal, opcodeOf, tagOf, type Word } from '../machine/word.js';
import type { Operand, SymbolicWord } from './assemble.js';

function formatInstruction(operation: string, address: string, tag = 0, decrement: number | string = 0): string {
  const fields = [address, ...(tag || decrement ? [tag] : []), ...(decrement ? [decrement] : [])];
  return `${operation} ${fields.join(',')}`.trimEnd();
}

function operandText({ symbol, offset, patched }: Operand): string {
  if (patched) return '**';
  if (symbol === undefined) return String(offset);
  return offset === 0 ? symbol : `${symbol}${offset > 0 ? '+' : ''}${offset}`;
}

/** Formats a symbolic word as a programmer would have written it, such as `CLA A+1,4`. */
export function formatSymbolicWord({ operation, operand, tag, decrement, data }: SymbolicWord): string {
  return data
    ? `${operation} ${data.text}`
    : formatInstruction(operation, operand ? operandText(operand) : '', tag, decrement);
}

/** Formats a word as an instruction, with its address in octal. Returns undefined if the word is not an instruction. */
export function disassemble(word: Word): string | undefined {
  const address = addressOf(word);
  const tag = tagOf(word);
  const instruction = decode(opcodeOf(word), address);
  if (!instruction) return undefined;
  const { name, selectors, typeA } = instruction;
  if (selectors) {
    return formatInstruction(name, selectors[0] === selectors[1] ? '' : String(address - selectors[0] + 1), tag);
  }
  return formatInstruction(name, octal(address, 5), tag, typeA ? decrementOf(word) : 0);
}
