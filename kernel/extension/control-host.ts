/**
 * What the two kinds of control, sliders and console keys, have in common: an interface to the output that holds them,
 * and a way to turn the kernel's messages into cell outputs.
 */
import type { IOutput } from '@jupyterlab/nbformat';
import type { OutputArea } from '@jupyterlab/outputarea';
import type { KernelMessage } from '@jupyterlab/services';
import type { Control } from '../protocol/extension-messages.js';
import type { KernelLink } from './kernel-link.js';

/** The output that holds a control. `ControlRenderer` implements it. */
export interface ControlHost {
  readonly controlId: string;
  /** The connection to the kernel. Undefined until the output is attached to a notebook or a console. */
  readonly link: KernelLink | undefined;
  /** The cell's output area. Undefined once this output has been removed from it. */
  readonly area: OutputArea | undefined;
  /** Stores the control's new state in the output, so that it is saved with the notebook. */
  saveState(control: Control): void;
  /** Asks the kernel whether the control still works, and enables or disables the control to match. */
  refresh(): Promise<void>;
}

/**
 * Returns a handler that turns IOPub messages into notebook outputs, and passes each to `store`. `store` must return
 * the index at which it put the output. For an update of a display, it is given the index of the output to replace.
 */
export function createOutputHandler(
  store: (output: IOutput, index?: number) => number,
): (message: KernelMessage.IIOPubMessage) => void {
  const indexByDisplayId = new Map<string | undefined, number>();
  return ({ header: { msg_type: type }, content }) => {
    if (!/^(stream|error|execute_result|(update_)?display_data)$/.test(type)) return;
    const { transient, ...fields } = content as { transient?: { display_id: string } };
    const output = { ...fields, output_type: type.replace('update_', '') } as IOutput;
    const index = store(output, indexByDisplayId.get(transient?.display_id));
    if (transient) indexByDisplayId.set(transient.display_id, index);
  };
}
