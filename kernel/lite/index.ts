/**
 * The JupyterLite extension, which runs in the page. It registers the kernel, starts a Web Worker (`worker.ts`) for
 * each instance, and relays Jupyter messages both ways. A second plugin opens a notebook for a new visitor.
 */
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { PageConfig } from '@jupyterlab/coreutils';
import type { KernelMessage, KernelSpec } from '@jupyterlab/services';
import { IKernelClient, IKernelSpecs, type IKernel } from '@jupyterlite/services';
import { Signal } from '@lumino/signaling';
import { messageOf } from '../../src/text/words.js';
import { KERNEL_NAME } from '../protocol/extension-messages.js';
import { createPageServices } from './page-services.js';
import type { PageServices, RoutedMessage, ToPage, ToWorker } from './worker-messages.js';

/** The build supplies these: this bundle's URL, kernel.json, and the worker's file name. See scripts/bundle.js. */
declare const BUNDLE_URL: string;
declare const KERNEL_JSON: KernelSpec.ISpecModel;
declare const WORKER_FILE: string;

const assetUrl = (name: string): string => new URL(name, BUNDLE_URL).href;

/** Stands for the worker, in the form that JupyterLite expects of a kernel. */
class WorkerKernel implements IKernel {
  readonly id: string;
  readonly name: string;
  readonly location: string;
  readonly ready: Promise<void>;
  readonly disposed = new Signal<this, void>(this);
  isDisposed = false;
  private readonly worker = new Worker(assetUrl(WORKER_FILE), { type: 'module' });

  constructor(
    { id, name, location, sendMessage }: IKernel.IOptions,
    private readonly services: PageServices,
  ) {
    this.id = id;
    this.name = name;
    this.location = location;
    this.ready = new Promise((resolve, reject) => {
      this.worker.onerror = () => reject(new Error(`${assetUrl(WORKER_FILE)} could not be loaded`));
      this.worker.onmessage = ({ data }: MessageEvent<ToPage>) => {
        if (data.kind === 'ready') resolve();
        else if (data.kind === 'message') sendMessage(data.message as unknown as KernelMessage.IMessage);
        else void this.callService(data);
      };
    });
  }

  /** Resolves at once, because JupyterLite holds back other messages until it does. The worker does the queueing. */
  handleMessage(message: KernelMessage.IMessage): Promise<void> {
    this.post({ kind: 'message', message: message as unknown as RoutedMessage });
    return Promise.resolve();
  }

  post(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.worker.terminate();
    this.disposed.emit();
  }

  private async callService({ callId, service, args }: Extract<ToPage, { kind: 'serve' }>): Promise<void> {
    const serviceFunction = this.services[service] as (...args: unknown[]) => Promise<unknown>;
    await serviceFunction(...args).then(
      (value) => this.post({ kind: 'served', callId, value }),
      (thrown: unknown) => this.post({ kind: 'served', callId, failure: messageOf(thrown) }),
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
    const logo = assetUrl('logo-svg.svg');
    specs.register({
      spec: { ...KERNEL_JSON, name: KERNEL_NAME, argv: [], resources: { 'logo-svg': logo, 'logo-64x64': logo } },
      create(options) {
        const kernel = new WorkerKernel(options, createPageServices(serviceManager.contents, options.location));
        kernels.set(kernel.id, kernel);
        kernel.disposed.connect(() => kernels.delete(kernel.id));
        return Promise.resolve(kernel);
      },
    });
    // JupyterLite's stop button only cancels queued cells, and offers a kernel no hook. So wrap the client's method.
    const originalInterrupt = client.interrupt.bind(client);
    client.interrupt = (id) =>
      kernels.has(id) ? Promise.resolve(kernels.get(id)?.post({ kind: 'interrupt' })) : originalInterrupt(id);
  },
};

const firstNotebookPlugin: JupyterFrontEndPlugin<void> = {
  id: `${KERNEL_NAME}-lite:opening`,
  description: "Opens the site's first notebook for a visitor who has nothing open.",
  autoStart: true,
  activate(app) {
    const path = PageConfig.getOption('firstNotebook');
    // Only on JupyterLab's main page, and only if the URL does not name a file to open.
    if (
      !path ||
      !/\/lab\/(index\.html)?$/.test(location.pathname) ||
      new URLSearchParams(location.search).has('path')
    ) {
      return;
    }
    void app.restored.then(() => {
      const hasOpenDocument = [...app.shell.widgets('main')].some((widget) => 'context' in widget);
      if (hasOpenDocument) return;
      // Ignore a failure, since the visitor may have deleted the notebook.
      app.commands.execute('docmanager:open', { path }).catch(() => undefined);
    });
  },
};

export default [kernelPlugin, firstNotebookPlugin];
