/** One line of assembly in its fields, and the operations that it may name. */
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { SELECTS } from '../machine/units.js';
import { fail } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { spanOfLine, type Line, type Source, type Span } from '../text/source.js';
import { truncate, didYouMean } from '../text/words.js';

export interface Token {
  readonly text: string;
  readonly span: Span;
}

export interface SapLine {
  readonly span: Span;
  readonly label?: Token;
  readonly operation: Token;
  readonly field: Token;
  /** What follows the field; for BCD, all that follows the operation. */
  readonly rest: string;
}

const words = (text: string): string[] => text.split(' ');

export const OPERATIONS: ReadonlySet<string> = new Set([
  ...INSTRUCTION_NAMED.keys(),
  ...SELECTS.keys(),
  ...words('DEC OCT BCD BSS PZE MZE EQU ENTRY REM END'),
]);

const worksDevice = (operation: string): boolean =>
  SELECTS.has(operation) || INSTRUCTION_NAMED.get(operation)?.device === true;

/** What follows such an operation is a remark. */
export function takesNoField(operation: string): boolean {
  const { selectors } = INSTRUCTION_NAMED.get(operation) ?? {};
  return selectors ? selectors[0] === selectors[1] : SELECTS.get(operation)?.units === 1;
}

/** The 709 added these, and the 7090 and 7094 kept them. */
const OF_THE_709: ReadonlySet<string> = new Set([
  ...words('AXT AXC SXA PXA LAC LDC PAC PDC XCA XCL XEC ERA STL STT STR ZET NZT LAS LGR ZSA ZSD'),
  ...words('FAM FSM UAM USM FRN VLM VDH VDP CVR CRQ CAQ ENK EFTM LFTM ENB RCT IOT BSR BSF RUN SDN'),
  ...words('LDI STI PAI PIA OAI OSI SIL SIR RIL RIR RIS RIA IIL IIR IIS IIA TIO TIF ONT OFT LNT LFT RNT RFT'),
]);
const CHANNEL_OPERATION =
  /^((RCH|LCH|SCH|TCO|TCN|TRC|TEF|BTT|ETT|RDC|[RW]T[BD]|BS[RF]|REW|WEF|RUN|RCD|WPU|[RW]PR|SPR)[A-H]|IO[CRS][DPT]N?|TCH)$/;
const OF_THE_7094 = /^(DLD|DST|D[FU](AD|SB|MP|DP|DH|AM|SM|FA|FS|FM)|SC[AD]|PC[AD]|[EL]MTM)$/;

/** What a later machine had and the 704 lacked, if an operation is such. */
export function laterFeature(operation: string): string | undefined {
  const name = operation.replace(/\*$/, '');
  if (OF_THE_7094.test(name)) return `${name} is an instruction of the 7094, a successor of the 709`;
  if (OF_THE_709.has(name) || CHANNEL_OPERATION.test(name)) return `${name} is an instruction of the 709 and 7090`;
  return name !== operation && INSTRUCTION_NAMED.has(name)
    ? `the * of ${operation} asks for an indirect address, which came with the 709`
    : undefined;
}

export function refuseOperation({ text, span }: Token, known: Iterable<string>): never {
  if (text === 'WTV' || text === 'CFF') fail(`${text} works the cathode ray tube, which this 704 lacks`, { span });
  const later = laterFeature(text);
  if (later) fail(`${later}, and the 704 does not have it`, { span, help: "%help instructions lists the 704's" });
  fail(`the 704 has no operation ${truncate(text)}`, { span, help: didYouMean(text, known) });
}

export const tokensOf = (source: Source, line: Line): Token[] =>
  [...toCapitals(line.text).matchAll(/\S+/g)].map(({ 0: text, index }) => ({
    text,
    span: { source, start: line.start + index, end: line.start + index + text.length },
  }));

/** A line below `%sap`, whose fields may stand in any columns. */
export function sapLine(source: Source, line: Line): SapLine | undefined {
  const span = spanOfLine(source, line);
  const tokens = tokensOf(source, line);
  if (tokens.length === 0 || tokens[0].text.startsWith('*')) return undefined;
  const [first, second = ''] = tokens.map(({ text }) => text);
  // A device's operation may also serve as a label.
  const labelled = OPERATIONS.has(first)
    ? worksDevice(first) && OPERATIONS.has(second) && (!worksDevice(second) || span.start === line.start)
    : OPERATIONS.has(second) || laterFeature(second) !== undefined || (tokens.length > 2 && span.start === line.start);
  const label = labelled ? tokens.shift() : undefined;
  const [operation, next] = tokens as [Token, Token?];
  if (!OPERATIONS.has(operation.text)) refuseOperation(operation, OPERATIONS);
  if (label && !/^[A-Z(][A-Z0-9().]*$/.test(label.text)) {
    fail('a label is letters and digits, with a letter first', { span: label.span });
  }
  if (label && /^(ENTRY|REM|END)$/.test(operation.text)) {
    fail(`${operation.text} makes no word, so it cannot have a label`, { span: label.span });
  }
  const { selectors } = INSTRUCTION_NAMED.get(operation.text) ?? {};
  const hasField = !/^(NOP|BCD)$/.test(operation.text) && !takesNoField(operation.text);
  const field = (hasField ? next : undefined) ?? { text: '', span: operation.span };
  if (
    hasField &&
    !next &&
    (INSTRUCTION_NAMED.has(operation.text) || SELECTS.has(operation.text)) &&
    !/^(HPR|HTR|PXD)$/.test(operation.text) &&
    !selectors
  ) {
    fail(`${operation.text} needs an address`, { span: operation.span });
  }
  if (field.text.endsWith(',') && !/^(DEC|OCT|REM)$/.test(operation.text)) {
    fail('a blank ends the fields, and what follows is a remark', {
      span: field.span,
      help: 'leave out the blank after the comma',
    });
  }
  return { span, label, operation, field, rest: line.text.slice(field.span.end - line.start) };
}
