/**
 * Reads a deck for FAP, the FORTRAN Assembly Program, into the lines that sap.ts assembles. FAP goes by columns: a label
 * in 1-6, the operation from 8, and the address by 16. Transcribers seldom kept to them exactly.
 */
import { CORE_SIZE } from '../machine/word.js';
import { collectError, fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { spanOfLine, type Line, type Source } from '../text/source.js';
import { truncate, pluralize, joinWords } from '../text/words.js';
import { PREFIXES } from './assemble.js';
import {
  OPERATIONS,
  laterFeature,
  refuseOperation,
  takesNoField,
  tokensOf,
  type SapLine,
  type Token,
} from './sap-line.js';

/** These only steered the listing, the punching, or the assembler's own tapes. */
const IGNORED = /^(COUNT|TTL|LBL|SPACE|EJECT|TITLE|DETAIL|LIST|UNLIST|PCC|PMC|INDEX|REF|NOCRS|SST|REM|704|7090)$/;
const NOT_ASSEMBLED =
  /^(MACRO|MOP|MAC|IRP|IFF|RMT|OPD|OPVFD|OPSYN|VFD|ETC|ORG|LOC|ABS|FUL|HEAD|HED|SET|MAX|MIN|TAPENO|TCD)$/;
const SYNONYMS: Readonly<Record<string, string | undefined>> = { SYN: 'EQU', '***': 'PZE', '...': 'PZE', ZAC: 'PXD' };
const KNOWN = new Set([
  ...OPERATIONS,
  ...Object.keys({ ...PREFIXES, ...SYNONYMS }),
  ...['BCI', 'BES', 'BOOL', 'CALL', 'COMMON', 'DUP', 'EXTERN'],
]);

const isOperation = ({ text }: Token): boolean =>
  KNOWN.has(text) || IGNORED.test(text) || NOT_ASSEMBLED.test(text) || laterFeature(text) !== undefined;

export function fieldsOf(source: Source, whole: Line): SapLine | undefined {
  const line = { ...whole, text: whole.text.slice(0, 72) };
  const tokens = tokensOf(source, line);
  if (tokens.length === 0 || line.text.startsWith('*')) return undefined;
  const column = ({ span }: Token): number =>
    line.text.slice(0, span.start - line.start).replace(/[^\t]*\t/g, (run) => run.padEnd(8 * Math.ceil(run.length / 8)))
      .length + 1;
  const [first, second] = tokens as [Token, Token?];
  const isLabel = column(first) <= 6 && (!isOperation(first) || (second !== undefined && isOperation(second)));
  const label = isLabel ? tokens.shift() : undefined;
  if (label && !/^(?!\d+$)[A-Z\d().]+$/.test(label.text)) {
    fail('a label is letters, digits, points and parentheses', { span: label.span });
  }
  const span = spanOfLine(source, line);
  // With no operation, the word is made of its fields alone.
  const isBlank = tokens.length === 0 || (column(tokens[0]) > 14 && !isOperation(tokens[0]));
  const operation = isBlank
    ? { text: 'PZE', span: { ...first.span, end: first.span.start } }
    : (tokens.shift() as Token);
  const next = tokens.at(0);
  const isField =
    next && operation.text !== 'BCD' && column(next) <= (isBlank ? 17 : Math.max(17, column(operation) + 8));
  let field = isField ? next : { text: '', span: isBlank ? first.span : operation.span };
  if (field.text.startsWith('=H')) {
    const text = toCapitals(line.text.slice(field.span.start - line.start)).slice(0, 8);
    field = { text: text.padEnd(8), span: { ...field.span, end: field.span.start + text.length } };
  }
  return { span, label, operation, field, rest: line.text.slice(field.span.end - line.start) };
}

/** The lines that a card stands for. */
function expanded(line: SapLine): SapLine[] {
  const { operation, field, label, rest } = line;
  const as = (text: string, address = field.text, more: Partial<SapLine> = {}): SapLine => ({
    ...line,
    operation: { ...operation, text },
    field: { ...field, text: address },
    ...more,
  });
  if (IGNORED.test(operation.text)) return [];
  if (NOT_ASSEMBLED.test(operation.text)) {
    fail(`${operation.text} is one of FAP's pseudo-operations that are not assembled here`, { span: operation.span });
  }
  if (!KNOWN.has(operation.text)) refuseOperation(operation, KNOWN);
  if (takesNoField(operation.text) || operation.text === 'ZAC') {
    return [as(SYNONYMS[operation.text] ?? operation.text, '')];
  }
  switch (operation.text) {
    case 'BCI': {
      const [, words, text] =
        /^(\d{0,2}),(.*)$/.exec(field.text + rest) ??
        fail('BCI takes a count of words, a comma and the text', { span: field.span });
      return Array.from({ length: Number(words || 10) }, (_, at) =>
        as('BCD', '', { rest: `1${text.slice(6 * at, 6 * at + 6)}`, label: at === 0 ? label : undefined }),
      );
    }
    case 'BES':
      return [as('BSS', field.text, { label: undefined }), as('EQU', '*')];
    case 'BOOL':
      if (!/^[0-7]{1,6}$/.test(field.text)) fail('BOOL takes up to six octal digits', { span: field.span });
      return [as('EQU', String(parseInt(field.text, 8)))];
    case 'CALL': {
      const [name, ...list] = field.text.split(',');
      return [
        as('TSX', `$${name.replace(/^\$/, '')},4`),
        ...list.map((each) => as('TSX', each, { label: undefined, rest: '' })),
      ];
    }
    case 'DEC':
    case 'OCT':
      return [as(operation.text, field.text.replace(/(?<=^|,)(?=,|$)/g, '0'))];
    default:
      return [as(SYNONYMS[operation.text] ?? operation.text)];
  }
}

/** `DUP m,n` has the next m cards assembled n times. */
function duplicated(lines: readonly SapLine[], diagnostics: Diagnostic[]): SapLine[] {
  const all: SapLine[] = [];
  for (let at = 0; at < lines.length; at++) {
    const { operation, field, label } = lines[at];
    if (operation.text !== 'DUP') {
      all.push(lines[at]);
      continue;
    }
    collectError(diagnostics, () => {
      const [, cards, times] = (
        /^(\d+),(\d+)$/.exec(field.text) ??
        fail(`DUP takes two numbers, not \`${truncate(field.text)}\``, { span: field.span })
      ).map(Number);
      if (all.length + cards * times > CORE_SIZE) fail('this makes more words than core has', { span: field.span });
      if (label) all.push({ ...lines[at], operation: { ...operation, text: 'EQU' }, field: { ...field, text: '*' } });
      const range = lines.slice(at + 1, at + 1 + cards);
      for (let pass = 0; pass < times && cards > 0; pass++) {
        for (const each of range) all.push(pass === 0 ? each : { ...each, label: undefined });
      }
      at += cards;
    });
  }
  return all;
}

/** A deck for a later machine gets one error, however many of its cards show that. */
export function fapLines(source: Source, cards: readonly Line[], diagnostics: Diagnostic[]): SapLine[] {
  const lines = cards.flatMap((card) => collectError(diagnostics, () => fieldsOf(source, card)) ?? []);
  const later = lines.filter(({ operation }) => laterFeature(operation.text));
  if (later.length === 0) {
    return duplicated(lines, diagnostics).flatMap((line) => collectError(diagnostics, () => expanded(line)) ?? []);
  }
  const found: Diagnostic[] = [];
  collectError(found, () => expanded(later[0]));
  const names = [...new Set(later.slice(1).map(({ operation }) => operation.text))];
  const note =
    names.length > 0
      ? `this deck has ${pluralize(later.length - 1, 'more such card')}, with ${truncate(joinWords(names), 80)}`
      : undefined;
  diagnostics.push({ ...found[0], note });
  return [];
}
