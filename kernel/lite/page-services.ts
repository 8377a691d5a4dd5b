/**
 * Does the work that the kernel's worker asks of the page: it reads and writes the files of JupyterLite's file browser,
 * and converts plots from SVG to PNG.
 */
import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import { fromBase64, toBase64 } from '../../src/util/base64.js';
import type { PageServices } from './worker-messages.js';

async function rasterise(svg: string, scale: number): Promise<Uint8Array> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await new Promise((resolve, reject) =>
    Object.assign(image, { onload: resolve, onerror: () => reject(new Error('the browser cannot draw it')) }),
  );
  const canvas = Object.assign(document.createElement('canvas'), {
    width: image.width * scale,
    height: image.height * scale,
  });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return fromBase64(canvas.toDataURL('image/png').split(',')[1]);
}

/** Relative paths start from `folder`, which is the notebook's folder. */
export function createPageServices(contents: Contents.IManager, folder: string): PageServices {
  function resolvePath(path: string): string {
    const fullPath = path.startsWith('/') ? PathExt.normalize(path) : PathExt.join(folder, path);
    if (/^\.\.(\/|$)/.test(fullPath)) throw new Error("it is outside the site's files");
    return fullPath;
  }

  const findModel = (path: string): Promise<Contents.IModel | undefined> =>
    contents.get(path, { content: false }).catch(() => undefined);

  return {
    async read(path) {
      const model = await findModel(resolvePath(path));
      if (!model) throw new Error('no such file or directory');
      if (model.type === 'directory') throw new Error('it is a folder');
      // Fetch the raw bytes. `contents.get` would decode the file as UTF-8, which a spreadsheet's CSV often is not.
      const url = await contents.getDownloadUrl(model.path);
      const response = await fetch(url).finally(() => URL.revokeObjectURL(url));
      if (!response.ok) throw new Error(`the site's server answered ${response.status}`);
      return new Uint8Array(await response.arrayBuffer());
    },
    async write(path, data) {
      const fullPath = resolvePath(path);
      if ((await findModel(fullPath))?.type === 'directory') throw new Error('it is a folder');
      const parent = PathExt.dirname(fullPath);
      if (parent !== '' && (await findModel(parent))?.type !== 'directory') {
        throw new Error('no such file or directory');
      }
      const isText = typeof data === 'string';
      await contents.save(fullPath, {
        type: 'file',
        format: isText ? 'text' : 'base64',
        content: isText ? data : toBase64(data),
      });
    },
    rasterise,
  };
}
