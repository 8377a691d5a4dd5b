/** FORMAT specifications: what they hold, how they are read, and the order in which their fields are met. */
import { LIMITS } from '../../limits.js';
import type { Memento } from '../../util/memento.js';
import { withThousands } from '../../text/words.js';

export interface Field {
  readonly kind: 'I' | 'F' | 'E' | 'A' | 'O';
  readonly width: number;
  readonly decimals: number;
}

/** An H field. Reading a card into it replaces its text. */
export interface Text {
  readonly kind: 'H';
  text: string;
  replaced?: () => void;
}

export type Edit =
  | Field
  | Text
  | { readonly kind: 'X'; readonly width: number }
  | { readonly kind: 'P'; readonly power: number }
  | { readonly kind: '/' };

interface Group {
  readonly kind: 'group';
  readonly count: number;
  readonly items: readonly Item[];
  /** False for a plain repeat count, as in `5I4`. */
  readonly parenthesised: boolean;
}

type Item = Edit | Group;

export interface OwnFormat {
  readonly standard?: undefined;
  readonly items: readonly Item[];
}

export type Format = OwnFormat | { readonly standard: 1 | 2 };

/** Reports a mistake between two offsets in the specification. */
export type Complain = (message: string, from: number, to: number, help?: string) => never;

export const isField = (edit: Item | Step): edit is Field => 'decimals' in edit;
export const fieldName = ({ kind, width, decimals }: Field): string =>
  `${kind}${width}${kind === 'F' || kind === 'E' ? `.${decimals}` : ''}`;

const hasField = (item: Item): boolean => (item.kind === 'group' ? item.items.some(hasField) : isField(item));

export const textsIn = ({ items }: Pick<Group, 'items'>): Text[] =>
  items.flatMap((item) => (item.kind === 'group' ? textsIn(item) : item.kind === 'H' ? item : []));

/** The most steps that an item can take without needing a number. */
function idleSteps(item: Item): number {
  if (item.kind !== 'group') return 1;
  return item.items.reduce((sum, each) => sum + idleSteps(each), 1) * (hasField(item) ? 1 : item.count);
}

const FIELDS_HELP = 'the fields are Iw, Fw.d, Ew.d, Aw, Ow, wH, wX and kP';

/** Reads `(...)`, from which blanks outside H fields have been removed. */
export function parseFormat(text: string, complain: Complain): OwnFormat {
  let at = 0;
  let afterText = false;

  function number(): number | undefined {
    const start = at;
    while (text[at] >= '0' && text[at] <= '9') at++;
    if (at - start > 5) complain('this number is too large for a FORMAT', start, at);
    return at > start ? Number(text.slice(start, at)) : undefined;
  }

  function width(value: number | undefined, start: number, example: string): number {
    if (!value || value > LIMITS.record) {
      complain(`a field needs a width from 1 to ${LIMITS.record}`, start, at, `write it like ${example}`);
    }
    return value;
  }

  // field = (I | A | O) width | (F | E) width [. decimals]
  function field(kind: Field['kind'], start: number): Field {
    const pointed = kind === 'F' || kind === 'E';
    const columns = width(number(), start, pointed ? `${kind}14.5` : `${kind}6`);
    if (text[at] !== '.') return { kind, width: columns, decimals: 0 };
    at++;
    const decimals = number();
    // IBM's library took no notice of them, but only none at all is sure to be what was meant.
    if (!pointed && decimals !== 0) {
      complain(`an ${kind} field has no decimal places`, start, at, `write it like ${kind}${columns}`);
    }
    if (decimals === undefined || decimals > LIMITS.record) {
      complain(`the decimal places must be from 0 to ${LIMITS.record}`, start, at);
    }
    return { kind, width: columns, decimals };
  }

  // item = / | [sign] k P | w H text | [w] X | [count] field | [count] group
  function item(depth: number): Item {
    const start = at;
    const sign = text[at] === '-' || text[at] === '+' ? text[at++] : '';
    const count = number();
    const letter = text[at++];
    const followsText = afterText;
    afterText = letter === 'H';
    if (letter === 'P' && count !== undefined && count <= 38) {
      return { kind: 'P', power: sign === '-' ? -count : count };
    }
    if (letter === 'P') {
      complain('a scale factor is a number from -38 to 38 and then P', start, at, 'write it like 1PE14.5');
    }
    if (sign) complain('only a scale factor can have a sign', start, at);
    if (letter === '/' && count === undefined) return { kind: '/' };
    if (letter === 'X') return { kind: 'X', width: width(count || 1, start, '5X') };
    if (letter === 'H') {
      const length = width(count, start, '5HTOTAL');
      at += length;
      if (at >= text.length) {
        complain(
          `this H field's count of ${length} takes in the closing parenthesis`,
          start,
          at - length,
          'count the characters after the H again, blanks too',
        );
      }
      return { kind: 'H', text: text.slice(at - length, at) };
    }
    if (count === 0) complain('a repeat count must be at least 1', start, at);
    if (letter === '(') return { kind: 'group', count: count ?? 1, items: items(depth + 1), parenthesised: true };
    if (letter === 'I' || letter === 'F' || letter === 'E' || letter === 'A' || letter === 'O') {
      const one = field(letter, start);
      return count === undefined ? one : { kind: 'group', count, items: [one], parenthesised: false };
    }
    return complain(
      'this is not a field of a FORMAT',
      start,
      at,
      followsText ? 'the count of the H field before it may be too small' : FIELDS_HELP,
    );
  }

  // items = {item | ,} )
  function items(depth: number): Item[] {
    const open = at - 1;
    if (depth > LIMITS.parentheses) complain(`more than ${LIMITS.parentheses} levels of parentheses`, open, at);
    const list: Item[] = [];
    while (text[at] !== ')') {
      if (at >= text.length) {
        complain(
          'this parenthesis is never closed',
          open,
          open + 1,
          list.some((each) => each.kind === 'H') ? 'an H field with too large a count may have taken it in' : undefined,
        );
      }
      if (text[at] === ',') at++;
      else list.push(item(depth));
    }
    at++;
    return list;
  }

  if (text[at++] !== '(') {
    complain('the fields of a FORMAT go in parentheses', 0, text.length, 'write it like FORMAT (I5, F10.3)');
  }
  const whole: Group = { kind: 'group', count: 1, items: items(1), parenthesised: true };
  if (at < text.length) complain('there is more after the closing parenthesis', at, text.length);
  if (idleSteps(whole) > LIMITS.paper) {
    complain(`this FORMAT has more than ${withThousands(LIMITS.paper)} fields and slashes`, 0, text.length);
  }
  return { items: whole.items };
}

function* expanded(items: readonly Item[]): Generator<Edit, void> {
  for (const item of items) {
    if (item.kind !== 'group') yield item;
    else for (let pass = 0; pass < item.count; pass++) yield* expanded(item.items);
  }
}

/** `again` is the closing parenthesis. `barren` is the same when going round again would never reach a field. */
export type Step = Edit | { readonly kind: 'again' | 'barren' };

/** A format's steps, without end: when it is used up it starts again from its last group, or else from the beginning. */
function* stepsOf({ items }: OwnFormat): Generator<Step, never> {
  const reused = items.slice(
    Math.max(
      0,
      items.findLastIndex((item) => item.kind === 'group' && item.parenthesised),
    ),
  );
  const end: Step = { kind: reused.some(hasField) ? 'again' : 'barren' };
  yield* expanded(items);
  for (;;) {
    yield end;
    yield* expanded(reused);
  }
}

/** A place among a format's steps. */
export class Walk {
  private steps: Generator<Step, never>;
  private taken = 0;

  constructor(private readonly format: OwnFormat) {
    this.steps = stepsOf(format);
  }

  next(): Step {
    this.taken++;
    return this.steps.next().value;
  }

  memento(): Memento {
    const { taken } = this;
    const restore = (): void => {
      if (this.taken > taken) {
        this.steps = stepsOf(this.format);
        this.taken = 0;
      }
      while (this.taken < taken) this.next();
    };
    return { changeKeys: [taken], restore };
  }
}
