/**
 * The assembler's back end, which turns symbolic instructions into relocatable 704 words. The compiler, the library and
 * hand-written `%sap` code all use it. The loader later calls `relocate` to place the words at an address.
 *
 * An instruction word has an operation, an address, a tag (which selects index registers), and sometimes a second
 * 15-bit operand called the decrement.
 */
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { addressOf, decrementOf, packFields, withAddress, type Word } from '../machine/word.js';

/** The address of the first word of FORTRAN's COMMON storage. Later words have lower addresses. */
export const COMMON_TOP = 0o77462;

/**
 * Mnemonics that set the opcode bits (S and 1-11) without naming one instruction. Most give just the first three bits,
 * for a word of data: PZE is "plus zero", and MON is "minus one". FOR, FVE, SIX and SVN give the same bits as a number
 * from 4 to 7. PSE and MSE name the two opcodes whose operation is chosen by the address.
 */
// prettier-ignore
export const PREFIXES: Readonly<Record<string, number>> = {
  PZE: 0o0000, PON: 0o1000, PTW: 0o2000, PTH: 0o3000,
  MZE: 0o4000, MON: 0o5000, MTW: 0o6000, MTH: 0o7000,
  FOR: 0o4000, FVE: 0o5000, SIX: 0o6000, SVN: 0o7000,
  PSE: 0o0760, MSE: 0o4760,
};

/** The value of an opcode's lowest bit within a word. */
const OPCODE_UNIT = 2 ** 24;

/** The kinds of name that the loader resolves. Each kind is a separate namespace. */
export type ExternalKind = 'variable' | 'procedure' | 'library' | 'statement' | 'format';

/** The address field of an instruction: a symbol plus an offset. */
export interface Operand {
  /** A label of this program, `*` for the word's own address, or an external name. If absent, `offset` is absolute. */
  readonly symbol?: string;
  readonly external?: ExternalKind;
  readonly offset: number;
  /** The program overwrites this address as it runs. Listings show it as `**`. */
  readonly patched?: true;
}

/** One word in symbolic form, before it has an address. */
export interface SymbolicWord {
  readonly labels: readonly string[];
  /** An instruction's mnemonic, one of `PREFIXES`, or DEC, OCT, BCD or BSS for a word of `data`. */
  readonly operation: string;
  readonly operand?: Operand;
  readonly tag?: number;
  readonly decrement?: number;
  /** The decrement is an address within the program, so it must be relocated too. */
  readonly isDecrementRelocatable?: true;
  /** For a constant: its value, and the text that a listing shows for it. */
  readonly data?: { readonly word: Word; readonly text: string };
  readonly comment?: string;
}

/** Marks the word at index `at` as having an address field that the loader must adjust. */
export interface Relocation {
  readonly at: number;
  /** The name whose address must be added. If absent, the program's own base address is added. */
  readonly external?: { readonly kind: ExternalKind; readonly name: string };
}

export interface ObjectCode {
  readonly symbolic: readonly SymbolicWord[];
  /** The words as they would be if the program and every external name were at address 0. */
  readonly words: readonly Word[];
  readonly relocations: readonly Relocation[];
  readonly labels: ReadonlyMap<string, number>;
}

/** Makes the data word for a literal. The literal is decimal (`1.5`), octal (`O777`) or six characters (`HABCDEF`). */
export function literalWord(literal: string, word: Word): Omit<SymbolicWord, 'labels'> {
  // BCD's operand starts with a count of words, so `HABCDEF` is listed as `BCD 1ABCDEF`.
  if (literal.startsWith('H')) return { operation: 'BCD', data: { word, text: `1${literal.slice(1)}` } };
  return { operation: literal.startsWith('O') ? 'OCT' : 'DEC', data: { word, text: literal.replace(/^O/, '') } };
}

/** The word for a mnemonic, before its operand is added. */
export function operationWord(operation: string): Word {
  if (Object.hasOwn(PREFIXES, operation)) return PREFIXES[operation] * OPCODE_UNIT;
  const instruction = INSTRUCTION_NAMED.get(operation);
  if (!instruction) throw new Error(`no instruction ${operation}`);
  // Operations that share an opcode are told apart by their address. Where one has a range of addresses, its operand
  // counts from 1 (`SLN 1` turns on the first sense light), so start from the address just below the range.
  const [first, last] = instruction.selectors ?? [0, 0];
  return instruction.opcode * OPCODE_UNIT + (first === last ? first : first - 1);
}

/** Encodes the words, and records their labels and relocations. */
export function assemble(symbolic: readonly SymbolicWord[]): ObjectCode {
  const labels = new Map(symbolic.flatMap((each, at) => each.labels.map((label) => [label, at] as const)));
  const relocations: Relocation[] = [];

  function resolveOperand({ symbol, external, offset }: Operand, at: number): number {
    if (symbol === undefined) return offset;
    relocations.push({ at, external: external && { kind: external, name: symbol } });
    if (external) return offset; // `relocate` adds the name's address
    const base = symbol === '*' ? at : labels.get(symbol);
    if (base === undefined) throw new Error(`no label ${symbol}`);
    return base + offset;
  }

  const words = symbolic.map(({ operation, operand, tag, decrement, data }, at) => {
    if (data) return data.word;
    const word = operationWord(operation) + packFields(0, tag, decrement);
    return withAddress(word, addressOf(word) + (operand ? resolveOperand(operand, at) : 0));
  });
  return { symbolic, words, relocations, labels };
}

/**
 * Returns the program's words as they must be when loaded at `base`. `lookUp` gives the address of an external name.
 */
export function relocate(code: ObjectCode, base: number, lookUp: (kind: ExternalKind, name: string) => number): Word[] {
  const words = code.words.map((word, at) =>
    code.symbolic[at].isDecrementRelocatable
      ? word - packFields(0, 0, decrementOf(word)) + packFields(0, 0, decrementOf(word) + base)
      : word,
  );
  for (const { at, external } of code.relocations) {
    words[at] = withAddress(words[at], addressOf(words[at]) + (external ? lookUp(external.kind, external.name) : base));
  }
  return words;
}
