/** The schema of what one run printed, in a saved session. */
import * as v from 'valibot';
import type { Column, ColumnsState } from '../../results/columns.js';
import type { PrintoutState } from '../../results/printouts.js';
import { countOf, itemsOf, pagedList } from '../../util/paged-list.js';
import {
  address,
  consistent,
  converted,
  count,
  integers,
  mapOf,
  mode,
  pagedListOf,
  setOf,
  text,
  word,
  words,
  type Schema,
} from './values.js';

const column: Schema<Column> = v.strictObject({
  mode,
  callPath: v.array(address),
  words: converted(words(), pagedList),
  times: converted(integers(0, Number.MAX_SAFE_INTEGER), pagedList),
  texts: pagedListOf(v.nullable(text)),
});

/** Whether each value has a time, and the times rise. A value adds at most 1 to `nextTime`, which limits that too. */
function areTimesInOrder({ nextTime, columns }: ColumnsState): boolean {
  const all = [...columns.values()];
  const isInOrder = ({ words, times }: Column): boolean =>
    countOf(words) > 0 &&
    countOf(words) === countOf(times) &&
    itemsOf(times).every((time, at, list) => time < (list.at(at + 1) ?? nextTime));
  return all.every(isInOrder) && nextTime <= all.reduce((sum, each) => sum + countOf(each.words), 0);
}

export const printout: Schema<PrintoutState> = v.strictObject({
  cell: text,
  results: consistent(v.strictObject({ nextTime: count, columns: mapOf(text, column) }), areTimesInOrder),
  columnNames: mapOf(text, text),
  printedElements: mapOf(text, mapOf(address, word)),
  scalars: v.array(text),
  statedInputs: mapOf(text, text),
  initialValues: mapOf(text, word),
  finalValues: mapOf(text, word),
  changedScalars: setOf(text),
  scalarsAtFirstPrint: mapOf(address, v.array(v.nullable(word))),
  valuesRead: mapOf(text, v.nullable(text)),
});
