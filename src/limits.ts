/** The limits that keep one cell from swamping the kernel or the browser. docs/cells.md states them for users. */

export const LIMITS = {
  /** Characters of FORTRAN or assembly in a cell or file. */
  source: 1024 * 1024,
  /** Characters in a cell that the editor will still check and colour. */
  editorSource: 200_000,
  /** Characters after a command's name. */
  command: 2000,
  parentheses: 200,
  /** The parser gives up after this many errors. */
  errors: 1000,
  errorsShown: 20,
  cards: 1_000_000,
  tapeWords: 1_000_000,
  /**
   * Records on a tape image, or on a tape that the 704's own instructions write. A real reel had room for 38,000 gaps.
   */
  tapeRecords: 100_000,
  /** Lines that the printer, and cards that the punch, will take in one cell. */
  paper: 10_000,
  /** Characters in a printed line or a tape record. */
  record: 132,
  /** Steps that one `%trace` shows. */
  trace: 500,
  /** How many runs have their printed results kept, and how many values the runs before the latest may hold in all. */
  runs: 100,
  runValues: 1_000_000,
  /** Cells that `%undo` can take back. */
  undo: 30,
} as const;
