/**
 * Generates code for READ, PRINT and the other input and output statements. The host does the real work, so the code is
 * a series of calls (see library/host-calls.ts): one to begin, one for each item of the list, and one to finish.
 */
import { DEVICE_CALLS, FINISH_CALL, LIST_CALL } from '../../library/host-calls.js';
import { squeezedText } from '../../text/source.js';
import type { ListItem } from '../syntax.js';
import { sizeOf, type CheckedStatement, type LValue, type TypedExpression } from '../tree.js';
import { at } from './emitter.js';
import { libraryEntry, type ModuleGenerator } from './expression.js';
import { EffectIndex } from './loop-effects.js';
import { Loop } from './loop.js';

type IoItem = ListItem<TypedExpression, LValue>;

export const formatLabel = (number: number): string => `${number}F`;

const lvaluesIn = (items: readonly IoItem[]): LValue[] =>
  items.flatMap((item) => ('lvalue' in item ? item.lvalue : lvaluesIn(item.items)));
const indicesIn = (items: readonly IoItem[]): LValue[] =>
  items.flatMap((item) => ('lvalue' in item ? [] : [item.loopControl.index, ...indicesIn(item.items)]));

/** Generates one statement. `ownFormats` lists the FORMATs inside this subprogram; the loader links any others. */
export function generateDevice(
  gen: ModuleGenerator,
  statement: Extract<CheckedStatement, { kind: 'device' }>,
  ownFormats: ReadonlySet<number>,
): void {
  const { code, addressing, arithmetic } = gen;
  const { operation, unit, address, format, formatArray, list } = statement;

  // In the printed results, an element's column is named after its array. If the list has several elements of one
  // array, such as `A(1)` and `A(2)`, each column is named as its element was written.
  const spellings = new Map<string, Set<string>>();
  for (const lvalue of lvaluesIn(list ?? [])) {
    spellings.set(
      lvalue.variable.name,
      (spellings.get(lvalue.variable.name) ?? new Set<string>()).add(squeezedText(lvalue.span)),
    );
  }

  function emitItem(lvalue: LValue): void {
    const { variable, subscripts, mode } = lvalue;
    // The call instruction overwrites index register 4, so the subscript goes in register 2.
    addressing.prepare([lvalue], { scratch: 2 });
    const access = addressing.access(lvalue);
    addressing.loadIndex(access);
    code.emit('TSX', libraryEntry(LIST_CALL), { tag: 4, comment: 'move an item of the list' });
    code.annotate({
      kind: 'item',
      lvalue,
      array: addressing.locationOf(variable),
      column: spellings.get(variable.name)?.size === 1 ? variable.name : squeezedText(lvalue.span),
      written: squeezedText(lvalue.span),
    });
    // The word after the call gives the item's address. It is minus (MZE) for fixed point and plus (PZE) for floating.
    // Its decrement is the size of a whole array, or 0. The index register is loaded already, so `index` is dropped.
    addressing.emit(
      mode === 'fixed' ? 'MZE' : 'PZE',
      { ...access, index: undefined },
      {
        decrement: subscripts.length === 0 && variable.dimensions.length > 0 ? sizeOf(variable) : 0,
      },
    );
  }

  function emitItems(items: readonly IoItem[]): void {
    for (const item of items) {
      if ('lvalue' in item) {
        emitItem(item.lvalue);
        continue;
      }
      const lvalues = lvaluesIn(item.items);
      const start = code.draft.entries.length;
      // Describe the implied loop's body to `Loop` as if it were one statement, at position 0.
      const effects = new EffectIndex();
      effects.record(0, 'loops or halts');
      effects.recordParts(0, {
        values: lvalues,
        assigned: [...indicesIn(item.items), ...(operation.startsWith('READ') ? lvalues : [])],
      });
      const loop = new Loop(gen, item.loopControl, { does: effects.between(0, 0) });
      emitItems(item.items);
      loop.close(start);
    }
  }

  code.forgetRegisters();
  // The opening call takes a drum address in the MQ, and a tape's or drum's number in the AC.
  if (address) arithmetic.toMq(gen.evaluate(address));
  if (unit) arithmetic.toAc(gen.evaluate(unit));
  code.emit('TSX', libraryEntry(DEVICE_CALLS[operation]), { tag: 4, comment: `begin the ${operation}` });
  // The word after the call gives the FORMAT's address, or is zero if there is none. A minus sign marks an array.
  if (formatArray) {
    const { variable } = formatArray;
    code.annotate({ kind: 'item', lvalue: formatArray, array: addressing.locationOf(variable), column: variable.name });
    addressing.emit('MZE', addressing.directAccess(variable), { comment: `the FORMAT is in ${variable.name}` });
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
  emitItems(list);
  code.emit('TSX', libraryEntry(FINISH_CALL), { tag: 4, comment: 'end the record' });
}
