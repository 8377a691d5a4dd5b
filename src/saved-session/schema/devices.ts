/** The schema of the hopper, tapes, drums and punch in a saved session. */
import * as v from 'valibot';
import type { DeviceState } from '../../io/devices/devices.js';
import { DRUM_UNITS, DRUM_WORDS } from '../../io/devices/drum.js';
import { MAX_TAPE_UNIT, type TapeState } from '../../io/devices/tape.js';
import { recordWordCount, type TapeRecord } from '../../io/media/record.js';
import { LIMITS } from '../../limits.js';
import { countOf, itemsOf } from '../../util/paged-list.js';
import {
  card,
  consistent,
  converted,
  count,
  flag,
  integer,
  integers,
  mapOf,
  pagedListOf,
  setOf,
  text,
  word,
  words,
  type Schema,
} from './values.js';

export const tapeUnit = integer(1, MAX_TAPE_UNIT);
export const drumUnit = integer(1, DRUM_UNITS);

const binaryRecord = words();
const framedRecord = v.nullable(
  v.strictObject({ isBinary: flag, frames: converted(integers(0, 0o77), (frames) => Uint8Array.from(frames)) }),
);
const tapeRecord: Schema<TapeRecord> = v.lazy((input) =>
  typeof input === 'string' ? text : Array.isArray(input) ? binaryRecord : framedRecord,
);

const readingFields = { position: count, isTabSeparated: flag, dataBegun: flag };

const tape: Schema<TapeState> = consistent(
  v.strictObject({
    records: pagedListOf(tapeRecord),
    ...readingFields,
    carriageControlFlags: pagedListOf(flag),
    words: integer(0, LIMITS.tapeWords),
    isRead: flag,
    isImage: flag,
  }),
  ({ records, position, carriageControlFlags, words }) =>
    position <= countOf(records) &&
    countOf(carriageControlFlags) === countOf(records) &&
    words === itemsOf(records).reduce((sum: number, each) => sum + recordWordCount(each), 0),
);

const hopper: Schema<DeviceState['hopper']> = consistent(
  v.strictObject({
    records: pagedListOf(card),
    ...readingFields,
    columnChoice: v.optional(v.strictObject({ columns: v.array(count), width: count, firstDataRow: count })),
  }),
  ({ records, position }) => position <= countOf(records),
);

export const devices: Schema<DeviceState> = v.strictObject({
  hopper,
  tapes: mapOf(tapeUnit, tape),
  drums: mapOf(
    drumUnit,
    consistent(words(), ({ length }) => length === DRUM_WORDS),
  ),
  tapeAliases: mapOf(tapeUnit, v.picklist(['card reader', 'printer'])),
  usedTapes: setOf(tapeUnit),
  textWords: pagedListOf(word),
  punched: pagedListOf(card),
  wasBootedSincePunching: flag,
  tapeCheck: flag,
  seconds: v.pipe(v.number(), v.finite(), v.minValue(0)),
});
