/** Converts a plot from SVG to PNG. The renderer and the font come with the package, and are loaded on first use. */
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Rasterise } from '../../src/display/plot/figure.js';

const FONT_FAMILY = 'DejaVu Sans';

const readDependencyFile = (path: string): Promise<Uint8Array> =>
  readFile(createRequire(import.meta.url).resolve(path));

async function loadRenderer(): Promise<Rasterise> {
  // Loading the renderer also starts Node's HTTP parser. Both use WebAssembly, and the parser's failure to get memory
  // cannot be caught. So first allocate two memories and discard them: under a tight `ulimit -v`, that throws an
  // ordinary exception.
  Array.from({ length: 2 }, () => new WebAssembly.Memory({ initial: 1 }));
  const [{ Resvg, initWasm }, wasm, ...fontBuffers] = await Promise.all([
    import('@resvg/resvg-wasm'),
    readDependencyFile('@resvg/resvg-wasm/index_bg.wasm'),
    // Despite "latin" in its name, this file has the whole font, with Greek, Cyrillic and mathematical symbols.
    readDependencyFile('@fontsource/dejavu-sans/files/dejavu-sans-latin-400-normal.woff2'),
  ]);
  await initWasm(wasm);
  return (svg, scale) => {
    const font = { fontBuffers, defaultFontFamily: FONT_FAMILY, sansSerifFamily: FONT_FAMILY };
    const renderer = new Resvg(svg, { font, fitTo: { mode: 'zoom', value: scale } });
    const image = renderer.render();
    const png = image.asPng();
    for (const each of [image, renderer]) each.free();
    return Promise.resolve(png);
  };
}

let rendererPromise: Promise<Rasterise> | undefined;

export const rasterise: Rasterise = async (svg, scale) => (await (rendererPromise ??= loadRenderer()))(svg, scale);
