/**
 * Patterns that show a source was written for a later FORTRAN, or for another machine's. The parser tags its errors
 * with the dialect, and summary.ts replaces many such errors with one that names it.
 */

interface Dialect {
  readonly name: string;
  /**
   * Matches a statement of this dialect. It is tested on statements that failed to parse, with their blanks removed.
   */
  readonly pattern: RegExp;
  /** How many statements must match before the dialect is named. Fewer are more likely to be ordinary mistakes. */
  readonly minMatches: number;
}

export const DIALECTS: readonly Dialect[] = [
  {
    name: "another machine's FORTRAN, such as the IBM 1620's or a PDP's",
    pattern: /^(TYPE|ACCEPT(TAPE)?|PUNCHTAPE)(\d+(,|$)|,)|^(DEFINEDISK|FETCH|RECORD|FIND)\(|^IF\(SENSESWITCH9\)/,
    minMatches: 1,
  },
  {
    name: 'FORTRAN IV or a later Fortran',
    // Such as `WRITE(6,10)X`, `PRINT*,X`, `.EQ.`, `REALX`, `DATAX/1./`, `COMMON/B/X` or quotes in a FORMAT. A
    // declaration with a semicolon is left out, since that is more likely to be C or Pascal.
    pattern:
      /^(READ|WRITE)\([\w*]+[,)]|^(READ|PRINT)\*|\.(EQ|NE|[LG][TE]|AND|OR|NOT|TRUE|FALSE)\.|^(REAL|INTEGER|LOGICAL|COMPLEX|DOUBLEPRECISION|CHARACTER|IMPLICIT|EXTERNAL|NAMELIST|PROGRAM|BLOCKDATA|END(IF|DO))[^;]*$|^DATA.*\/|^COMMON.*[/(]|^FORMAT\(.*'/,
    minMatches: 3,
  },
];

/** The name of the dialect that a statement seems to be in, given its text in capitals and without blanks. */
export const detectDialect = (masked: string): string | undefined =>
  DIALECTS.find(({ pattern }) => pattern.test(masked.slice(0, 300)))?.name;
