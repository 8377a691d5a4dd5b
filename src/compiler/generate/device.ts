/** Code for input and output: a call to begin, a call for each item of the list, and a call to finish. */
import { DEVICE_CALLS, FINISH_CALL, LIST_CALL } from '../../library/host-calls.js';
import { squeezedText } from '../../text/source.js';
import type { ListItem } from '../syntax.js';
import { sizeOf, type Checked, type LValue, type TypedExpression } from '../tree.js';
import { Facts } from './contents.js';
import { at } from './emitter.js';
import { Loop } from './loop.js';
import { libraryEntry, type Generation } from './value.js';

type Item = ListItem<TypedExpression, LValue>;

export const formatLabel = (number: number): string => `${number}F`;

const placesIn = (items: readonly Item[]): LValue[] =>
  items.flatMap((item) => ('lvalue' in item ? item.lvalue : placesIn(item.items)));
const indicesIn = (items: readonly Item[]): LValue[] =>
  items.flatMap((item) => ('lvalue' in item ? [] : [item.counting.index, ...indicesIn(item.items)]));

/** `ownFormats` are those of a subprogram, which are part of it. Any other is resident. */
export function generateDevice(
  g: Generation,
  statement: Extract<Checked, { kind: 'device' }>,
  ownFormats: ReadonlySet<number>,
): void {
  const { code, addressing, arithmetic } = g;
  const { operation, unit, address, format, formatIn, list } = statement;

  // An element goes by its array's name among the results, unless the list has different elements of that array.
  const spellings = new Map<string, Set<string>>();
  for (const place of placesIn(list ?? [])) {
    spellings.set(
      place.variable.name,
      (spellings.get(place.variable.name) ?? new Set<string>()).add(squeezedText(place.span)),
    );
  }

  function move(place: LValue): void {
    const { variable, subscripts, mode } = place;
    // The call itself takes register 4.
    addressing.prepare([place], { scratch: 2 });
    const access = addressing.access(place);
    addressing.loadIndex(access);
    code.emit('TSX', libraryEntry(LIST_CALL), { tag: 4, comment: 'move an item of the list' });
    code.mark({
      kind: 'item',
      lvalue: place,
      array: addressing.locationOf(variable),
      column: spellings.get(variable.name)?.size === 1 ? variable.name : squeezedText(place.span),
      written: squeezedText(place.span),
    });
    addressing.use(
      mode === 'fixed' ? 'MZE' : 'PZE',
      { ...access, index: undefined },
      {
        decrement: subscripts.length === 0 && variable.dimensions.length > 0 ? sizeOf(variable) : 0,
      },
    );
  }

  function moveAll(items: readonly Item[]): void {
    for (const item of items) {
      if ('lvalue' in item) {
        move(item.lvalue);
        continue;
      }
      const places = placesIn(item.items);
      const start = code.draft.entries.length;
      const facts = new Facts();
      facts.note(0, 'busy');
      facts.noteParts(0, {
        values: places,
        set: [...indicesIn(item.items), ...(operation.startsWith('READ') ? places : [])],
      });
      const loop = new Loop(g, item.counting, { does: facts.between(0, 0) });
      moveAll(item.items);
      loop.close(start);
    }
  }

  code.forget();
  if (address) arithmetic.toMq(g.evaluate(address));
  if (unit) arithmetic.toAc(g.evaluate(unit));
  code.emit('TSX', libraryEntry(DEVICE_CALLS[operation]), { tag: 4, comment: `begin the ${operation}` });
  if (formatIn) {
    const { variable } = formatIn;
    code.mark({ kind: 'item', lvalue: formatIn, array: addressing.locationOf(variable), column: variable.name });
    addressing.use('MZE', addressing.direct(variable), { comment: `the FORMAT is in ${variable.name}` });
  } else if (!format) code.emit('PZE');
  else if (ownFormats.has(format.number)) code.emit('PZE', at(formatLabel(format.number)));
  else {
    code.emit(
      'PZE',
      { symbol: formatLabel(format.number), external: 'format', offset: 0 },
      { comment: `format ${format.number}` },
    );
  }
  if (!list) return;
  moveAll(list);
  code.emit('TSX', libraryEntry(FINISH_CALL), { tag: 4, comment: 'end the record' });
}
