/**
 * Assembles 704 source text, in the syntax of SAP (the SHARE Assembly Program) or of its successor FAP:
 *
 *   line = [label] operation [address [, tag [, decrement]]] [comment]
 *
 * The first pass gives each label its value. The second evaluates the operands and makes symbolic words, which
 * assemble.ts encodes. Literals, such as `=1.5`, are placed after the last line.
 *
 * The main pseudo-operations are DEC, OCT and BCD (decimal, octal and text constants), BSS (reserves words), EQU
 * (defines a symbol) and ENTRY (exports a label).
 *
 * A symbol's `relocationCount` is 1 if it is an address in the program, which moves when the program is loaded, and 0
 * if it is a plain number.
 */
import { encodeBcd } from '../machine/bcd.js';
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { FIRST_TAPE, SELECTS } from '../machine/units.js';
import { ADDRESS_MASK, CORE_SIZE, type Word } from '../machine/word.js';
import { collectError, error, fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import type { Line, Source, Span } from '../text/source.js';
import { truncate } from '../text/words.js';
import { addTo } from '../util/collections.js';
import { COMMON_TOP, assemble, literalWord, type ObjectCode, type Operand, type SymbolicWord } from './assemble.js';
import { parseFapDeck } from './fap.js';
import { parseDecimalConstant, parseLiteral, parseOctalConstant } from './sap-data.js';
import { parseSapLine, takesNoField, type SapLine, type SapToken } from './sap-line.js';
import { SymbolTable, type AddressValue, type ExternalResolver } from './symbols.js';

export interface SapProgram {
  readonly code: ObjectCode;
  /** The labels that can be called from outside. */
  readonly entries: readonly string[];
  /** Each source line that made words, with the offset of its first word. */
  readonly lines: readonly { readonly span: Span; readonly start: number }[];
  /** How many words of COMMON storage the program declares. */
  readonly commonSize: number;
}

type UnlabelledWord = Omit<SymbolicWord, 'labels'>;

const MAKES_NO_WORD = /^(EQU|ENTRY|EXTERN|COMMON|REM|END)$/;

/** Holds the state of one assembly, and processes a line at a time. */
class Assembler {
  readonly literals = new Map<string, Word>();
  /** The offset of the current line within the program. */
  here = 0;
  /** The number of words in the program, not counting literals. It is known after the first pass. */
  size = 0;
  commonSize = 0;
  private nextCommon = COMMON_TOP;
  private readonly usedLabels = new Set<string>();

  constructor(readonly symbols: SymbolTable) {}

  /**
   * Runs before the first pass, so that external names and `EQU`s of plain numbers can be used above their
   * declarations.
   */
  predeclare({ label, operation, field }: SapLine): void {
    if (label && operation.text === 'EQU' && /^\d+$/.test(field.text)) {
      this.symbols.defined.set(label.text, { value: Number(field.text), relocationCount: 0 });
    }
    // Names are declared external by `EXTERN A,B`, or by a `$` in any operand, as in `TSX $SQRT,4`.
    const externals = operation.text === 'EXTERN' ? field.text.split(',') : field.text.match(/(?<=\$)[A-Z\d().]+/g);
    for (const name of externals ?? []) this.symbols.declaredExternals.add(name);
  }

  /** The first pass: defines the line's label, and advances `here` past the line's words. */
  defineLine(line: SapLine): void {
    const { label, operation, field } = line;
    let address: AddressValue = { value: this.here, relocationCount: 1 };
    if (operation.text === 'EQU') address = this.symbols.evaluate(field, this.here);
    if (operation.text === 'COMMON') {
      // `X COMMON n` gives X the next address in COMMON, and then moves down n words. A negative n moves back up.
      address = { value: this.nextCommon, relocationCount: 0 };
      const wordCount = this.parseNumber(field, this.nextCommon, -ADDRESS_MASK);
      this.nextCommon = Math.min(ADDRESS_MASK, this.nextCommon - wordCount);
      this.commonSize = Math.max(this.commonSize, COMMON_TOP - this.nextCommon);
    }
    if (label) {
      if (this.usedLabels.has(label.text)) fail(`${label.text} labels two lines`, { span: label.span });
      this.usedLabels.add(label.text);
      this.symbols.defined.set(label.text, address);
    }
    this.here += this.wordCountOf(line);
    if (this.here >= CORE_SIZE) fail('the assembly is larger than all 32,768 words of core', { span: line.span });
  }

  /** The second pass: makes the line's words. */
  assembleLine(line: SapLine): UnlabelledWord[] {
    const { text: operation } = line.operation;
    const { text, span } = line.field;
    switch (operation) {
      case 'DEC':
      case 'OCT':
        return text.split(',').map((item) => ({
          operation,
          data: { text: item, word: (operation === 'DEC' ? parseDecimalConstant : parseOctalConstant)(item, span) },
        }));
      case 'BCD': {
        const characters = parseBcdText(line);
        return encodeBcd(characters).map((word, at) => literalWord(`H${characters.slice(6 * at, 6 * at + 6)}`, word));
      }
      case 'BSS':
        // Each reserved word is a zero, and is listed as `BSS 1`.
        return Array.from({ length: this.wordCountOf(line) }, () => ({ operation, data: { word: 0, text: '1' } }));
      default:
        return MAKES_NO_WORD.test(operation) ? [] : [this.assembleInstruction(line)];
    }
  }

  private wordCountOf(line: SapLine): number {
    const { operation, field } = line;
    if (operation.text === 'BSS') return this.parseNumber(field, ADDRESS_MASK);
    if (operation.text === 'BCD') return parseBcdText(line).length / 6;
    if (operation.text === 'DEC' || operation.text === 'OCT') return field.text.split(',').length;
    return MAKES_NO_WORD.test(operation.text) ? 0 : 1;
  }

  private parseOperand(field: SapToken): Operand {
    const { text, span } = field;
    // These are the conventional ways to write an address that the program fills in as it runs.
    if (['**', '*-*', '-'].includes(text)) return { offset: 0, patched: true };
    if (text.startsWith('=')) {
      this.literals.set(text, parseLiteral(text.slice(1), span));
      return { symbol: text, offset: 0 };
    }
    const { value, relocationCount, symbol, external } = this.symbols.evaluate(field, this.here);
    if (Math.abs(value) >= CORE_SIZE) fail(`${truncate(text)} does not fit in 15 bits`, { span });
    if (relocationCount === 0) return { symbol, external, offset: value };
    // Keep the label if it marks a word of the program. Otherwise give the address relative to this line.
    const base = this.symbols.defined.get(symbol ?? '')?.value;
    return base !== undefined && base >= 0 && base < this.size
      ? { symbol, offset: value - base }
      : { symbol: '*', offset: value - this.here };
  }

  /** Evaluates a field that must be a plain number, from `min` to `max`. */
  private parseNumber(field: SapToken, max: number, min = 0): number {
    const { value, symbol } = this.symbols.evaluate(field, this.here);
    if (symbol !== undefined || value < min || value > max) {
      fail(`\`${truncate(field.text)}\` must be a number from ${min} to ${max}`, { span: field.span });
    }
    return value;
  }

  private assembleInstruction({ operation: { text: operation }, field, rest }: SapLine): UnlabelledWord {
    const instruction = INSTRUCTION_NAMED.get(operation);
    const selectors = instruction?.selectors;
    // Type A instructions, such as TXI, have a decrement. The operations that are not in the table of instructions are
    // the prefixes, such as PZE, which have one too, and PSE and MSE, which do not.
    const hasDecrement = instruction ? instruction.typeA : !operation.endsWith('SE');
    const comment = rest.trim();
    const select = SELECTS.get(operation);
    if (select) {
      // A mnemonic such as `RTD 3` stands for RDS or WRS with the address of that unit.
      const unitNumber = select.units > 1 ? this.parseNumber(field, select.units, 1) : 1;
      return { operation: select.operation, operand: { offset: select.first + unitNumber - 1 }, comment };
    }
    // Backspace, write end of file and rewind may name a tape by its number, from 1 to 10.
    if (/^(BST|WEF|REW)$/.test(operation) && /^([1-9]|10)$/.test(field.text)) {
      return { operation, operand: { offset: FIRST_TAPE + Number(field.text) - 1 }, comment };
    }
    if (field.text === '' && (operation === 'NOP' || takesNoField(operation))) return { operation, comment };
    if (selectors) {
      // The operand is the number of a sense light, a switch or the like, counted from 1.
      return { operation, operand: { offset: this.parseNumber(field, selectors[1] - selectors[0] + 1, 1) }, comment };
    }
    const parts = field.text.startsWith('=H') ? [field.text] : field.text.split(','); // a text literal may have commas
    if (parts.length > (hasDecrement ? 3 : 2)) {
      const allowed = hasDecrement ? 'an address, a tag and a decrement' : 'an address and a tag';
      fail(`${operation} takes ${allowed}, and no more`, { span: field.span });
    }
    const [address, tag, decrement] = [0, 1, 2].map((at) => ({ ...field, text: parts[at] ?? '' }));
    const { value, relocationCount } = this.symbols.evaluate(decrement, this.here);
    return {
      operation,
      operand: this.parseOperand(address),
      tag: this.parseNumber(tag, 7),
      ...(relocationCount === 1
        ? { decrement: value, isDecrementRelocatable: true }
        : { decrement: this.parseNumber(decrement, ADDRESS_MASK, -ADDRESS_MASK) }),
      comment,
    };
  }
}

/** The text of a line such as `BCD 2GOOD MORNING`, padded or cut to the given count of six-character words. */
function parseBcdText({ rest, operation: { span } }: SapLine): string {
  const [, wordCount, characters] =
    /^\s*([1-9])(.*)$/.exec(toCapitals(rest)) ??
    fail('BCD takes a count of words and then the text, as in BCD 2GOOD MORNING', { span });
  return characters.padEnd(6 * Number(wordCount)).slice(0, 6 * Number(wordCount));
}

/**
 * Finds the entry points: the labels named by ENTRY. `ENTRY 0` names no label, and is ignored. A `%sap` block with no
 * ENTRY is entered at its first label.
 */
function findEntries(lines: readonly SapLine[], isFap: boolean): SapToken[] {
  const named = lines.filter(({ operation }) => operation.text === 'ENTRY').map(({ field }) => field);
  return named.length > 0 || isFap
    ? named.filter(({ text }) => text !== '0')
    : lines.flatMap(({ label, operation }) => (label && operation.text !== 'EQU' ? [label] : [])).slice(0, 1);
}

/** Assembles some lines of a source. If there are errors, adds them to `diagnostics` and returns undefined. */
export function assembleSap(
  source: Source,
  sourceLines: readonly Line[],
  resolveExternal: ExternalResolver,
  diagnostics: Diagnostic[],
  isFap = false,
): SapProgram | undefined {
  const diagnosticsBefore = diagnostics.length;
  const parsed = isFap
    ? parseFapDeck(source, sourceLines, diagnostics)
    : sourceLines.flatMap((line) => collectError(diagnostics, () => parseSapLine(source, line)) ?? []);
  const assembler = new Assembler(new SymbolTable(resolveExternal, isFap));
  const { defined } = assembler.symbols;
  for (const line of parsed) assembler.predeclare(line);
  // The first pass. A line that has an error gets no start, and so is left out of the second pass.
  const starts = new Map<SapLine, number>();
  for (const line of parsed) {
    const start = assembler.here;
    collectError(diagnostics, () => {
      assembler.defineLine(line);
      starts.set(line, start);
    });
    if (assembler.here >= CORE_SIZE) return undefined;
  }
  assembler.size = assembler.here;

  // The second pass.
  const labelsAt = new Map<number, string[]>();
  for (const [label, { value, relocationCount }] of defined) if (relocationCount === 1) addTo(labelsAt, value, label);
  const symbolic: SymbolicWord[] = [];
  const lines: { span: Span; start: number }[] = [];
  for (const [line, start] of starts) {
    assembler.here = start;
    const words = collectError(diagnostics, () => assembler.assembleLine(line)) ?? [];
    // One FAP card can expand to several lines with the same span. Only the first is recorded.
    if (words.length > 0 && lines.at(-1)?.span !== line.span) lines.push({ span: line.span, start });
    words.forEach((word, at) => symbolic.push({ ...word, labels: labelsAt.get(start + at) ?? [] }));
  }
  for (const [label, word] of assembler.literals) {
    symbolic.push({ labels: [label], ...literalWord(label.slice(1), word) });
  }

  const entries = findEntries(parsed, isFap);
  for (const { text: name, span } of entries) {
    const { relocationCount, value = 0 } = defined.get(name) ?? {};
    if (relocationCount !== 1 || value < 0 || value >= assembler.size) {
      diagnostics.push(
        error(`ENTRY names ${truncate(name)}, which is not the label of a word in this routine`, { span }),
      );
    }
  }
  if (diagnostics.length > diagnosticsBefore) return undefined;
  return {
    code: assemble(symbolic),
    entries: entries.map((entry) => entry.text),
    lines,
    commonSize: assembler.commonSize,
  };
}
