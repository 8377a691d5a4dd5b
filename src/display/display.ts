/**
 * The building blocks of everything that the kernel shows in a notebook. A `View` is one piece of output, as both text
 * and HTML, and `display` puts views together into a Jupyter MIME bundle.
 *
 * The HTML must survive JupyterLab's sanitiser and suit both its light and dark themes. So styles are inline, text
 * keeps the page's colour, and tints are translucent.
 */

/** A Jupyter MIME bundle. */
export interface Display {
  /** The content, by MIME type. There is always a complete `text/plain` version. */
  readonly data: { readonly 'text/plain': string; readonly [type: string]: unknown };
  /** `kind` says what is shown: `printer`, `console`, `plot`, `listing` and so on. */
  readonly metadata: { readonly fortran704: { readonly kind: string; readonly [key: string]: unknown } };
}

/** @internal One piece of output, as both plain text and HTML. */
export interface View {
  readonly text: string;
  readonly html: string;
}

// Fragments of inline CSS.
export const MONOSPACE = 'font-family:Menlo,Consolas,DejaVu Sans Mono,monospace;font-size:13px';
export const FAINT = 'opacity:0.65';
export const BORDER = '1px solid rgba(128,128,128,0.35)';
export const SHADE = 'background-color:rgba(128,128,128,0.12)';
/** Highlights a value that has changed. */
export const CHANGED = 'background-color:rgba(255,170,0,0.3)';

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** Wraps HTML, which must already be escaped, in an element with an inline style. */
export const htmlElement = (tag: string, style: string, html: string): string =>
  `<${tag}${style && ` style="${style}"`}>${html}</${tag}>`;

/** @internal */
export function paragraph(text: string, style = ''): View {
  return { text, html: htmlElement('div', `margin:4px 0;white-space:pre-wrap;${style}`, escapeHtml(text)) };
}

/** @internal Joins views into a display. `kind` and the fields of `metadata` go in its `fortran704` metadata. */
export function display(kind: string, views: readonly View[], metadata: object = {}): Display {
  // The `ignore` classes stop MathJax from treating a program's dollar signs as mathematics.
  const html = `<div class="fortran704-${kind} tex2jax_ignore mathjax_ignore">${views.map((view) => view.html).join('')}</div>`;
  return {
    data: { 'text/plain': views.map((view) => view.text).join('\n'), 'text/html': html },
    metadata: { fortran704: { kind, ...metadata } },
  };
}

/** @internal A note, in faint type. */
export const noteDisplay = (text: string): Display => display('note', [paragraph(text, `${MONOSPACE};${FAINT}`)]);
