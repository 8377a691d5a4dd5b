/** The limits that keep one cell from swamping the kernel or the browser. docs/cells.md states them for users. */

export const LIMITS = {
  /** Characters of FORTRAN or assembly in a cell or file. */
  source: 1024 * 1024,
  /** Characters in a cell that the editor will still check and colour. */
  editorSource: 200_000,
  /** Characters after a command's name. */
  command: 2000,
  /** How deeply parentheses may be nested. */
  parentheses: 200,
  /** The parser gives up after this many errors. */
  errors: 1000,
  /** Errors that one cell shows. */
  errorsShown: 20,
  /** Cards in the hopper. */
  cards: 1_000_000,
  /** Words on one tape. */
  tapeWords: 1_000_000,
  /**
   * Records on one tape that is loaded from an image, or written by assembly. This is ample, since the blank gaps
   * between records would fill a real reel after 38,000. FORTRAN's own writes are limited only by `tapeWords`.
   */
  tapeRecords: 100_000,
  /** Lines that the printer, and cards that the punch, will take in one cell. */
  paper: 10_000,
  /** Characters in a printed line or a tape record. */
  record: 132,
  /** Steps that one `%trace` shows. */
  trace: 500,
  /** Runs of a program whose printed values are kept, for plots that compare runs. */
  runs: 100,
  /** Printed values that are kept in all, not counting those of the latest run. */
  runValues: 1_000_000,
  /** Cells that `%undo` can take back. */
  undo: 30,
  /** Bytes that undo steps and the recordings of runs may take together, beyond what the session itself holds. */
  historyBytes: 64 * 2 ** 20,
  /** Main programs whose starting values are kept for `%deck`. */
  starts: 10,
  /** Bytes in a saved session. */
  savedSession: 128 * 2 ** 20,
} as const;
