/** A slider. Each move asks the kernel to run its cell again, and the outputs that come back replace the old ones. */
import type { IOutput } from '@jupyterlab/nbformat';
import type { IOutputAreaModel } from '@jupyterlab/outputarea';
import { BLANK_DISPLAY, CONTROL_MIME_TYPE, type Control, type SliderControl } from '../protocol/extension-messages.js';
import { outputTaker, type ControlHost } from './control-host.js';
import { element } from './dom.js';

const isSlider = ({ data }: IOutput): boolean =>
  (data as Record<string, Control> | undefined)?.[CONTROL_MIME_TYPE]?.kind === 'slider';

/** One for one, so that the slider stays under the pointer and the page does not jump. */
function replace(model: IOutputAreaModel, outputs: readonly IOutput[]): void {
  // A cell that fails before its sliders keeps them.
  const old = model.toJSON();
  const all = outputs.some(isSlider) ? outputs : [...old.slice(0, old.findLastIndex(isSlider) + 1), ...outputs];
  // JupyterLab would still save an output that was removed, and would join one that was added to a warning that has gone.
  const blank = { output_type: 'display_data', ...BLANK_DISPLAY };
  while (model.length < all.length) model.add(blank);
  for (let at = 0; at < model.length; at++) model.set(at, all[at] ?? blank);
}

export class Slider {
  private readonly name = element('span', 'fortran704-slider-name');
  private readonly input = Object.assign(element('input', ''), { type: 'range' });
  private readonly readout = element('output', '');
  readonly nodes = [element('label', 'fortran704-slider', [this.name, this.input, this.readout])];
  /** The value that the outputs belong to. */
  private drawn = 0;
  private unanswered = 0;

  constructor(private readonly host: ControlHost) {
    this.input.addEventListener('input', () => void this.move());
    // The notebook would take these keys to move among its cells.
    this.input.addEventListener('keydown', (event) => event.key.startsWith('Arrow') && event.stopPropagation());
  }

  show({ name, low, high, step, value }: SliderControl): void {
    this.name.textContent = name;
    this.drawn = value;
    if (this.unanswered > 0) return;
    Object.assign(this.input, { min: low, max: high, step, value });
    this.read(value);
  }

  private read(value: number): void {
    this.readout.textContent = String(value).toUpperCase();
  }

  private async move(): Promise<void> {
    const { host, input } = this;
    const slider = { name: this.name.textContent, value: input.valueAsNumber };
    const future = host.link?.perform({ control: host.controlId, slider });
    if (!future) return;
    this.read(slider.value);
    const outputs: IOutput[] = [];
    const take = outputTaker((output, at = outputs.length) => ((outputs[at] = output), at));
    future.onIOPub = (message) => {
      take(message);
      // A run that lasts shows its console, so that the old answer does not stand beside the new value.
      if ('transient' in message.content && this.unanswered === 1 && host.area) replace(host.area.model, outputs);
    };
    this.readout.ariaBusy = String(++this.unanswered > 0);
    const reply = await future.done.catch(() => undefined);
    const wasOvertaken = this.unanswered > 1 && reply?.content.status !== 'ok';
    if (outputs.length > 0 && !wasOvertaken && host.area) replace(host.area.model, outputs);
    this.readout.ariaBusy = String(--this.unanswered > 0);
    if (this.unanswered > 0) return;
    input.valueAsNumber = this.drawn;
    this.read(this.drawn);
  }
}
