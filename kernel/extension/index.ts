/**
 * The entry point of the JupyterLab extension. It registers an editor language, which gives highlighting and error
 * underlines, and a renderer for controls (sliders, and the keys of the 704's console). It affects only notebooks and
 * Jupyter consoles that use this kernel.
 */
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IEditorLanguageRegistry } from '@jupyterlab/codemirror';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { CONTROL_MIME_TYPE, KERNEL_NAME } from '../protocol/extension-messages.js';
import { ControlRenderer } from './control-renderer.js';
import { createLinkFinder } from './kernel-link.js';
import { loadLanguageSupport } from './language.js';

const plugin: JupyterFrontEndPlugin<void> = {
  id: `${KERNEL_NAME}:plugin`,
  description: 'Colours, underlines and live controls for FORTRAN on the IBM 704.',
  autoStart: true,
  requires: [IEditorLanguageRegistry, IRenderMimeRegistry],
  activate({ shell }, languages: IEditorLanguageRegistry, rendermime: IRenderMimeRegistry) {
    const findLink = createLinkFinder(shell);
    languages.addLanguage({
      name: KERNEL_NAME,
      displayName: 'FORTRAN (IBM 704)',
      mime: `text/x-${KERNEL_NAME}`,
      load: () => loadLanguageSupport(findLink) as Promise<never>,
    });
    rendermime.addFactory({
      mimeTypes: [CONTROL_MIME_TYPE],
      // This is safe in an untrusted notebook. A control holds only text and numbers, and the HTML around it goes
      // through JupyterLab's own renderer.
      safe: true,
      defaultRank: 0, // The lowest rank wins, so this renderer is chosen over the one for the display's HTML.
      createRenderer: () => new ControlRenderer(() => rendermime.createRenderer('text/html'), findLink),
    });
  },
};

export default [plugin];
