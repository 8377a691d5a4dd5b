/**
 * The entry points through which 704 code asks the host (the TypeScript runtime) to do input and output. They are
 * documented, so hand-written assembly may use them too.
 *
 * Code calls an entry by `TSX entry,4`, with any parameter word after the call. Each entry for input or output is just
 * a halt (HPR) and a return. When the machine halts there, the host does the work and then restarts the machine.
 */

/** The statements that begin input or output, or that move a tape, with the entry that each calls. */
export const DEVICE_CALLS = {
  READ: '(READ)',
  PRINT: '(PRINT)',
  PUNCH: '(PUNCH)',
  'READ INPUT TAPE': '(RIT)',
  'WRITE OUTPUT TAPE': '(WOT)',
  'READ TAPE': '(RTB)',
  'WRITE TAPE': '(WTB)',
  'READ DRUM': '(RDRUM)',
  'WRITE DRUM': '(WDRUM)',
  'END FILE': '(WEF)',
  REWIND: '(REW)',
  BACKSPACE: '(BST)',
} as const;

/**
 * A statement that has an entry in `DEVICE_CALLS`. Any unit number is passed in the accumulator, and any drum address
 * in the MQ register. The parameter word gives the address of the FORMAT, if there is one. Its prefix is `PZE` for a
 * FORMAT statement, or `MZE` for the first word of an array that holds a format.
 */
export type DeviceStatement = keyof typeof DEVICE_CALLS;

/**
 * Reads or writes one item of an input or output list. The parameter word is `PZE address,tag,count` for floating point
 * words, and the same with `MZE` for integers.
 */
export const LIST_CALL = '(LIST)';

/** Ends the list, and with it the record. It has no parameter word. */
export const FINISH_CALL = '(FIN)';

/** The address given to a jump or call whose target is not loaded. A run-time check stops the program before it. */
export const UNRESOLVED_ENTRY = '(NONE)';

/** The entry for the function XLOCF, which gives a variable's address. So it is passed an address, and not a value. */
export const XLOCF_ENTRY = '(XLOC)';

/** The library routines that are called as a SUBROUTINE or FUNCTION is. A user's subprogram can override one. */
export const LIBRARY_SUBPROGRAMS: readonly string[] = ['DUMP', 'EXIT', 'PDUMP', XLOCF_ENTRY];

const SUBPROGRAMS = `
DUMP    HPR
EXIT    HPR
        TRA EXIT

* PDUMP takes any number of arguments. Each is a TSX word with no tag, so it returns to the first word that is not.
* PDUMP2 is a mask for the operation and tag, and the word after it is what those are in an argument.
PDUMP   HPR
PDUMP1  CAL 1,4
        ANA PDUMP2
        SUB PDUMP2+1
        TNZ 1,4
        TXI PDUMP1,4,-1
PDUMP2  OCT 777777700000,007400000000

* Returns the address of its argument, as an integer.
${XLOCF_ENTRY}  CAL 1,4
        ANA *+3
        ALS 18
        TRA 2,4
        OCT 77777`;

/** The assembly for one entry: a halt, and then a return past the parameter words. */
const hostEntry = (name: string, parameterWords: number): string => `${name} HPR\n        TRA ${parameterWords + 1},4`;

export const HOST_CALLS = [
  ...Object.values(DEVICE_CALLS).map((name) => hostEntry(name, 1)),
  hostEntry(LIST_CALL, 1),
  hostEntry(FINISH_CALL, 0),
  SUBPROGRAMS,
  `${UNRESOLVED_ENTRY} HTR ${UNRESOLVED_ENTRY}`,
].join('\n');
