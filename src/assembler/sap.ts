/**
 * Assembles 704 code, as SAP, the SHARE Assembly Program, and its successor FAP did:
 *
 *   line = [label] operation [address [, tag [, decrement]]] [remark]
 *
 * The first pass gives each label its value, and the second works out the fields.
 */
import { bcdWords } from '../machine/bcd.js';
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { FIRST_TAPE, SELECTS } from '../machine/units.js';
import { ADDRESS_MASK, CORE_SIZE, type Word } from '../machine/word.js';
import { addTo } from '../util/collections.js';
import { collectError, error, fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import type { Line, Source, Span } from '../text/source.js';
import { truncate } from '../text/words.js';
import { COMMON_TOP, assemble, literalWord, type ObjectCode, type Operand, type Symbolic } from './assemble.js';
import { fapLines } from './fap.js';
import { decimalItem, literalItem, octalItem } from './sap-data.js';
import { sapLine, takesNoField, type SapLine, type Token } from './sap-line.js';
import { Symbols, type Address, type Outside } from './symbols.js';

export interface SapProgram {
  readonly code: ObjectCode;
  /** The labels that can be called from outside. */
  readonly entries: readonly string[];
  /** Each line that made words, and the offset of its first. */
  readonly lines: readonly { readonly span: Span; readonly start: number }[];
  /** The words of COMMON that it names. */
  readonly commonSize: number;
}

type Made = Omit<Symbolic, 'labels'>;

const MAKES_NO_WORD = /^(EQU|ENTRY|EXTERN|COMMON|REM|END)$/;

class Assembly {
  readonly literals = new Map<string, Word>();
  /** The location of the line in hand. */
  here = 0;
  /** Its words, without the literals. */
  size = 0;
  commonSize = 0;
  private common = COMMON_TOP;
  private readonly labelled = new Set<string>();

  constructor(readonly symbols: Symbols) {}

  /** A name for a plain number may be used above its EQU. */
  foresee({ label, operation, field }: SapLine): void {
    if (label && operation.text === 'EQU' && /^\d+$/.test(field.text)) {
      this.symbols.defined.set(label.text, { value: Number(field.text), moves: 0 });
    }
    const outside = operation.text === 'EXTERN' ? field.text.split(',') : field.text.match(/(?<=\$)[A-Z\d().]+/g);
    for (const name of outside ?? []) this.symbols.declared.add(name);
  }

  define(line: SapLine): void {
    const { label, operation, field } = line;
    let address: Address = { value: this.here, moves: 1 };
    if (operation.text === 'EQU') address = this.symbols.address(field, this.here);
    if (operation.text === 'COMMON') {
      address = { value: this.common, moves: 0 };
      this.common = Math.min(ADDRESS_MASK, this.common - this.number(field, this.common, -ADDRESS_MASK));
      this.commonSize = Math.max(this.commonSize, COMMON_TOP - this.common);
    }
    if (label) {
      if (this.labelled.has(label.text)) fail(`${label.text} labels two lines`, { span: label.span });
      this.labelled.add(label.text);
      this.symbols.defined.set(label.text, address);
    }
    this.here += this.length(line);
    if (this.here >= CORE_SIZE) fail('the assembly is larger than all 32,768 words of core', { span: line.span });
  }

  words(line: SapLine): Made[] {
    const { text: operation } = line.operation;
    const { text, span } = line.field;
    switch (operation) {
      case 'DEC':
      case 'OCT':
        return text.split(',').map((item) => ({
          operation,
          data: { text: item, word: (operation === 'DEC' ? decimalItem : octalItem)(item, span) },
        }));
      case 'BCD': {
        const characters = textOfBcd(line);
        return bcdWords(characters).map((word, at) => literalWord(`H${characters.slice(6 * at, 6 * at + 6)}`, word));
      }
      case 'BSS':
        return Array.from({ length: this.length(line) }, () => ({ operation, data: { word: 0, text: '1' } }));
      default:
        return MAKES_NO_WORD.test(operation) ? [] : [this.instruction(line)];
    }
  }

  private length(line: SapLine): number {
    const { operation, field } = line;
    if (operation.text === 'BSS') return this.number(field, ADDRESS_MASK);
    if (operation.text === 'BCD') return textOfBcd(line).length / 6;
    if (operation.text === 'DEC' || operation.text === 'OCT') return field.text.split(',').length;
    return MAKES_NO_WORD.test(operation.text) ? 0 : 1;
  }

  private operand(field: Token): Operand {
    const { text, span } = field;
    if (['**', '*-*', '-'].includes(text)) return { offset: 0, patched: true };
    if (text.startsWith('=')) {
      this.literals.set(text, literalItem(text.slice(1), span));
      return { symbol: text, offset: 0 };
    }
    const { value, moves, symbol, external } = this.symbols.address(field, this.here);
    if (Math.abs(value) >= CORE_SIZE) fail(`${truncate(text)} does not fit in 15 bits`, { span });
    if (moves === 0) return { symbol, external, offset: value };
    const base = this.symbols.defined.get(symbol ?? '')?.value ?? -1;
    return base >= 0 && base < this.size
      ? { symbol, offset: value - base }
      : { symbol: '*', offset: value - this.here };
  }

  private number(field: Token, most: number, least = 0): number {
    const { value, symbol } = this.symbols.address(field, this.here);
    if (symbol !== undefined || value < least || value > most) {
      fail(`\`${truncate(field.text)}\` must be a number from ${least} to ${most}`, { span: field.span });
    }
    return value;
  }

  private instruction({ operation: { text: operation }, field, rest }: SapLine): Made {
    const { selectors, typeA } = INSTRUCTION_NAMED.get(operation) ?? { typeA: !operation.endsWith('SE') };
    const comment = rest.trim();
    const select = SELECTS.get(operation);
    if (select) {
      const number = select.units > 1 ? this.number(field, select.units, 1) : 1;
      return { operation: select.operation, operand: { offset: select.first + number - 1 }, comment };
    }
    if (/^(BST|WEF|REW)$/.test(operation) && /^([1-9]|10)$/.test(field.text)) {
      return { operation, operand: { offset: FIRST_TAPE + Number(field.text) - 1 }, comment };
    }
    if (field.text === '' && (operation === 'NOP' || takesNoField(operation))) return { operation, comment };
    if (selectors) {
      return { operation, operand: { offset: this.number(field, selectors[1] - selectors[0] + 1, 1) }, comment };
    }
    const parts = field.text.startsWith('=H') ? [field.text] : field.text.split(',');
    if (parts.length > (typeA ? 3 : 2)) {
      fail(`${operation} takes ${typeA ? 'an address, a tag and a decrement' : 'an address and a tag'}, and no more`, {
        span: field.span,
      });
    }
    const [address, tag, decrement] = [0, 1, 2].map((at) => ({ ...field, text: parts[at] ?? '' }));
    const { value, moves } = this.symbols.address(decrement, this.here);
    return {
      operation,
      operand: this.operand(address),
      tag: this.number(tag, 7),
      ...(moves === 1
        ? { decrement: value, decrementMoves: true }
        : { decrement: this.number(decrement, ADDRESS_MASK, -ADDRESS_MASK) }),
      comment,
    };
  }
}

function textOfBcd({ rest, operation: { span } }: SapLine): string {
  const [, words, characters] =
    /^\s*([1-9])(.*)$/.exec(toCapitals(rest)) ??
    fail('BCD takes a count of words and then the text, as in BCD 2HELLO, WORLD', { span });
  return characters.padEnd(6 * Number(words)).slice(0, 6 * Number(words));
}

/** The labels named by ENTRY. Without one, a `%sap` block is entered at its first label. */
function entriesOf(lines: readonly SapLine[], isFap: boolean): Token[] {
  const named = lines.filter(({ operation }) => operation.text === 'ENTRY').map(({ field }) => field);
  return named.length > 0 || isFap
    ? named.filter(({ text }) => text !== '0')
    : lines.flatMap(({ label, operation }) => (label && operation.text !== 'EQU' ? [label] : [])).slice(0, 1);
}

/** Assembles some lines of a source. Undefined if there were errors, which join `diagnostics`. */
export function assembleSap(
  source: Source,
  text: readonly Line[],
  outside: Outside,
  diagnostics: Diagnostic[],
  isFap = false,
): SapProgram | undefined {
  const known = diagnostics.length;
  const parsed = isFap
    ? fapLines(source, text, diagnostics)
    : text.flatMap((line) => collectError(diagnostics, () => sapLine(source, line)) ?? []);
  const assembly = new Assembly(new Symbols(outside, isFap));
  const { defined } = assembly.symbols;
  for (const line of parsed) assembly.foresee(line);
  const starts = new Map<SapLine, number>();
  for (const line of parsed) {
    const start = assembly.here;
    if (collectError(diagnostics, () => (assembly.define(line), true))) starts.set(line, start);
    if (assembly.here >= CORE_SIZE) return undefined;
  }
  assembly.size = assembly.here;

  const labelsAt = new Map<number, string[]>();
  for (const [label, { value, moves }] of defined) if (moves === 1) addTo(labelsAt, value, label);
  const symbolic: Symbolic[] = [];
  const lines: { span: Span; start: number }[] = [];
  for (const [line, start] of starts) {
    assembly.here = start;
    const words = collectError(diagnostics, () => assembly.words(line)) ?? [];
    if (words.length > 0 && lines.at(-1)?.span !== line.span) lines.push({ span: line.span, start });
    words.forEach((word, at) => symbolic.push({ ...word, labels: labelsAt.get(start + at) ?? [] }));
  }
  for (const [label, word] of assembly.literals) {
    symbolic.push({ labels: [label], ...literalWord(label.slice(1), word) });
  }

  const entries = entriesOf(parsed, isFap);
  for (const { text: name, span } of entries) {
    const { moves, value = 0 } = defined.get(name) ?? {};
    if (moves !== 1 || value < 0 || value >= assembly.size) {
      diagnostics.push(error(`ENTRY names ${truncate(name)}, which labels no line`, { span }));
    }
  }
  if (diagnostics.length > known) return undefined;
  return {
    code: assemble(symbolic),
    entries: entries.map((entry) => entry.text),
    lines,
    commonSize: assembly.commonSize,
  };
}
