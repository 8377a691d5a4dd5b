/** The JupyterLite plugin. It starts a worker for each kernel, and passes whole messages on. */
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { PageConfig } from '@jupyterlab/coreutils';
import type { KernelMessage, KernelSpec } from '@jupyterlab/services';
import { IKernelClient, IKernelSpecs, type IKernel } from '@jupyterlite/services';
import { Signal } from '@lumino/signaling';
import { messageOf } from '../../src/text/words.js';
import { KERNEL_NAME } from '../protocol/extension-messages.js';
import type { PageServices, Routed, ToPage, ToWorker } from './channel.js';
import { pageServices } from './page-services.js';

/** Set by the script that loads this bundle, and by the bundler. */
declare const BUNDLE_URL: string;
declare const KERNEL_JSON: KernelSpec.ISpecModel;
declare const WORKER_FILE: string;

const beside = (name: string): string => new URL(name, BUNDLE_URL).href;

class WorkerKernel implements IKernel {
  readonly id: string;
  readonly name: string;
  readonly location: string;
  readonly ready: Promise<void>;
  readonly disposed = new Signal<this, void>(this);
  isDisposed = false;
  private readonly worker = new Worker(beside(WORKER_FILE), { type: 'module' });

  constructor(
    { id, name, location, sendMessage }: IKernel.IOptions,
    private readonly services: PageServices,
  ) {
    this.id = id;
    this.name = name;
    this.location = location;
    this.ready = new Promise((resolve, reject) => {
      this.worker.onerror = () => reject(new Error(`${beside(WORKER_FILE)} could not be loaded`));
      this.worker.onmessage = ({ data }: MessageEvent<ToPage>) => {
        if (data.kind === 'ready') resolve();
        else if (data.kind === 'message') sendMessage(data.message as unknown as KernelMessage.IMessage);
        else void this.serve(data);
      };
    });
  }

  /** JupyterLite holds back all other messages until this resolves, so the queue is the worker's. */
  handleMessage(message: KernelMessage.IMessage): Promise<void> {
    return Promise.resolve(this.post({ kind: 'message', message: message as unknown as Routed }));
  }

  post(posted: ToWorker): void {
    this.worker.postMessage(posted);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.worker.terminate();
    this.disposed.emit();
  }

  private async serve({ call, service, operands }: Extract<ToPage, { kind: 'serve' }>): Promise<void> {
    const perform = this.services[service] as (...operands: unknown[]) => Promise<unknown>;
    await perform(...operands).then(
      (value) => this.post({ kind: 'served', call, value }),
      (thrown: unknown) => this.post({ kind: 'served', call, failure: messageOf(thrown) }),
    );
  }
}

const kernelPlugin: JupyterFrontEndPlugin<void> = {
  id: `${KERNEL_NAME}-lite:kernel`,
  description: 'FORTRAN on an IBM 704, in a Web Worker.',
  autoStart: true,
  requires: [IKernelSpecs, IKernelClient],
  activate({ serviceManager }, specs: IKernelSpecs, client: IKernelClient) {
    const kernels = new Map<string, WorkerKernel>();
    const logo = beside('logo-svg.svg');
    specs.register({
      spec: { ...KERNEL_JSON, name: KERNEL_NAME, argv: [], resources: { 'logo-svg': logo, 'logo-64x64': logo } },
      create(options) {
        const kernel = new WorkerKernel(options, pageServices(serviceManager.contents, options.location));
        kernels.set(kernel.id, kernel);
        kernel.disposed.connect(() => kernels.delete(kernel.id));
        return Promise.resolve(kernel);
      },
    });
    // JupyterLite's stop button only cancels the cells that wait, and there is no hook for it.
    const interruptOthers = client.interrupt.bind(client);
    client.interrupt = (id) =>
      kernels.has(id) ? Promise.resolve(kernels.get(id)?.post({ kind: 'interrupt' })) : interruptOthers(id);
  },
};

const openingPlugin: JupyterFrontEndPlugin<void> = {
  id: `${KERNEL_NAME}-lite:opening`,
  description: "Opens the site's first notebook for a visitor who has nothing open.",
  autoStart: true,
  activate(app) {
    const path = PageConfig.getOption('firstNotebook');
    if (
      !path ||
      !/\/lab\/(index\.html)?$/.test(location.pathname) ||
      new URLSearchParams(location.search).has('path')
    ) {
      return;
    }
    void app.restored.then(() => {
      if ([...app.shell.widgets('main')].some((widget) => 'context' in widget)) return;
      // The visitor may have deleted it.
      app.commands.execute('docmanager:open', { path }).catch(() => undefined);
    });
  },
};

export default [kernelPlugin, openingPlugin];
