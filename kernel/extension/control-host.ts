/** What a control knows of the output that it is in, and how it adds to its cell's outputs. */
import type { IOutput } from '@jupyterlab/nbformat';
import type { OutputArea } from '@jupyterlab/outputarea';
import type { KernelMessage } from '@jupyterlab/services';
import type { Control } from '../protocol/extension-messages.js';
import type { Link } from './link.js';

export interface ControlHost {
  readonly controlId: string;
  readonly link: Link | undefined;
  readonly area: OutputArea | undefined;
  /** Puts a new state in the notebook, to be saved. */
  remember(control: Control): void;
  /** Asks the kernel whether the control still works. */
  refresh(): Promise<void>;
}

/** Turns messages into a notebook's outputs. `put` is given the place of the output that an update replaces. */
export function outputTaker(
  put: (output: IOutput, at?: number) => number,
): (message: KernelMessage.IIOPubMessage) => void {
  const places = new Map<string | undefined, number>();
  return ({ header: { msg_type: type }, content }) => {
    if (!/^(stream|error|execute_result|(update_)?display_data)$/.test(type)) return;
    const { transient, ...fields } = content as { transient?: { display_id: string } };
    const output = { ...fields, output_type: type.replace('update_', '') } as IOutput;
    const at = put(output, places.get(transient?.display_id));
    if (transient) places.set(transient.display_id, at);
  };
}
