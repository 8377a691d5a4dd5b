/** The keys under a console: six sense switches, and Start. */
import type { KernelMessage } from '@jupyterlab/services';
import type { ConsoleControl } from '../protocol/extension-messages.js';
import { outputTaker, type ControlHost } from './control-host.js';
import { element } from './dom.js';

/** An output area prompts for the input of its own cell. It has no public way to do so for another request. */
interface Prompter {
  onInputRequest(message: KernelMessage.IStdinMessage, future: unknown): void;
}

export class ConsoleKeys {
  private readonly switches = [1, 2, 3, 4, 5, 6].map((number) => {
    const key = element('button', 'fortran704-switch', [String(number)]);
    Object.assign(key, { role: 'switch', ariaLabel: `Sense switch ${number}` });
    key.addEventListener('click', () => void this.flip(number, key.ariaChecked !== 'true'));
    return key;
  });
  private readonly start = element('button', 'fortran704-start', ['Start']);
  readonly nodes = [element('span', '', ['Sense switches']), ...this.switches, this.start];
  private control: ConsoleControl | undefined;

  constructor(private readonly host: ControlHost) {
    this.start.addEventListener('click', () => this.press());
  }

  show(control: ConsoleControl): void {
    this.control = control;
    this.start.hidden = !control.isHalted;
    this.showSwitches(control.switches);
  }

  showSwitches(switches: number): void {
    this.switches.forEach((key, at) => (key.ariaChecked = String(Boolean((switches >> at) & 1))));
  }

  private async flip(number: number, down: boolean): Promise<void> {
    const now = await this.host.link?.ask({ ask: 'switch', number, down });
    if (!now) return;
    this.showSwitches(now.switches);
    // The console of a run is about to be drawn again anyway.
    if (this.control?.isHalted) this.host.remember({ ...this.control, switches: now.switches });
  }

  /** What the program goes on to do is added to the same cell. */
  private press(): void {
    const { link, area, controlId } = this.host;
    const future = area && link?.perform({ control: controlId });
    if (!future) return;
    this.start.disabled = true;
    const { model } = area;
    // The cell may be run again, or cleared, in the meantime.
    const isGone = (): boolean => !this.host.area;
    future.onIOPub = outputTaker((output, at) => {
      if (isGone()) return 0;
      return at === undefined ? model.add(output) - 1 : (model.set(at, output), at);
    });
    future.onStdin = (message) => (area as unknown as Prompter).onInputRequest(message, future);
    void future.done
      .catch(() => undefined)
      .then(() => this.host.refresh())
      .then(() => (this.start.disabled = false));
  }
}
