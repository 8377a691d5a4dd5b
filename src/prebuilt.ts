/**
 * What never varies, and takes a new process tens of milliseconds to work out. The build works it out once, and replaces
 * this module with one that has the results as JSON (scripts/prebuild.js). What is missing is worked out when it is needed.
 */
export const PREBUILT: Readonly<Partial<Record<'library' | 'interpreter', string>>> = {};
