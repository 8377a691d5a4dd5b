/**
 * The buttons under a picture of the 704's console. Six are sense switches, which a running program can test. The other
 * is Start, which continues a halted program.
 */
import type { KernelMessage } from '@jupyterlab/services';
import type { ConsoleControl } from '../protocol/extension-messages.js';
import { createOutputHandler, type ControlHost } from './control-host.js';
import { createElement } from './dom.js';

/**
 * A method of `OutputArea` that is not public. An output area prompts for input only for its own cell's request, and
 * has no public way to do so for the request that Start sends.
 */
interface OutputAreaInternals {
  onInputRequest(message: KernelMessage.IStdinMessage, future: unknown): void;
}

export class ConsoleKeys {
  private readonly switches = [1, 2, 3, 4, 5, 6].map((number) => {
    const key = createElement('button', 'fortran704-switch', [String(number)]);
    Object.assign(key, { role: 'switch', ariaLabel: `Sense switch ${number}` });
    key.addEventListener('click', () => void this.setSwitch(number, key.ariaChecked !== 'true'));
    return key;
  });
  private readonly startKey = createElement('button', 'fortran704-start', ['Start']);
  readonly nodes = [createElement('span', '', ['Sense switches']), ...this.switches, this.startKey];
  private control: ConsoleControl | undefined;

  constructor(private readonly host: ControlHost) {
    this.startKey.addEventListener('click', () => this.pressStart());
  }

  show(control: ConsoleControl): void {
    this.control = control;
    this.startKey.hidden = !control.isHalted;
    this.showSwitches(control.switches);
  }

  /** Bit 0 of `switches` is switch 1, and a set bit means that the switch is down. */
  showSwitches(switches: number): void {
    this.switches.forEach((key, at) => (key.ariaChecked = String(Boolean((switches >> at) & 1))));
  }

  private async setSwitch(number: number, down: boolean): Promise<void> {
    const state = await this.host.link?.ask({ ask: 'switch', number, down });
    if (!state) return;
    this.showSwitches(state.switches);
    // Save the setting in the notebook. There is no need while the program runs, since its console is soon redrawn.
    if (this.control?.isHalted) this.host.saveState({ ...this.control, switches: state.switches });
  }

  /** Continues the halted program, and adds its further output to this cell. */
  private pressStart(): void {
    const { link, area, controlId } = this.host;
    const future = area && link?.sendAction({ control: controlId });
    if (!future) return;
    this.startKey.disabled = true;
    const { model } = area;
    // The cell may be cleared or run again while the program runs, which removes this control from the output area.
    const isDetached = (): boolean => !this.host.area;
    future.onIOPub = createOutputHandler((output, at) => {
      if (isDetached()) return 0; // Nothing more will be stored, so the index does not matter.
      if (at === undefined) return model.add(output) - 1; // `add` returns the new length.
      model.set(at, output);
      return at;
    });
    future.onStdin = (message) => (area as unknown as OutputAreaInternals).onInputRequest(message, future);
    void future.done
      .catch(() => undefined)
      .then(() => this.host.refresh())
      .then(() => (this.startKey.disabled = false));
  }
}
