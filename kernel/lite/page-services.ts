/** Files and PNGs for the kernel's worker. The files are those of JupyterLite's file browser. */
import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import { toBase64, fromBase64 } from '../../src/util/base64.js';
import type { PageServices } from './channel.js';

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

/** `folder` is the notebook's. */
export function pageServices(contents: Contents.IManager, folder: string): PageServices {
  function resolved(path: string): string {
    const whole = path.startsWith('/') ? PathExt.normalize(path) : PathExt.join(folder, path);
    if (/^\.\.(\/|$)/.test(whole)) throw new Error("it is outside the site's files");
    return whole;
  }

  const found = (path: string): Promise<Contents.IModel | undefined> =>
    contents.get(path, { content: false }).catch(() => undefined);

  return {
    async read(path) {
      const model = await found(resolved(path));
      if (!model) throw new Error('no such file or directory');
      if (model.type === 'directory') throw new Error('it is a folder');
      // Its content would come decoded as UTF-8, which a spreadsheet's CSV often is not.
      const url = await contents.getDownloadUrl(model.path);
      const response = await fetch(url).finally(() => URL.revokeObjectURL(url));
      if (!response.ok) throw new Error(`the site's server answered ${response.status}`);
      return new Uint8Array(await response.arrayBuffer());
    },
    async write(path, data) {
      const whole = resolved(path);
      if ((await found(whole))?.type === 'directory') throw new Error('it is a folder');
      const parent = PathExt.dirname(whole);
      if (parent !== '' && (await found(parent))?.type !== 'directory') throw new Error('no such file or directory');
      const isText = typeof data === 'string';
      await contents.save(whole, {
        type: 'file',
        format: isText ? 'text' : 'base64',
        content: isText ? data : toBase64(data),
      });
    },
    rasterise,
  };
}
