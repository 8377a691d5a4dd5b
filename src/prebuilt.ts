/**
 * Build-time results that would otherwise take each new process tens of milliseconds: the assembled library, and the
 * interpreter's WebAssembly bytes. This source is empty. The build replaces it with a module that holds the results as
 * JSON (see scripts/prebuild.js). If a result is missing, the code that needs it computes it on first use.
 */
export const PREBUILT: Readonly<Partial<Record<'library' | 'interpreter', string>>> = {};
