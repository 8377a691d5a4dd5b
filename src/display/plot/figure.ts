/**
 * Renders a plot in every form that a front end or a file may need: Vega-Lite, SVG, PNG and plain text. curves.ts,
 * histogram.ts and heatmap.ts each build a `Figure`, and `drawFigure` renders it.
 */
import type { TopLevelSpec } from 'vega-lite';
import { messageOf } from '../../text/words.js';
import { toBase64 } from '../../util/base64.js';
import type { Display } from '../display.js';
import { wrapTitle } from './axes.js';
import { loadVega } from './vega.js';

/** A plot that has not been styled or rendered yet. */
export interface Figure {
  /** The data, marks and axes, as part of a Vega-Lite specification. */
  readonly spec: object;
  /** A description for front ends that cannot show pictures. */
  readonly text: string;
}

/** Converts an SVG to a PNG, with `scale` pixels for each SVG unit. */
export type Rasterise = (svg: string, scale: number) => Promise<Uint8Array>;

/** A rendered plot: a display for the notebook, and images for saving to a file. */
export interface Drawing {
  readonly display: Display;
  /** The plot in dark ink on white, for printing. */
  readonly svg: string;
  /** The same picture as `svg`, or a message that says why no PNG could be made. */
  readonly png: Uint8Array | string;
}

/**
 * The colour of text and axes on screen. The page may be light or dark, and may change after the plot is drawn, so this
 * grey is equally readable on both.
 */
const SCREEN_INK = '#7a7a7a';
const PAPER_INK = '#222';
const PNG_SCALE = 2;

/** Adds the size, the title and the styles to a figure's specification. `ink` is the colour of text and axes. */
function buildFullSpec({ spec }: Figure, title: string | undefined, ink: string): object {
  const textStyle = { labelColor: ink, titleColor: ink, labelFontSize: 12, titleFontSize: 13 };
  return {
    $schema: 'https://vega.github.io/schema/vega-lite/v5.json',
    width: 520,
    height: 300,
    background: 'transparent',
    ...(title && { title: wrapTitle(title, 64) }),
    ...spec,
    config: {
      axis: { ...textStyle, domainColor: ink, tickColor: ink, gridColor: ink, gridOpacity: 0.2 },
      legend: { ...textStyle, labelLimit: 480, symbolLimit: 60 },
      title: { color: ink, fontSize: 15, offset: 10 },
      view: { stroke: ink, strokeOpacity: 0.3 },
    },
  };
}

async function renderSvg(spec: object): Promise<string> {
  const [{ View, parse }, { compile }] = await loadVega();
  const view = new View(parse(compile(structuredClone(spec) as TopLevelSpec).spec), { renderer: 'none' });
  const svg = await view.toSVG();
  view.finalize();
  // Cut the coordinates in paths to two decimal places, to make the file smaller. Leave any that has an exponent.
  const shortened = svg.replace(/<path [^>]*>/g, (path) => path.replace(/(\.\d\d)\d+(?!\d*e)/g, '$1'));
  // XML forbids control characters, lone surrogates, U+FFFE and U+FFFF, even as character references.
  return shortened.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}

/** Sets the colour that `currentColor` means in an SVG, and puts an optional background element behind the plot. */
const applyInk = (svg: string, ink: string, background = ''): string =>
  svg.replace(/^(<svg [^>]*)>/, `$1 color="${ink}">${background}`);

/**
 * Embeds an SVG in Markdown, for when there is no PNG. In an untrusted notebook JupyterLab draws neither Vega-Lite nor
 * SVG, but it does draw this.
 */
const asMarkdown = (svg: string): string =>
  `![plot](data:image/svg+xml;base64,${toBase64(new TextEncoder().encode(svg))})`;

/** Renders a figure. The bundle has no HTML, because JupyterLab would show that in place of the chart. */
export async function drawFigure(
  figure: Figure,
  title: string | undefined,
  rasterise: Rasterise | undefined,
): Promise<Drawing> {
  const uncolouredSvg = await renderSvg(buildFullSpec(figure, title, 'currentColor'));
  const screenSvg = applyInk(uncolouredSvg, SCREEN_INK);
  const svg = applyInk(uncolouredSvg, PAPER_INK, '<rect width="100%" height="100%" fill="white"/>');
  const png = rasterise
    ? await rasterise(svg, PNG_SCALE).catch((thrown: unknown) => `no PNG can be made here: ${messageOf(thrown)}`)
    : 'this session cannot make a PNG';
  const [width, height] = (/width="(\d+)" height="(\d+)"/.exec(svg) ?? []).slice(1).map(Number);
  const hasPng = typeof png !== 'string';
  const data = {
    'text/plain': title ? `${title}\n${figure.text}` : figure.text,
    'application/vnd.vegalite.v5+json': buildFullSpec(figure, title, SCREEN_INK),
    'image/svg+xml': screenSvg,
    ...(hasPng ? { 'image/png': toBase64(png) } : { 'text/markdown': asMarkdown(screenSvg) }),
  };
  const metadata = { fortran704: { kind: 'plot' }, ...(hasPng && { 'image/png': { width, height } }) };
  return { display: { data, metadata }, svg, png };
}
