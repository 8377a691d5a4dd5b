/**
 * Parses a FORMAT specification, and steps through it in the order that a READ or PRINT uses it.
 *
 * A FORMAT describes the columns of a record (a card or a line), much as a printf string does. For example,
 * `(6H TOTAL, 2X, 3F10.2/I5)` is made of these edit descriptors:
 *
 *   6H TOTAL   six characters of literal text, called a Hollerith field
 *   2X         two blank columns
 *   3F10.2     three data fields, each 10 columns wide with 2 decimal places
 *   /          the end of a record
 *   I5         a data field that holds an integer in 5 columns
 *
 * The compiler calls `parseFormat`. At run time, readers.ts and writers.ts count their steps through the result, and
 * `stepAt` says what each step is.
 */
import { LIMITS } from '../../limits.js';
import { withThousands } from '../../text/words.js';
import { partitionPoint } from '../../util/collections.js';

/** A field that holds one value: I an integer, F a decimal, E a decimal with an exponent, A text, or O octal. */
export interface DataField {
  readonly kind: 'I' | 'F' | 'E' | 'A' | 'O';
  readonly width: number;
  readonly decimals: number;
}

/** An H field, which holds literal text. A READ replaces that text with the matching columns of the card. */
export interface HollerithField {
  readonly kind: 'H';
  /** Which of the FORMAT's H fields this is, counted from 0. It is the index of the field's text in `texts`. */
  readonly index: number;
}

/** One element of a FORMAT. P sets the scale factor, a power of ten that applies to the F and E fields after it. */
export type EditDescriptor =
  | DataField
  | HollerithField
  | { readonly kind: 'X'; readonly width: number }
  | { readonly kind: 'P'; readonly scaleFactor: number }
  | { readonly kind: '/' };

/** Items that are repeated `count` times, as in `3(I2, F5.1)`. */
interface Group {
  readonly kind: 'group';
  readonly count: number;
  readonly items: readonly FormatItem[];
  /** For each item, how many steps one pass of the group has taken by the end of that item. */
  readonly ends: readonly number[];
  /** False for a plain repeat count, as in `5I4`. */
  readonly parenthesised: boolean;
}

type FormatItem = EditDescriptor | Group;

/** A FORMAT that the program spells out. It has no `standard` number, which is how it is told from a standard one. */
export interface UserFormat {
  readonly standard?: undefined;
  /** The text that was parsed, with its outer parentheses. */
  readonly specification: string;
  readonly whole: Group;
  /** The text of each H field, as the specification has it. */
  readonly texts: readonly string[];
  /** The step that the FORMAT goes back to after its closing parenthesis, and whether any data field follows that. */
  readonly reversion: { readonly step: number; readonly hasDataField: boolean };
}

/**
 * A program's own FORMAT, or one of the two that are built in. Standard format 1 prints numbers like `+1.50000`, and
 * standard format 2 like `+1.50000E+00`. Both read numbers from any columns of a card.
 */
export type Format = UserFormat | { readonly standard: 1 | 2 };

/** Throws an error about the text between two offsets in the specification. */
export type FormatErrorHandler = (message: string, from: number, to: number, help?: string) => never;

export const isDataField = (item: FormatItem | FormatStep): item is DataField => 'decimals' in item;
/** A field as it is written in a FORMAT, such as `F10.2`. */
export const fieldName = ({ kind, width, decimals }: DataField): string =>
  `${kind}${width}${kind === 'F' || kind === 'E' ? `.${decimals}` : ''}`;

const hasDataField = (item: FormatItem): boolean =>
  item.kind === 'group' ? item.items.some(hasDataField) : isDataField(item);

const stepsInOnePass = ({ ends }: Group): number => ends.at(-1) ?? 0;

function groupOf(count: number, items: readonly FormatItem[], parenthesised: boolean): Group {
  let steps = 0;
  const ends = items.map((item) => (steps += item.kind === 'group' ? item.count * stepsInOnePass(item) : 1));
  return { kind: 'group', count, items, ends, parenthesised };
}

/** An upper bound on the steps that an item can take without reaching a data field. */
function maxStepsWithoutData(item: FormatItem): number {
  if (item.kind !== 'group') return 1;
  return item.items.reduce((sum, each) => sum + maxStepsWithoutData(each), 1) * (hasDataField(item) ? 1 : item.count);
}

const MAX_NUMBER_DIGITS = 5;
const FIELDS_HELP = 'the fields are Iw, Fw.d, Ew.d, Aw, Ow, wH, wX and kP';

/** Parses a specification, including its outer parentheses. Blanks outside H fields must already have been removed. */
export function parseFormat(text: string, failAt: FormatErrorHandler): UserFormat {
  let at = 0;
  let lastWasHollerith = false;
  const texts: string[] = [];

  function parseNumber(): number | undefined {
    const start = at;
    while (text[at] >= '0' && text[at] <= '9') at++;
    if (at - start > MAX_NUMBER_DIGITS) failAt('this number is too large for a FORMAT', start, at);
    return at > start ? Number(text.slice(start, at)) : undefined;
  }

  function checkWidth(value: number | undefined, start: number, example: string): number {
    if (!value || value > LIMITS.record) {
      failAt(`a field needs a width from 1 to ${LIMITS.record}`, start, at, `write it like ${example}`);
    }
    return value;
  }

  // field = (I | A | O) width | (F | E) width [. decimals]
  function field(kind: DataField['kind'], start: number): DataField {
    const hasDecimals = kind === 'F' || kind === 'E';
    const columns = checkWidth(parseNumber(), start, hasDecimals ? `${kind}14.5` : `${kind}6`);
    if (text[at] !== '.') return { kind, width: columns, decimals: 0 };
    at++;
    const decimals = parseNumber();
    // IBM's library ignored decimal places on I, A and O fields. Accept only `.0`, as any other may be a mistake.
    if (!hasDecimals && decimals !== 0) {
      failAt(`an ${kind} field has no decimal places`, start, at, `write it like ${kind}${columns}`);
    }
    if (decimals === undefined || decimals > LIMITS.record) {
      failAt(`the decimal places must be from 0 to ${LIMITS.record}`, start, at);
    }
    return { kind, width: columns, decimals };
  }

  // item = / | [sign] k P | w H text | [w] X | [count] field | [count] group
  function item(depth: number): FormatItem {
    const start = at;
    const sign = text[at] === '-' || text[at] === '+' ? text[at++] : '';
    const count = parseNumber();
    const letter = text[at++];
    const followsHollerith = lastWasHollerith;
    lastWasHollerith = letter === 'H';
    if (letter === 'P' && count !== undefined && count <= 38) {
      return { kind: 'P', scaleFactor: sign === '-' ? -count : count };
    }
    if (letter === 'P') {
      failAt('a scale factor is a number from -38 to 38 and then P', start, at, 'write it like 1PE14.5');
    }
    if (sign) failAt('only a scale factor can have a sign', start, at);
    if (letter === '/' && count === undefined) return { kind: '/' };
    if (letter === 'X') return { kind: 'X', width: checkWidth(count || 1, start, '5X') }; // X and 0X mean 1X
    if (letter === 'H') {
      const length = checkWidth(count, start, '5HTOTAL');
      at += length;
      if (at >= text.length) {
        failAt(
          `this H field's count of ${length} makes the closing parenthesis part of its text`,
          start,
          at - length,
          'count the characters after the H again, including blanks',
        );
      }
      return { kind: 'H', index: texts.push(text.slice(at - length, at)) - 1 };
    }
    if (count === 0) failAt('a repeat count must be at least 1', start, at);
    if (letter === '(') return groupOf(count ?? 1, items(depth + 1), true);
    if (letter === 'I' || letter === 'F' || letter === 'E' || letter === 'A' || letter === 'O') {
      const single = field(letter, start);
      return count === undefined ? single : groupOf(count, [single], false);
    }
    return failAt(
      'this is not a field of a FORMAT',
      start,
      at,
      followsHollerith ? 'the count of the H field before it may be too small' : FIELDS_HELP,
    );
  }

  // items = {item | ,} )
  function items(depth: number): FormatItem[] {
    const open = at - 1;
    if (depth > LIMITS.parentheses) failAt(`more than ${LIMITS.parentheses} levels of parentheses`, open, at);
    const list: FormatItem[] = [];
    while (text[at] !== ')') {
      if (at >= text.length) {
        failAt(
          'this parenthesis is never closed',
          open,
          open + 1,
          list.some((each) => each.kind === 'H')
            ? 'an H field whose count is too large may have made the ) part of its text'
            : undefined,
        );
      }
      if (text[at] === ',') at++;
      else list.push(item(depth));
    }
    at++;
    return list;
  }

  if (text[at++] !== '(') {
    failAt('the fields of a FORMAT go in parentheses', 0, text.length, 'write it like FORMAT (I5, F10.3)');
  }
  const whole = groupOf(1, items(1), true);
  if (at < text.length) failAt('there is more after the closing parenthesis', at, text.length);
  // Nested counts multiply, so a FORMAT as short as `(9999(9999(/)))` could take far too long to get through.
  if (maxStepsWithoutData(whole) > LIMITS.paper) {
    failAt(`this FORMAT has more than ${withThousands(LIMITS.paper)} fields and slashes`, 0, text.length);
  }
  // After the closing parenthesis, a FORMAT starts again from its last parenthesised group, or from the beginning if it
  // has none. FORTRAN calls this reversion.
  const lastGroup = whole.items.findLastIndex((each) => each.kind === 'group' && each.parenthesised);
  const reversion = {
    step: whole.ends[lastGroup - 1] ?? 0,
    hasDataField: whole.items.slice(Math.max(0, lastGroup)).some(hasDataField),
  };
  return { specification: text, whole, texts, reversion };
}

/**
 * An edit descriptor, or one of two steps that stand for the FORMAT's closing parenthesis. `reversion` means that the
 * FORMAT can start again for more values. `no-fields` means that it cannot, because the part that would be repeated has
 * no data field.
 */
export type FormatStep = EditDescriptor | { readonly kind: 'reversion' | 'no-fields' };

/** The descriptor that would be at index `step` if every repeat count in a group were written out. */
function descriptorAt(group: Group, step: number): EditDescriptor {
  const stepInPass = step % stepsInOnePass(group);
  const at = partitionPoint(group.ends, (end) => end <= stepInPass);
  const item = group.items[at];
  return item.kind === 'group' ? descriptorAt(item, stepInPass - (at > 0 ? group.ends[at - 1] : 0)) : item;
}

/** One step, counted from 0, in the endless sequence of a FORMAT's steps. */
export function stepAt({ whole, reversion }: UserFormat, step: number): FormatStep {
  const firstEnd = stepsInOnePass(whole);
  if (step < firstEnd) return descriptorAt(whole, step);
  // Each later pass is the closing parenthesis, followed by the steps that are repeated.
  const stepInPass = (step - firstEnd) % (1 + firstEnd - reversion.step);
  if (stepInPass > 0) return descriptorAt(whole, reversion.step + stepInPass - 1);
  return { kind: reversion.hasDataField ? 'reversion' : 'no-fields' };
}

/** How far a READ or a PRINT has got through a program's own FORMAT. */
export interface FormatProgress {
  readonly specification: string;
  /** The present text of each H field, which a READ may have replaced. */
  readonly texts: string[];
  /** The number of the step to do next. */
  step: number;
  scaleFactor: number;
}
