/** What the faster tier needs of the CPU that it works for. */
import type { Fault, State } from '../state.js';
import type { Watch } from '../watch.js';
import type { Word } from '../word.js';

export interface Processor {
  readonly state: State;
  instructions: number;
  cycles: number;
  readonly data: Uint16Array;
  readonly watches: readonly (readonly Watch[] | undefined)[];
  readonly tally: Float64Array;
  read(address: number): Word;
  stopForFault(fault: Fault, address: number): void;
}
