/**
 * Renders an output that has a control: a slider, or the keys under a picture of the 704's console. The control is
 * disabled until the kernel confirms that it is live (still works), since a saved notebook may hold controls of an
 * earlier kernel.
 */
import { OutputArea } from '@jupyterlab/outputarea';
import type { IRenderMime } from '@jupyterlab/rendermime';
import { Panel, Widget } from '@lumino/widgets';
import { CONTROL_MIME_TYPE, KERNEL_NAME, type Control } from '../protocol/extension-messages.js';
import { ConsoleKeys } from './console-keys.js';
import type { ControlHost } from './control-host.js';
import { createElement } from './dom.js';
import type { KernelLink, LinkFinder } from './kernel-link.js';
import { Slider } from './slider.js';

const STALE_TOOLTIP = 'Run the cell again to use this.';

/**
 * The widget for one such output. JupyterLab passes each update of an output to the same renderer, which keeps its
 * elements, so an update does not break off a click or a drag.
 */
export class ControlRenderer extends Panel implements IRenderMime.IRenderer, ControlHost {
  controlId = '';
  link: KernelLink | undefined;
  private readonly fieldset = createElement('fieldset', 'fortran704-controls');
  private model: IRenderMime.IMimeModel | undefined;
  /** Draws the picture of the console, above its keys. A slider has none. */
  private htmlRenderer: IRenderMime.IRenderer | undefined;
  private view: Slider | ConsoleKeys | undefined;

  constructor(
    private readonly createHtmlRenderer: () => IRenderMime.IRenderer,
    private readonly findLink: LinkFinder,
  ) {
    super();
    this.addWidget(new Widget({ node: this.fieldset }));
    this.setEnabled(false);
  }

  get area(): OutputArea | undefined {
    let widget = this.parent;
    while (widget && !(widget instanceof OutputArea)) widget = widget.parent;
    return widget ?? undefined;
  }

  async renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    const control = model.data[CONTROL_MIME_TYPE] as unknown as Control;
    const id = String((model.metadata[KERNEL_NAME] as { control?: string } | undefined)?.control);
    const isNew = id !== this.controlId;
    this.model = model;
    this.controlId = id;
    if (control.kind === 'slider') {
      this.htmlRenderer?.dispose();
      this.htmlRenderer = undefined;
      this.ensureView(Slider).show(control);
    } else this.ensureView(ConsoleKeys).show(control);
    if (isNew) void this.refresh();
    if (control.kind === 'slider') return;
    if (!this.htmlRenderer) {
      this.htmlRenderer = this.createHtmlRenderer();
      this.insertWidget(0, this.htmlRenderer);
    }
    await this.htmlRenderer.renderModel(model);
  }

  saveState(control: Control): void {
    this.model?.setData({ data: { ...this.model.data, [CONTROL_MIME_TYPE]: control as never } });
  }

  async refresh(): Promise<void> {
    const state = await this.link?.fetchControlsState();
    const isLive = state?.live.includes(this.controlId) ?? false;
    this.setEnabled(isLive);
    if (state && isLive && this.view instanceof ConsoleKeys) this.view.showSwitches(state.switches);
  }

  protected override onAfterAttach(): void {
    if (!this.link) {
      this.link = this.findLink(this.node);
      this.link?.changed.connect(() => void this.refresh(), this);
    }
    void this.refresh();
  }

  private setEnabled(isLive: boolean): void {
    Object.assign(this.fieldset, { disabled: !isLive, title: isLive ? '' : STALE_TOOLTIP });
  }

  /** Returns the current view if it is of the given class, and otherwise replaces it with a new one. */
  private ensureView<View extends Slider | ConsoleKeys>(ViewClass: new (host: ControlHost) => View): View {
    if (this.view instanceof ViewClass) return this.view;
    const view = (this.view = new ViewClass(this));
    this.fieldset.replaceChildren(...view.nodes);
    return view;
  }
}
