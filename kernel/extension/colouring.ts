/** The compiler's reading of a cell, as a bundle of its own: a notebook in another language never loads it. */
export { LIMITS } from '../../src/limits.js';
export { colouring } from '../../src/session/editor/highlight.js';
