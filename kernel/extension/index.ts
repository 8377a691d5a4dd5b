/** The JupyterLab extension. It touches only notebooks and consoles whose kernel is ours. */
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IEditorLanguageRegistry } from '@jupyterlab/codemirror';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { CONTROL_MIME_TYPE, KERNEL_NAME } from '../protocol/extension-messages.js';
import { ControlRenderer } from './control-renderer.js';
import { languageSupport } from './language.js';
import { linkFinder } from './link.js';

const plugin: JupyterFrontEndPlugin<void> = {
  id: `${KERNEL_NAME}:plugin`,
  description: 'Colours, underlines and live controls for FORTRAN on the IBM 704.',
  autoStart: true,
  requires: [IEditorLanguageRegistry, IRenderMimeRegistry],
  activate({ shell }, languages: IEditorLanguageRegistry, rendermime: IRenderMimeRegistry) {
    const linkAt = linkFinder(shell);
    languages.addLanguage({
      name: KERNEL_NAME,
      displayName: 'FORTRAN (IBM 704)',
      mime: `text/x-${KERNEL_NAME}`,
      load: () => languageSupport(linkAt) as Promise<never>,
    });
    rendermime.addFactory({
      mimeTypes: [CONTROL_MIME_TYPE],
      // A control is made of text and numbers, and any HTML around it goes through JupyterLab's own renderer.
      safe: true,
      defaultRank: 0,
      createRenderer: () => new ControlRenderer(() => rendermime.createRenderer('text/html'), linkAt),
    });
  },
};

export default [plugin];
