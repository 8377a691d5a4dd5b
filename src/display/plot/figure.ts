/** A figure in every form that a front end or a file may want. */
import type { TopLevelSpec } from 'vega-lite';
import { toBase64 } from '../../util/base64.js';
import { messageOf } from '../../text/words.js';
import type { Display } from '../display.js';
import { wrapped } from './axes.js';
import { loadVega } from './vega.js';

export interface Figure {
  /** Its data, marks and axes, in Vega-Lite. */
  readonly spec: object;
  readonly text: string;
}

/** Makes a PNG of an SVG, with `scale` pixels to its unit. */
export type Rasterise = (svg: string, scale: number) => Promise<Uint8Array>;

export interface Drawing {
  readonly display: Display;
  /** For paper: dark on white. A PNG that could not be made is the reason why. */
  readonly svg: string;
  readonly png: Uint8Array | string;
}

/** A page may be light or dark, and may change after the plot is drawn. This grey stands out equally on both. */
const ON_SCREEN = '#7a7a7a';
const ON_PAPER = '#222';
const PIXELS = 2;

function styled({ spec }: Figure, title: string | undefined, ink: string): object {
  const text = { labelColor: ink, titleColor: ink, labelFontSize: 12, titleFontSize: 13 };
  return {
    $schema: 'https://vega.github.io/schema/vega-lite/v5.json',
    width: 520,
    height: 300,
    background: 'transparent',
    ...(title && { title: wrapped(title, 64) }),
    ...spec,
    config: {
      axis: { ...text, domainColor: ink, tickColor: ink, gridColor: ink, gridOpacity: 0.2 },
      legend: { ...text, labelLimit: 480, symbolLimit: 60 },
      title: { color: ink, fontSize: 15, offset: 10 },
      view: { stroke: ink, strokeOpacity: 0.3 },
    },
  };
}

async function svgOf(spec: object): Promise<string> {
  const [{ View, parse }, { compile }] = await loadVega();
  const view = new View(parse(compile(structuredClone(spec) as TopLevelSpec).spec), { renderer: 'none' });
  const svg = await view.toSVG();
  view.finalize();
  const lighter = svg.replace(/<path [^>]*>/g, (path) => path.replace(/(\.\d\d)\d+(?!\d*e)/g, '$1'));
  // XML allows none of these, even as a reference.
  return lighter.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}

const inked = (svg: string, ink: string, ground = ''): string =>
  svg.replace(/^(<svg [^>]*)>/, `$1 color="${ink}">${ground}`);

/** In an untrusted notebook JupyterLab draws neither Vega-Lite nor SVG. With no PNG, it can still draw this. */
const asMarkdown = (svg: string): string =>
  `![plot](data:image/svg+xml;base64,${toBase64(new TextEncoder().encode(svg))})`;

/** No HTML goes in the bundle, since JupyterLab would show that in place of the chart. */
export async function drawn(
  figure: Figure,
  title: string | undefined,
  rasterise: Rasterise | undefined,
): Promise<Drawing> {
  const plain = await svgOf(styled(figure, title, 'currentColor'));
  const shown = inked(plain, ON_SCREEN);
  const svg = inked(plain, ON_PAPER, '<rect width="100%" height="100%" fill="white"/>');
  const png =
    (await rasterise?.(svg, PIXELS).catch((thrown: unknown) => `no PNG can be made here: ${messageOf(thrown)}`)) ??
    'this session cannot make a PNG';
  const [width, height] = (/width="(\d+)" height="(\d+)"/.exec(svg) ?? []).slice(1).map(Number);
  const hasPng = typeof png !== 'string';
  const data = {
    'text/plain': title ? `${title}\n${figure.text}` : figure.text,
    'application/vnd.vegalite.v5+json': styled(figure, title, ON_SCREEN),
    'image/svg+xml': shown,
    ...(hasPng ? { 'image/png': toBase64(png) } : { 'text/markdown': asMarkdown(shown) }),
  };
  const metadata = { fortran704: { kind: 'plot' }, ...(hasPng && { 'image/png': { width, height } }) };
  return { display: { data, metadata }, svg, png };
}
