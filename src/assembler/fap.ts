/**
 * Parses a deck of cards in FAP, the FORTRAN Assembly Program, and rewrites it as the simpler lines that sap.ts
 * assembles.
 *
 * FAP's fields have fixed columns: a label in 1-6, the operation from 8, and the operand starting by 16. People who
 * typed up old decks seldom kept to those exactly, so the parser allows some slack.
 */
import { CORE_SIZE } from '../machine/word.js';
import { collectError, fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { spanOfLine, type Line, type Source } from '../text/source.js';
import { joinWords, pluralize, truncate } from '../text/words.js';
import { PREFIXES } from './assemble.js';
import {
  SAP_OPERATIONS,
  describeLaterFeature,
  failUnknownOperation,
  takesNoField,
  tokenize,
  type SapLine,
  type SapToken,
} from './sap-line.js';

/** Pseudo-operations that only controlled the listing, the punching of cards, or the assembler's own tapes. */
const IGNORED = /^(COUNT|TTL|LBL|SPACE|EJECT|TITLE|DETAIL|LIST|UNLIST|PCC|PMC|INDEX|REF|NOCRS|SST|REM|704|7090)$/;
const UNSUPPORTED =
  /^(MACRO|MOP|MAC|IRP|IFF|RMT|OPD|OPVFD|OPSYN|VFD|ETC|ORG|LOC|ABS|FUL|HEAD|HED|SET|MAX|MIN|TAPENO|TCD)$/;
const SYNONYMS: Readonly<Record<string, string | undefined>> = { SYN: 'EQU', '***': 'PZE', '...': 'PZE', ZAC: 'PXD' };
const FAP_OPERATIONS = new Set([
  ...SAP_OPERATIONS,
  ...Object.keys({ ...PREFIXES, ...SYNONYMS }),
  ...['BCI', 'BES', 'BOOL', 'CALL', 'COMMON', 'DUP', 'EXTERN'],
]);

const isOperation = ({ text }: SapToken): boolean =>
  FAP_OPERATIONS.has(text) || IGNORED.test(text) || UNSUPPORTED.test(text) || describeLaterFeature(text) !== undefined;

/** Splits a card into its fields. Returns undefined for a blank or comment card. Columns 73-80 are ignored. */
export function parseFapCard(source: Source, card: Line): SapLine | undefined {
  const line = { ...card, text: card.text.slice(0, 72) };
  const tokens = tokenize(source, line);
  if (tokens.length === 0 || line.text.startsWith('*')) return undefined;
  // Columns count from 1, and there is a tab stop every eight.
  const columnOf = ({ span }: SapToken): number =>
    line.text.slice(0, span.start - line.start).replace(/[^\t]*\t/g, (run) => run.padEnd(8 * Math.ceil(run.length / 8)))
      .length + 1;
  const [first, second] = tokens as [SapToken, SapToken?];
  // In columns 1-6, even an operation's name is a label, provided that another operation follows it.
  const isLabel = columnOf(first) <= 6 && (!isOperation(first) || (second !== undefined && isOperation(second)));
  const label = isLabel ? tokens.shift() : undefined;
  // A label may start with a digit, as `1A` does, but must not be all digits.
  if (label && !/^(?!\d+$)[A-Z\d().]+$/.test(label.text)) {
    fail('a label may have only letters, digits, points and parentheses, and cannot be all digits', {
      span: label.span,
    });
  }
  const span = spanOfLine(source, line);
  // A card with no operation is taken as PZE, which makes a word from the operand fields alone.
  const hasNoOperation = tokens.length === 0 || (columnOf(tokens[0]) > 14 && !isOperation(tokens[0]));
  const operation = hasNoOperation
    ? { text: 'PZE', span: { ...first.span, end: first.span.start } }
    : (tokens.shift() as SapToken);
  const next = tokens.at(0);
  // The operand must start by column 17, or within eight columns of the operation's start. Anything later is a comment.
  const isField =
    next && operation.text !== 'BCD' && columnOf(next) <= (hasNoOperation ? 17 : Math.max(17, columnOf(operation) + 8));
  let field = isField ? next : { text: '', span: hasNoOperation ? first.span : operation.span };
  // A text literal is always `=H` and six characters, which may include blanks.
  if (field.text.startsWith('=H')) {
    const text = toCapitals(line.text.slice(field.span.start - line.start)).slice(0, 8);
    field = { text: text.padEnd(8), span: { ...field.span, end: field.span.start + text.length } };
  }
  return { span, label, operation, field, rest: line.text.slice(field.span.end - line.start) };
}

/** Rewrites one FAP line as the SAP lines that mean the same. There may be none, or several. */
function expandToSap(line: SapLine): SapLine[] {
  const { operation, field, label, rest } = line;
  const rewriteAs = (text: string, address = field.text, overrides: Partial<SapLine> = {}): SapLine => ({
    ...line,
    operation: { ...operation, text },
    field: { ...field, text: address },
    ...overrides,
  });
  if (IGNORED.test(operation.text)) return [];
  if (UNSUPPORTED.test(operation.text)) {
    fail(`FAP's pseudo-operation ${operation.text} is not supported`, { span: operation.span });
  }
  if (!FAP_OPERATIONS.has(operation.text)) failUnknownOperation(operation, FAP_OPERATIONS);
  if (takesNoField(operation.text) || operation.text === 'ZAC') {
    return [rewriteAs(SYNONYMS[operation.text] ?? operation.text, '')];
  }
  switch (operation.text) {
    case 'BCI': {
      // Text, such as `BCI 2,HELLO, WORLD`. The count of words is 10 by default. Each word becomes a `BCD 1` line.
      const [, wordCount, text] =
        /^(\d{0,2}),(.*)$/.exec(field.text + rest) ??
        fail('BCI takes a count of words, a comma and the text', { span: field.span });
      return Array.from({ length: Number(wordCount || 10) }, (_, at) =>
        rewriteAs('BCD', '', { rest: `1${text.slice(6 * at, 6 * at + 6)}`, label: at === 0 ? label : undefined }),
      );
    }
    case 'BES':
      // Reserves words as BSS does, but the label marks the end of the block.
      return [rewriteAs('BSS', field.text, { label: undefined }), rewriteAs('EQU', '*')];
    case 'BOOL':
      // Defines a symbol as EQU does, but in octal.
      if (!/^[0-7]{1,6}$/.test(field.text)) fail('BOOL takes up to six octal digits', { span: field.span });
      return [rewriteAs('EQU', String(parseInt(field.text, 8)))];
    case 'CALL': {
      // `CALL F,A,B` becomes `TSX $F,4`, `TSX A` and `TSX B`.
      const [name, ...args] = field.text.split(',');
      return [
        rewriteAs('TSX', `$${name.replace(/^\$/, '')},4`),
        ...args.map((each) => rewriteAs('TSX', each, { label: undefined, rest: '' })),
      ];
    }
    case 'DEC':
    case 'OCT':
      // An empty item in the list means zero, so `1,,2,` becomes `1,0,2,0`.
      return [rewriteAs(operation.text, field.text.replace(/(?<=^|,)(?=,|$)/g, '0'))];
    default:
      return [rewriteAs(SYNONYMS[operation.text] ?? operation.text)];
  }
}

/** Expands each `DUP m,n`, which repeats the next m cards n times. */
function expandDups(lines: readonly SapLine[], diagnostics: Diagnostic[]): SapLine[] {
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
      if (all.length + cards * times > CORE_SIZE) fail('this DUP makes more words than core has', { span: field.span });
      // The DUP's own label becomes `label EQU *`.
      if (label) all.push({ ...lines[at], operation: { ...operation, text: 'EQU' }, field: { ...field, text: '*' } });
      const repeated = lines.slice(at + 1, at + 1 + cards);
      for (let pass = 0; pass < times && cards > 0; pass++) {
        for (const each of repeated) all.push(pass === 0 ? each : { ...each, label: undefined });
      }
      at += cards;
    });
  }
  return all;
}

/** Parses a whole deck. A deck that was written for a later machine gets only one error, however many cards show it. */
export function parseFapDeck(source: Source, cards: readonly Line[], diagnostics: Diagnostic[]): SapLine[] {
  const lines = cards.flatMap((card) => collectError(diagnostics, () => parseFapCard(source, card)) ?? []);
  const laterMachineLines = lines.filter(({ operation }) => describeLaterFeature(operation.text));
  if (laterMachineLines.length === 0) {
    return expandDups(lines, diagnostics).flatMap((line) => collectError(diagnostics, () => expandToSap(line)) ?? []);
  }
  // Expanding the first such card throws the error that explains it.
  const found: Diagnostic[] = [];
  collectError(found, () => expandToSap(laterMachineLines[0]));
  const names = [...new Set(laterMachineLines.slice(1).map(({ operation }) => operation.text))];
  const note =
    names.length > 0
      ? `this deck has ${pluralize(laterMachineLines.length - 1, 'more such card')}, with ${truncate(joinWords(names), 80)}`
      : undefined;
  diagnostics.push({ ...found[0], note });
  return [];
}
