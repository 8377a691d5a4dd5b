/**
 * Splits a line of 704 assembly into its label, operation and operand field, and knows which operations exist. The
 * syntax is that of SAP, the SHARE Assembly Program. This file also recognises instructions of the 704's successors, so
 * that an error can say where they come from.
 */
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { SELECTS } from '../machine/units.js';
import { fail } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { spanOfLine, type Line, type Source, type Span } from '../text/source.js';
import { didYouMean, truncate } from '../text/words.js';

export interface SapToken {
  readonly text: string;
  readonly span: Span;
}

export interface SapLine {
  readonly span: Span;
  readonly label?: SapToken;
  readonly operation: SapToken;
  /** The operand field, such as `X+1,4`. Its text is empty if the line has none. */
  readonly field: SapToken;
  /** The text after the field, which is a comment. For BCD (a text constant), it is everything after the operation. */
  readonly rest: string;
}

const splitNames = (text: string): string[] => text.split(' ');

/** The machine's instructions, the mnemonics that select a device, and the pseudo-operations. */
export const SAP_OPERATIONS: ReadonlySet<string> = new Set([
  ...INSTRUCTION_NAMED.keys(),
  ...SELECTS.keys(),
  ...splitNames('DEC OCT BCD BSS PZE MZE EQU ENTRY REM END'),
]);

const isDeviceOperation = (operation: string): boolean =>
  SELECTS.has(operation) || INSTRUCTION_NAMED.get(operation)?.device === true;

/**
 * Whether an operation never has an operand, because its mnemonic settles its address, as with CHS (change sign) and
 * RCD (read the only card reader). Any text after such an operation is a comment.
 */
export function takesNoField(operation: string): boolean {
  const { selectors } = INSTRUCTION_NAMED.get(operation) ?? {};
  return selectors ? selectors[0] === selectors[1] : SELECTS.get(operation)?.units === 1;
}

/** Instructions that the IBM 709 added, and that the 7090 and 7094 kept. */
const INSTRUCTIONS_OF_709: ReadonlySet<string> = new Set([
  ...splitNames('AXT AXC SXA PXA LAC LDC PAC PDC XCA XCL XEC ERA STL STT STR ZET NZT LAS LGR ZSA ZSD'),
  ...splitNames('FAM FSM UAM USM FRN VLM VDH VDP CVR CRQ CAQ ENK EFTM LFTM ENB RCT IOT BSR BSF RUN SDN'),
  ...splitNames('LDI STI PAI PIA OAI OSI SIL SIR RIL RIR RIS RIA IIL IIR IIS IIA TIO TIF ONT OFT LNT LFT RNT RFT'),
]);
/** The 709's instructions and commands for its data channels. Most end in a channel's letter, A to H. */
const CHANNEL_OPERATION =
  /^((RCH|LCH|SCH|TCO|TCN|TRC|TEF|BTT|ETT|RDC|[RW]T[BD]|BS[RF]|REW|WEF|RUN|RCD|WPU|[RW]PR|SPR)[A-H]|IO[CRS][DPT]N?|TCH)$/;
/** The 7094's additions, most of which are for double precision. */
const INSTRUCTIONS_OF_7094 = /^(DLD|DST|D[FU](AD|SB|MP|DP|DH|AM|SM|FA|FS|FM)|SC[AD]|PC[AD]|[EL]MTM)$/;

/** If an operation needs a later machine than the 704, returns a clause that says so, for an error message. */
export function describeLaterFeature(operation: string): string | undefined {
  const name = operation.replace(/\*$/, '');
  if (INSTRUCTIONS_OF_7094.test(name)) return `${name} is an instruction of the 7094, a successor of the 709`;
  if (INSTRUCTIONS_OF_709.has(name) || CHANNEL_OPERATION.test(name)) {
    return `${name} is an instruction of the 709 and 7090`;
  }
  return name !== operation && INSTRUCTION_NAMED.has(name)
    ? `the * of ${operation} asks for an indirect address, which came with the 709`
    : undefined;
}

/** Throws the error for an operation that cannot be assembled. `known` supplies spelling suggestions. */
export function failUnknownOperation({ text, span }: SapToken, known: Iterable<string>): never {
  if (text === 'WTV' || text === 'CFF') fail(`${text} works the cathode ray tube, which this 704 lacks`, { span });
  const later = describeLaterFeature(text);
  if (later) {
    fail(`${later}, and the 704 does not have it`, { span, help: "%help instructions lists the 704's instructions" });
  }
  fail(`the 704 has no operation ${truncate(text)}`, { span, help: didYouMean(text, known) });
}

/** Splits a line at blanks, into tokens in capitals. */
export const tokenize = (source: Source, line: Line): SapToken[] =>
  [...toCapitals(line.text).matchAll(/\S+/g)].map(({ 0: text, index }) => ({
    text,
    span: { source, start: line.start + index, end: line.start + index + text.length },
  }));

/** Decides whether a line's first token is a label or an operation. */
function startsWithLabel(tokens: readonly SapToken[], isInColumnOne: boolean): boolean {
  const [first, second = ''] = tokens.map(({ text }) => text);
  if (SAP_OPERATIONS.has(first)) {
    // Of the operations, only those for devices may also be labels, as in `REW CLA X`. If both tokens are such
    // operations, as in `CPY REW`, the first is a label only in column 1.
    return isDeviceOperation(first) && SAP_OPERATIONS.has(second) && (!isDeviceOperation(second) || isInColumnOne);
  }
  if (SAP_OPERATIONS.has(second) || describeLaterFeature(second) !== undefined) return true;
  // Neither token is an operation, so this only decides which of them the error is about.
  return tokens.length > 2 && isInColumnOne;
}

/**
 * Parses a line of a `%sap` block, whose fields may be in any columns. Returns undefined for a blank or comment line.
 */
export function parseSapLine(source: Source, line: Line): SapLine | undefined {
  const span = spanOfLine(source, line);
  const tokens = tokenize(source, line);
  if (tokens.length === 0 || tokens[0].text.startsWith('*')) return undefined;
  const label = startsWithLabel(tokens, span.start === line.start) ? tokens.shift() : undefined;
  const [operation, next] = tokens as [SapToken, SapToken?];
  if (!SAP_OPERATIONS.has(operation.text)) failUnknownOperation(operation, SAP_OPERATIONS);
  if (label && !/^[A-Z(][A-Z0-9().]*$/.test(label.text)) {
    fail('a label must start with a letter, and have only letters and digits', { span: label.span });
  }
  if (label && /^(ENTRY|REM|END)$/.test(operation.text)) {
    fail(`${operation.text} makes no word, so it cannot have a label`, { span: label.span });
  }
  const { selectors } = INSTRUCTION_NAMED.get(operation.text) ?? {};
  const hasField = !/^(NOP|BCD)$/.test(operation.text) && !takesNoField(operation.text);
  const field = (hasField ? next : undefined) ?? { text: '', span: operation.span };
  const isInstruction = INSTRUCTION_NAMED.has(operation.text) || SELECTS.has(operation.text);
  // The halts and PXD are often written with no address. An operation with `selectors` is checked by sap.ts.
  const needsAddress = hasField && isInstruction && !/^(HPR|HTR|PXD)$/.test(operation.text) && !selectors;
  if (needsAddress && !next) fail(`${operation.text} needs an address`, { span: operation.span });
  if (field.text.endsWith(',') && !/^(DEC|OCT|REM)$/.test(operation.text)) {
    fail('the blank after this comma ends the operand, so the rest of the line is a comment', {
      span: field.span,
      help: 'leave out the blank after the comma',
    });
  }
  return { span, label, operation, field, rest: line.text.slice(field.span.end - line.start) };
}
