/** Symbolic instructions to relocatable words. The compiler, the library and `%sap` all come through here. */
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { addressOf, decrementOf, fields, withAddress, type Word } from '../machine/word.js';

/** The first word of COMMON, which runs downward. */
export const COMMON_TOP = 0o77462;

/** The names for bits S and 1-11 that are not those of one instruction. */
// prettier-ignore
export const PREFIXES: Readonly<Record<string, number>> = {
  PZE: 0o0000, PON: 0o1000, PTW: 0o2000, PTH: 0o3000,
  MZE: 0o4000, MON: 0o5000, MTW: 0o6000, MTH: 0o7000,
  FOR: 0o4000, FVE: 0o5000, SIX: 0o6000, SVN: 0o7000,
  PSE: 0o0760, MSE: 0o4760,
};

/** What the loader must look up: each kind has names of its own. */
export type ExternalKind = 'variable' | 'procedure' | 'library' | 'statement' | 'format';

export interface Operand {
  /** A label of this program, `*` for the word's own location, or an external name. Without one, `offset` is absolute. */
  readonly symbol?: string;
  readonly external?: ExternalKind;
  readonly offset: number;
  /** The program fills this address in as it runs. */
  readonly patched?: true;
}

/** One word, before it has a place in core. */
export interface Symbolic {
  readonly labels: readonly string[];
  /** A mnemonic; PZE or MZE for a word of fields alone; or DEC, OCT, BCD or BSS for `data`. */
  readonly operation: string;
  readonly operand?: Operand;
  readonly tag?: number;
  readonly decrement?: number;
  /** The decrement is a place in the program. */
  readonly decrementMoves?: true;
  readonly data?: { readonly word: Word; readonly text: string };
  readonly comment?: string;
}

export interface Relocation {
  readonly at: number;
  /** Undefined for an address within the program itself. */
  readonly external?: { readonly kind: ExternalKind; readonly name: string };
}

export interface ObjectCode {
  readonly symbolic: readonly Symbolic[];
  /** As they would be at address 0, with every external at 0. */
  readonly words: readonly Word[];
  readonly relocations: readonly Relocation[];
  readonly labels: ReadonlyMap<string, number>;
}

/** The word that a literal stands for: `1.5`, `O777` or `HTEXT  `. */
export function literalWord(literal: string, word: Word): Omit<Symbolic, 'labels'> {
  if (literal.startsWith('H')) return { operation: 'BCD', data: { word, text: `1${literal.slice(1)}` } };
  return { operation: literal.startsWith('O') ? 'OCT' : 'DEC', data: { word, text: literal.replace(/^O/, '') } };
}

export function operationWord(operation: string): Word {
  if (Object.hasOwn(PREFIXES, operation)) return PREFIXES[operation] * 2 ** 24;
  const instruction = INSTRUCTION_NAMED.get(operation);
  if (!instruction) throw new Error(`no instruction ${operation}`);
  const [first, last] = instruction.selectors ?? [0, 0];
  // SLN 1 is the first of its range, so the operand is added to the selector before it.
  return instruction.opcode * 2 ** 24 + (first === last ? first : first - 1);
}

export function assemble(symbolic: readonly Symbolic[]): ObjectCode {
  const labels = new Map(symbolic.flatMap((each, at) => each.labels.map((label) => [label, at] as const)));
  const relocations: Relocation[] = [];

  function address({ symbol, external, offset }: Operand, at: number): number {
    if (symbol === undefined) return offset;
    relocations.push({ at, external: external && { kind: external, name: symbol } });
    const base = external ? 0 : symbol === '*' ? at : labels.get(symbol);
    if (base === undefined) throw new Error(`no label ${symbol}`);
    return base + offset;
  }

  const words = symbolic.map(({ operation, operand, tag, decrement, data }, at) => {
    if (data) return data.word;
    const word = operationWord(operation) + fields(0, tag, decrement);
    return withAddress(word, addressOf(word) + (operand ? address(operand, at) : 0));
  });
  return { symbolic, words, relocations, labels };
}

/** The words as they must be at `base`. */
export function relocated(
  code: ObjectCode,
  base: number,
  lookUp: (kind: ExternalKind, name: string) => number,
): Word[] {
  const words = code.words.map((word, at) =>
    code.symbolic[at].decrementMoves
      ? word - fields(0, 0, decrementOf(word)) + fields(0, 0, decrementOf(word) + base)
      : word,
  );
  for (const { at, external } of code.relocations) {
    words[at] = withAddress(words[at], addressOf(words[at]) + (external ? lookUp(external.kind, external.name) : base));
  }
  return words;
}
