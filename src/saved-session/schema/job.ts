/** The schema of a halted program's job in a saved session, with any input or output that it was in the middle of. */
import * as v from 'valibot';
import type { ChannelState } from '../../io/devices/channel.js';
import { DRUM_WORDS } from '../../io/devices/drum.js';
import type { Selection } from '../../io/devices/selections.js';
import { parseFormat } from '../../io/format/format.js';
import { CARD_WORDS } from '../../io/media/card.js';
import { CORE_SIZE, MAX_FIXED } from '../../machine/word.js';
import type { ListProgress, Transfer } from '../../runtime/host/transfer.js';
import type { Job } from '../../runtime/job.js';
import { collectError, fail } from '../../text/diagnostic.js';
import { drumUnit, tapeUnit } from './devices.js';
import { printout } from './printouts.js';
import {
  address,
  card,
  consistent,
  count,
  flag,
  integer,
  mapOf,
  mode,
  pagedListOf,
  setOf,
  text,
  word,
  words,
  type Schema,
} from './values.js';

const formatFields = { specification: text, texts: v.array(text), scaleFactor: integer(-38, 38) };
const formatNumber = v.picklist([1, 2]);
const inputRecord = v.strictObject({ text, name: text });
const destination = v.union([v.picklist(['printer', 'punch']), tapeUnit]);
/** A program may ask for any address on a drum, and finds out only at the first word that there is no such address. */
const drumAddress = integer(-MAX_FIXED, MAX_FIXED);

/** Whether a statement's FORMAT, if it has one, can be parsed, and has a text for each H field. */
function hasValidFormat(progress: ListProgress): boolean {
  if (!('specification' in progress)) return true;
  const format = collectError([], () => parseFormat(progress.specification, (problem) => fail(problem)));
  return format?.texts.length === progress.texts.length;
}

const listProgress: Schema<ListProgress> = v.variant('kind', [
  v.strictObject({
    kind: v.literal('read by format'),
    tape: v.optional(tapeUnit),
    ...formatFields,
    step: integer(-1),
    record: inputRecord,
    column: count,
  }),
  v.strictObject({
    kind: v.literal('read numbers'),
    tape: v.optional(tapeUnit),
    formatNumber,
    isSystemOne: flag,
    record: v.optional(inputRecord),
    row: v.array(text),
    cellsRead: count,
  }),
  v.strictObject({ kind: v.literal('read tape'), name: text, words: words(), wordsRead: count }),
  v.strictObject({ kind: v.literal('read drum'), unit: drumUnit, address: drumAddress }),
  v.strictObject({
    kind: v.literal('write by format'),
    to: destination,
    ...formatFields,
    step: count,
    text,
    hasCarriageControl: flag,
    recordsWritten: count,
  }),
  v.strictObject({ kind: v.literal('write numbers'), to: destination, formatNumber, text }),
  v.strictObject({ kind: v.literal('write tape'), unit: tapeUnit, words: words() }),
  v.strictObject({ kind: v.literal('write drum'), unit: drumUnit, start: drumAddress, words: words(DRUM_WORDS) }),
]);

const printedItem = v.strictObject({
  name: text,
  mode,
  word,
  text: v.optional(text),
  written: v.optional(text),
  offset: v.optional(address),
});

const transfer: Schema<Transfer> = v.strictObject({
  start: address,
  progress: consistent(listProgress, hasValidFormat),
  wordsMoved: integer(0, CORE_SIZE),
  formatHome: v.optional(v.strictObject({ address, hollerithStarts: v.optional(v.array(count)) })),
  origin: v.optional(v.strictObject({ tape: v.optional(tapeUnit), position: count, dataBegun: flag })),
  overwritten: mapOf(address, v.nullable(word)),
  printed: v.optional(pagedListOf(printedItem)),
});

const selection: Schema<Selection> = v.variant('kind', [
  v.strictObject({ kind: v.literal('read'), words: v.nullable(words()), wordsRead: count }),
  v.strictObject({ kind: v.literal('punch'), words: words(CARD_WORDS) }),
  v.strictObject({ kind: v.literal('tape'), unit: tapeUnit, isBinary: flag, wordsBeforeHead: count, words: words() }),
  v.strictObject({
    kind: v.literal('drum'),
    unit: drumUnit,
    isWrite: flag,
    address: integer(0, DRUM_WORDS - 1),
    copies: integer(0, CORE_SIZE),
  }),
  v.strictObject({ kind: v.literal('printer'), withEcho: flag, image: words(CARD_WORDS), copies: count }),
]);

const lineFields = { text, advance: v.picklist(['single', 'double', 'page', 'none']) };

const channel: Schema<ChannelState> = v.strictObject({
  copyCount: count,
  isAtEndOfCards: flag,
  isWaitingForCards: flag,
  selected: v.optional(selection),
  lastWrittenTape: v.optional(tapeUnit),
  printer: v.strictObject({
    pulses: count,
    linesAdvanced: integer(0, 100),
    isNewPage: flag,
    pendingLine: v.optional(v.strictObject(lineFields)),
  }),
});

/** A halted job has no `hostCall`. The call's halt instruction is run again when the program goes on. */
export const job: Schema<Job> = v.strictObject({
  program: v.variant('kind', [
    v.strictObject({ kind: v.literal('compiled'), address }),
    v.strictObject({ kind: v.literal('booted'), firstCard: v.optional(card) }),
  ]),
  instructions: count,
  ioSteps: count,
  idleAt: count,
  transfer: v.optional(transfer),
  channel,
  punched: pagedListOf(card),
  tapes: setOf(tapeUnit),
  backlog: v.array(v.union([v.strictObject({ record: text, ...lineFields }), card])),
  printout: v.optional(printout),
});
