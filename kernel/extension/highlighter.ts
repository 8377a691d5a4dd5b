/**
 * The entry point of a separate bundle that holds the syntax highlighter. The highlighter uses the compiler's own front
 * end, so it is loaded only with the first FORTRAN cell, and never for a notebook in another language.
 */
export { LIMITS } from '../../src/limits.js';
export { highlightCell } from '../../src/session/editor/highlight.js';
