/** What the runtime is given for the cell that is running. */
import type { Computer } from './computer.js';
import type { Debugger } from './debug/debugger.js';
import type { History } from './history/history.js';
import type { Output } from './output.js';
import type { StopButton } from './stop-button.js';

export interface CellRuntime {
  readonly computer: Computer;
  /** Where runs are recorded. It is missing if the session keeps no history. */
  readonly history?: History;
  readonly output: Output;
  readonly stopButton: StopButton;
  /** Prompts the user for a line. It is missing if the front end cannot prompt. */
  readonly ask?: (prompt: string) => Promise<string>;
  /** Missing unless the debugger may stop this cell. */
  readonly debug?: Debugger;
}
