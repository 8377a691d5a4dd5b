/** An input or output statement that has begun and has not finished, as plain data. host.ts carries it out. */
import type { DrumRead, DrumWrite } from '../../io/devices/drum.js';
import type { TapeRead, TapeWrite } from '../../io/devices/tape.js';
import type { StandardFormatRead, UserFormatRead } from '../../io/format/readers.js';
import type { StandardFormatWrite, UserFormatWrite } from '../../io/format/writers.js';
import type { DeviceStatement } from '../../library/host-calls.js';
import type { Word } from '../../machine/word.js';
import type { PrintedItem } from '../../results/printouts.js';
import type { PagedList } from '../../util/paged-list.js';

/** What compiled code can ask of the host: to begin a statement, move one item of its list, finish it, or dump core. */
export type HostCall = DeviceStatement | 'item' | 'finish' | 'dump';

/** How far the statement has got through its record and its FORMAT. */
export type ListProgress =
  | UserFormatRead
  | StandardFormatRead
  | TapeRead
  | DrumRead
  | UserFormatWrite
  | StandardFormatWrite
  | TapeWrite
  | DrumWrite;

export interface FormatHome {
  readonly address: number;
  /** If the FORMAT is kept in an array, the offset of each H field's text among the array's characters. */
  readonly hollerithStarts?: readonly number[];
}

export interface Transfer {
  /** The address of the statement. */
  readonly start: number;
  readonly progress: ListProgress;
  /** How many words of the current list item have been moved. A whole array is one item. */
  wordsMoved: number;
  /** Where a READ's FORMAT is, so that text that is read into an H field can be stored there. */
  readonly formatHome?: FormatHome;
  /** Where a READ found its tape, or the hopper if `tape` is undefined, so that a READ that fails can be undone. */
  readonly origin?: { readonly tape?: number; readonly position: number; readonly dataBegun: boolean };
  /** The old contents of each word that a READ has set, or null if the word was unset. */
  readonly overwritten: Map<number, Word | null>;
  /** The items that a PRINT has written so far. It is missing if they are not being kept for plots and tables. */
  readonly printed?: PagedList<PrintedItem>;
}
