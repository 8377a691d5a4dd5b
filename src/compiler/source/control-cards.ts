/**
 * Patterns for control cards, such as `$JOB`, which were meant for an operating system and are not part of a program or
 * its data. Decks found in archives often still have them, and deck.ts skips them.
 */

/** The control cards of one monitor, as the operating systems of the time were called. */
export interface Monitor {
  /** The computer that the monitor ran on, to name in a note. Undefined for the 704's successor, the 7090. */
  readonly machine?: string;
  /** Cards that are recognised wherever they are. */
  readonly anywhere?: RegExp;
  /** Cards that are recognised only before the first program unit, or between two units. */
  readonly betweenUnits?: RegExp;
  /** Cards that could also be data. They are recognised only after another card of this monitor has been seen. */
  readonly ambiguous?: RegExp;
}

/**
 * The cards that end a job: `~`, which is a simulator's end of file, and those of IBSYS, the 7090's operating system.
 */
export const END_OF_JOB = /^(~|\$(IBSYS|STOP|EOF)\b.*)\s*$/i;

export const MONITORS: readonly Monitor[] = [
  // IBSYS: `$JOB`, `$EXECUTE FORTRAN` and so on. A line such as `$ID = 1` is a mistaken formula, not a control card.
  {
    anywhere: /^(~\s*$|\$(\*|(JOB|EXECUTE|ID|DATE|IBSYS|STOP|EOF|IBJOB|IBFTC)\b(?!\s*=)))/i,
    betweenUnits: /^\$\s*[A-Z]+\b(?!\s*[=(])/i,
  },
  { machine: 'IBM 1401', betweenUnits: /^PARAM(?!ETER)\s*[\dA-Z][^=(]*$/i },
  {
    machine: 'IBM 1620',
    // A card starts with two "record marks". These have no modern character, so people who copied decks used various
    // substitutes, as in `||JOB`, `ZZFORX` and `##XEQ`.
    anywhere:
      /^((\|\||\u2021\u2021|\u01c2\u01c2|\u29e7\u29e7|\u00a6\u00a6|\u2260\u2260)(\s*[A-Z]{3}|\2|\s*$)|(ZZ|##)(JOB|FORX?\d*|XEQS?|DUP|PAUS)\b(?!\s*[=(]))/i,
    ambiguous: /^(ZZZZ|####)(\s|$)/i,
    // The "cold start" card, which holds the machine instructions that load the monitor.
    betweenUnits: /^34000320070\d{20}/,
  },
  { machine: 'IBM 1130 or System/360', anywhere: /^\/\/( (JOB|XEQ)\b| (FOR|DUP)\s*$|[A-Z\d.]* +(JOB|EXEC|DD) )/ },
  { machine: 'UNIVAC 1100', anywhere: /^@ ?(RUN|FOR|XQT|MAP|ASG|FIN)\b/ },
];
