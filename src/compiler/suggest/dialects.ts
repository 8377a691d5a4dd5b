/** The signs that a source was written for a later FORTRAN, or for another machine's. */

interface Dialect {
  readonly name: string;
  /** Matches a statement, without its blanks, that has failed to parse. */
  readonly sign: RegExp;
  /** So many such statements make it plain. Fewer are more likely slips. */
  readonly enough: number;
}

export const DIALECTS: readonly Dialect[] = [
  {
    name: "another machine's FORTRAN, such as the IBM 1620's or a PDP's",
    sign: /^(TYPE|ACCEPT(TAPE)?|PUNCHTAPE)(\d+(,|$)|,)|^(DEFINEDISK|FETCH|RECORD|FIND)\(|^IF\(SENSESWITCH9\)/,
    enough: 1,
  },
  {
    name: 'FORTRAN IV or a later Fortran',
    sign: /^(READ|WRITE)\([\w*]+[,)]|^(READ|PRINT)\*|\.(EQ|NE|[LG][TE]|AND|OR|NOT|TRUE|FALSE)\.|^(REAL|INTEGER|LOGICAL|COMPLEX|DOUBLEPRECISION|CHARACTER|IMPLICIT|EXTERNAL|NAMELIST|PROGRAM|BLOCKDATA|END(IF|DO))[^;]*$|^DATA.*\/|^COMMON.*[/(]|^FORMAT\(.*'/,
    enough: 3,
  },
];

export const dialectOf = (shape: string): string | undefined =>
  DIALECTS.find(({ sign }) => sign.test(shape.slice(0, 300)))?.name;
