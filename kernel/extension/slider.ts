/** The slider that `%slider` shows. Each move asks the kernel to run the cell again, and replaces its outputs. */
import type { IOutput } from '@jupyterlab/nbformat';
import type { IOutputAreaModel } from '@jupyterlab/outputarea';
import { BLANK_DISPLAY, CONTROL_MIME_TYPE, type Control, type SliderControl } from '../protocol/extension-messages.js';
import { createOutputHandler, type ControlHost } from './control-host.js';
import { createElement } from './dom.js';

const isSlider = ({ data }: IOutput): boolean =>
  (data as Record<string, Control> | undefined)?.[CONTROL_MIME_TYPE]?.kind === 'slider';

/** Overwrites a cell's outputs in place, so that the slider stays under the pointer and the page does not jump. */
function replaceOutputs(model: IOutputAreaModel, outputs: readonly IOutput[]): void {
  // If the cell failed before it showed its sliders, keep the old sliders.
  const old = model.toJSON();
  const all = outputs.some(isSlider) ? outputs : [...old.slice(0, old.findLastIndex(isSlider) + 1), ...outputs];
  // Pad with blanks and overwrite, rather than add and remove. JupyterLab would still save an output that had been
  // removed, and would merge a newly added warning with an earlier one that is no longer shown.
  const blank = { output_type: 'display_data', ...BLANK_DISPLAY };
  while (model.length < all.length) model.add(blank);
  for (let at = 0; at < model.length; at++) model.set(at, all[at] ?? blank);
}

export class Slider {
  private readonly name = createElement('span', 'fortran704-slider-name');
  private readonly input = Object.assign(createElement('input', ''), { type: 'range' });
  private readonly readout = createElement('output', '');
  readonly nodes = [createElement('label', 'fortran704-slider', [this.name, this.input, this.readout])];
  /** The slider value that produced the outputs on show. The slider goes back to it if a move gives no new outputs. */
  private outputsValue = 0;
  /** How many moves have been sent to the kernel and not yet answered. */
  private pendingMoves = 0;

  constructor(private readonly host: ControlHost) {
    this.input.addEventListener('input', () => void this.move());
    // Keep the arrow keys from the notebook, which would use them to move between cells.
    this.input.addEventListener('keydown', (event) => {
      if (event.key.startsWith('Arrow')) event.stopPropagation();
    });
  }

  show({ name, low, high, step, value }: SliderControl): void {
    this.name.textContent = name;
    this.outputsValue = value;
    if (this.pendingMoves > 0) return; // Do not pull the slider away from where the user has dragged it.
    Object.assign(this.input, { min: low, max: high, step, value });
    this.showValue(value);
  }

  private showValue(value: number): void {
    this.readout.textContent = String(value).toUpperCase(); // FORTRAN writes an exponent with a capital E.
  }

  private async move(): Promise<void> {
    const { host, input } = this;
    const slider = { name: this.name.textContent, value: input.valueAsNumber };
    const future = host.link?.sendAction({ control: host.controlId, slider });
    if (!future) return;
    this.showValue(slider.value);
    const outputs: IOutput[] = [];
    const handleOutput = createOutputHandler((output, at = outputs.length) => {
      outputs[at] = output;
      return at;
    });
    future.onIOPub = (message) => {
      handleOutput(message);
      // A long run sends a progress display. Show it at once, so that the old result does not sit beside the new value.
      if ('transient' in message.content && this.pendingMoves === 1 && host.area) {
        replaceOutputs(host.area.model, outputs);
      }
    };
    this.pendingMoves++;
    this.readout.ariaBusy = 'true';
    const reply = await future.done.catch(() => undefined);
    // A later move makes the kernel cancel or interrupt this one, whose outputs are then not worth showing.
    const wasSuperseded = this.pendingMoves > 1 && reply?.content.status !== 'ok';
    if (outputs.length > 0 && !wasSuperseded && host.area) replaceOutputs(host.area.model, outputs);
    this.pendingMoves--;
    if (this.pendingMoves > 0) return;
    this.readout.ariaBusy = 'false';
    input.valueAsNumber = this.outputsValue;
    this.showValue(this.outputsValue);
  }
}
