/** Draws an output that has a control, and keeps the control disabled unless the kernel says that it works. */
import { OutputArea } from '@jupyterlab/outputarea';
import type { IRenderMime } from '@jupyterlab/rendermime';
import { Panel, Widget } from '@lumino/widgets';
import { CONTROL_MIME_TYPE, KERNEL_NAME, type Control } from '../protocol/extension-messages.js';
import { ConsoleKeys } from './console-keys.js';
import type { ControlHost } from './control-host.js';
import { element } from './dom.js';
import type { Link, LinkAt } from './link.js';
import { Slider } from './slider.js';

const STALE = 'Run the cell again to use this.';

/** JupyterLab hands each update of an output to the same renderer, so a click or a drag outlasts it. */
export class ControlRenderer extends Panel implements IRenderMime.IRenderer, ControlHost {
  controlId = '';
  link: Link | undefined;
  private readonly fields = element('fieldset', 'fortran704-controls');
  private model: IRenderMime.IMimeModel | undefined;
  private html: IRenderMime.IRenderer | undefined;
  private view: Slider | ConsoleKeys | undefined;

  constructor(
    private readonly htmlRenderer: () => IRenderMime.IRenderer,
    private readonly linkAt: LinkAt,
  ) {
    super();
    this.addWidget(new Widget({ node: this.fields }));
    this.enable(false);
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
      this.html?.dispose();
      this.html = undefined;
      this.viewOf(Slider).show(control);
    } else this.viewOf(ConsoleKeys).show(control);
    if (isNew) void this.refresh();
    if (control.kind === 'slider') return;
    if (!this.html) this.insertWidget(0, (this.html = this.htmlRenderer()));
    await this.html.renderModel(model);
  }

  remember(control: Control): void {
    this.model?.setData({ data: { ...this.model.data, [CONTROL_MIME_TYPE]: control as never } });
  }

  async refresh(): Promise<void> {
    const now = await this.link?.controls();
    const isLive = now?.live.includes(this.controlId) ?? false;
    this.enable(isLive);
    if (now && isLive && this.view instanceof ConsoleKeys) this.view.showSwitches(now.switches);
  }

  protected override onAfterAttach(): void {
    if (!this.link) (this.link = this.linkAt(this.node))?.changed.connect(() => void this.refresh(), this);
    void this.refresh();
  }

  private enable(isLive: boolean): void {
    Object.assign(this.fields, { disabled: !isLive, title: isLive ? '' : STALE });
  }

  private viewOf<View extends Slider | ConsoleKeys>(Kind: new (host: ControlHost) => View): View {
    if (this.view instanceof Kind) return this.view;
    const view = (this.view = new Kind(this));
    this.fields.replaceChildren(...view.nodes);
    return view;
  }
}
