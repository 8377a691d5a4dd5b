/**
 * Reads 704 assembly, in the manner of SAP, the SHARE Assembly Program:
 *
 *   line    = [label] operation [address [, tag [, decrement]]] [remark]
 *   address = literal | `**` | term {(+ | -) term}
 *   term    = label | decimal number | `*`
 *
 * The first pass gives each line its location, and the second works out the fields.
 */
import { bcdWords } from '../machine/bcd.js';
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { CORE_SIZE, type Word } from '../machine/word.js';
import { attempt, error, refuse, type Diagnostic } from '../text/diagnostic.js';
import { capitals } from '../text/reading.js';
import { spanOfLine, type Line, type Source, type Span } from '../text/source.js';
import { brief, didYouMean } from '../text/words.js';
import { assemble, type ExternalKind, type ObjectCode, type Operand, type Symbolic } from './assemble.js';
import { decimalItem, literalItem, octalItem } from './sap-data.js';

export interface SapProgram {
  readonly code: ObjectCode;
  /** The labels that can be called from outside. */
  readonly entries: readonly string[];
  /** Each line that made words, and the offset of its first. */
  readonly lines: readonly { readonly span: Span; readonly start: number }[];
}

/** Says what a name that the program does not define refers to, if anything. */
export type Outside = (name: string) => ExternalKind | undefined;

interface Token {
  readonly text: string;
  readonly span: Span;
}

interface SapLine {
  readonly span: Span;
  readonly label?: Token;
  readonly operation: Token;
  readonly field: Token;
  /** All that follows the operation. */
  readonly rest: string;
}

const PSEUDO_OPERATIONS = ['DEC', 'OCT', 'BCD', 'BSS', 'PZE', 'MZE', 'EQU', 'ENTRY', 'REM', 'END'];
const DEVICE_OPERATIONS = [
  'RDS',
  'WRS',
  'BST',
  'WEF',
  'REW',
  'LDA',
  'CPY',
  'CAD',
  'ETT',
  'RTT',
  'CFF',
  'SPU',
  'SPT',
  'SPR',
];
const OPERATIONS = new Set([...INSTRUCTION_NAMED.keys(), ...PSEUDO_OPERATIONS]);
const NAME = /^[A-Z(][A-Z0-9().]*$/;

function split(source: Source, line: Line): SapLine | undefined {
  const text = capitals(line.text);
  const span = spanOfLine(source, line);
  const tokens = [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => ({
    text: word,
    span: { source, start: line.start + index, end: line.start + index + word.length },
  }));
  if (tokens.length === 0 || tokens[0].text.startsWith('*')) return undefined;
  const labelled =
    !OPERATIONS.has(tokens[0].text) &&
    tokens.length > 1 &&
    (OPERATIONS.has(tokens[1].text) || (tokens.length > 2 && span.start === line.start));
  const label = labelled ? tokens.shift() : undefined;
  const [operation, field = { text: '', span: operation.span }] = tokens;
  if (DEVICE_OPERATIONS.includes(operation.text)) {
    refuse(`${operation.text} works a device, which assembly cannot do here`, {
      span: operation.span,
      help: 'do input and output in FORTRAN',
    });
  }
  if (!OPERATIONS.has(operation.text)) {
    refuse(`the 704 has no operation ${brief(operation.text)}`, {
      span: operation.span,
      help: didYouMean(operation.text, OPERATIONS),
    });
  }
  if (label && !NAME.test(label.text)) {
    refuse('a label is letters and digits, with a letter first', { span: label.span });
  }
  return { span, label, operation, field, rest: line.text.slice(operation.span.end - line.start) };
}

class Assembly {
  readonly symbolic: Symbolic[] = [];
  readonly literals = new Map<string, Word>();
  /** An EQU gives a number; any other label stands for its location. */
  readonly symbols = new Map<string, number | 'location'>();

  constructor(private readonly outside: Outside) {}

  define({ label, operation, field }: SapLine): void {
    if (!label) return;
    if (this.symbols.has(label.text)) refuse(`${label.text} labels two lines`, { span: label.span });
    this.symbols.set(
      label.text,
      operation.text === 'EQU' ? this.number(field.text, field.span, CORE_SIZE - 1) : 'location',
    );
  }

  private operand(text: string, span: Span): Operand {
    if (text === '**') return { offset: 0, patched: true };
    if (text.startsWith('=')) {
      this.literals.set(text, literalItem(text.slice(1), span));
      return { symbol: text, offset: 0 };
    }
    let operand: Operand = { offset: 0 };
    for (const signed of text.split(/(?=[+-])/).filter((each) => each !== '')) {
      const term = signed.replace(/^[+-]/, '');
      const value = /^\d{1,5}$/.test(term) ? Number(term) : this.symbols.get(term);
      if (typeof value === 'number') {
        operand = { ...operand, offset: operand.offset + (signed[0] === '-' ? -value : value) };
        continue;
      }
      if (term !== '*' && !NAME.test(term)) {
        refuse(`cannot read the address \`${brief(text)}\``, { span, help: 'write it like X, X+1, *-2, 100 or =1.5' });
      }
      if (operand.symbol || signed[0] === '-') {
        refuse('an address can hold one label, and cannot subtract it', { span });
      }
      const external = term === '*' || value ? undefined : this.outside(term);
      if (term !== '*' && !value && !external) {
        refuse(`${brief(term)} is not a label, a resident variable or a routine`, {
          span,
          help: didYouMean(term, this.symbols.keys()),
        });
      }
      operand = { ...operand, symbol: term, external };
    }
    if (Math.abs(operand.offset) >= CORE_SIZE) refuse(`${brief(text)} does not fit in 15 bits`, { span });
    return operand;
  }

  private number(text: string, span: Span, most: number, least = 0): number {
    const { symbol, offset } = this.operand(text, span);
    if (symbol !== undefined || offset < least || offset > most) {
      refuse(`\`${brief(text)}\` must be a number from ${least} to ${most}`, { span });
    }
    return offset;
  }

  private instruction({
    operation: { text: operation },
    field: { text, span },
    rest,
  }: SapLine): Omit<Symbolic, 'labels'> {
    const { selectors, typeA } = INSTRUCTION_NAMED.get(operation) ?? { typeA: true };
    if (operation === 'NOP' || (selectors && selectors[0] === selectors[1])) return { operation, comment: rest.trim() };
    const comment = rest.trim().slice(text.length).trim();
    if (selectors) {
      return { operation, operand: { offset: this.number(text, span, selectors[1] - selectors[0] + 1, 1) }, comment };
    }
    const fields = text.split(',');
    if (fields.length > (typeA ? 3 : 2)) {
      refuse(
        `${operation} takes ${typeA ? 'an address, a tag and a decrement' : 'an address and a tag'}, and no more`,
        { span },
      );
    }
    if (text.endsWith(',')) {
      refuse('a blank ends the fields, and what follows is a remark', {
        span,
        help: 'leave out the blank after the comma',
      });
    }
    if (text === '' && !['PZE', 'MZE', 'HPR', 'HTR', 'PXD'].includes(operation)) {
      refuse(`${operation} needs an address`, { span });
    }
    const [address, tag = '', decrement = ''] = fields;
    return {
      operation,
      operand: this.operand(address, span),
      tag: this.number(tag, span, 7),
      decrement: this.number(decrement, span, CORE_SIZE - 1, 1 - CORE_SIZE),
      comment,
    };
  }

  words(line: SapLine): Omit<Symbolic, 'labels'>[] {
    const operation = line.operation.text;
    const { text, span } = line.field;
    switch (operation) {
      case 'DEC':
      case 'OCT':
        return text.split(',').map((item) => ({
          operation,
          data: { text: item, word: (operation === 'DEC' ? decimalItem : octalItem)(item, span) },
        }));
      case 'BCD': {
        const [, length, characters] =
          /^\s*([1-9])(.*)$/.exec(capitals(line.rest)) ??
          refuse('BCD takes a count of words and then the text, as in BCD 2HELLO, WORLD', { span });
        const padded = characters.padEnd(6 * Number(length)).slice(0, 6 * Number(length));
        return bcdWords(padded).map((word, at) => ({
          operation,
          data: { word, text: `1${padded.slice(6 * at, 6 * at + 6)}` },
        }));
      }
      case 'BSS':
        return Array.from({ length: this.number(text, span, CORE_SIZE - 1, 1) }, () => ({
          operation,
          data: { word: 0, text: '1' },
        }));
      case 'EQU':
      case 'ENTRY':
      case 'REM':
      case 'END':
        if (line.label && operation !== 'EQU') {
          refuse(`${operation} makes no word, so it cannot have a label`, { span: line.label.span });
        }
        return [];
      default:
        return [this.instruction(line)];
    }
  }
}

/** The labels named by ENTRY, or else the first. */
function entriesOf(lines: readonly SapLine[]): Token[] {
  const named = lines.filter(({ operation }) => operation.text === 'ENTRY').map(({ field }) => field);
  return named.length > 0
    ? named
    : lines.flatMap(({ label, operation }) => (label && operation.text !== 'EQU' ? [label] : [])).slice(0, 1);
}

/** Assembles some lines of a source. Undefined if there were errors, which join `diagnostics`. */
export function assembleSap(
  source: Source,
  text: readonly Line[],
  outside: Outside,
  diagnostics: Diagnostic[],
): SapProgram | undefined {
  const known = diagnostics.length;
  const parsed = text.flatMap((line) => attempt(diagnostics, () => split(source, line)) ?? []);
  const assembly = new Assembly(outside);
  for (const line of parsed) attempt(diagnostics, () => assembly.define(line));

  const { symbolic } = assembly;
  const lines: { span: Span; start: number }[] = [];
  for (const line of parsed) {
    const words = attempt(diagnostics, () => assembly.words(line)) ?? [];
    if (words.length > 0) lines.push({ span: line.span, start: symbolic.length });
    words.forEach((word, at) => symbolic.push({ ...word, labels: at === 0 && line.label ? [line.label.text] : [] }));
    if (symbolic.length >= CORE_SIZE) {
      diagnostics.push(error('the assembly is larger than all 32,768 words of core', { span: line.span }));
      break;
    }
  }
  for (const [label, word] of assembly.literals) {
    const isOctal = label.startsWith('=O');
    symbolic.push({
      labels: [label],
      operation: isOctal ? 'OCT' : 'DEC',
      data: { word, text: label.slice(isOctal ? 2 : 1) },
    });
  }

  const entries = entriesOf(parsed);
  for (const { text: name, span } of entries) {
    if (assembly.symbols.get(name) !== 'location') {
      diagnostics.push(error(`ENTRY names ${brief(name)}, which labels no line`, { span }));
    }
  }
  if (diagnostics.length > known) return undefined;
  return { code: assemble(symbolic), entries: entries.map((entry) => entry.text), lines };
}
