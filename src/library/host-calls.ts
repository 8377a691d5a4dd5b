/**
 * The documented way from 704 code into the host. Each entry is `HPR` and then a return: the machine halts, the host
 * does the work and presses Start. Compiled code calls an entry by `TSX entry,4`, with any parameter word after it.
 */

/** The statements that begin a transfer or work a tape, with the entry that each calls. */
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
 * For all of these the unit is in the AC and a drum address in the MQ. The parameter word addresses the FORMAT, if any:
 * `PZE` for a statement, or `MZE` for the first word of an array.
 */
export type DeviceStatement = keyof typeof DEVICE_CALLS;

/** Moves one item of a list. The parameter is `PZE address,tag,count` for floating words, or MZE for fixed. */
export const LIST_CALL = '(LIST)';

/** Ends the list, and with it the record. It has no parameter word. */
export const FINISH_CALL = '(FIN)';

/** Where a jump or call goes when its target is not resident. A guard stops the machine before it gets here. */
export const NOWHERE = '(NONE)';

/** XLOCF, which unlike other functions must be given its argument's address. */
export const LOCATION = '(XLOC)';

/** Called as a SUBROUTINE or FUNCTION is. A program's own of the same name comes first. */
export const LIBRARY_SUBPROGRAMS: readonly string[] = ['DUMP', 'EXIT', 'PDUMP', LOCATION];

const SUBPROGRAMS = `
DUMP    HPR
EXIT    HPR
        TRA EXIT

* It takes any number of arguments, and so goes back past every word that is one.
PDUMP   HPR
PDUMP1  CAL 1,4
        ANA PDUMP2
        SUB PDUMP2+1
        TNZ 1,4
        TXI PDUMP1,4,-1
PDUMP2  OCT 777777700000,007400000000

${LOCATION}  CAL 1,4
        ANA *+3
        ALS 18
        TRA 2,4
        OCT 77777`;

const entry = (name: string, parameters: number): string => `${name} HPR\n        TRA ${parameters + 1},4`;

export const HOST_CALLS = [
  ...Object.values(DEVICE_CALLS).map((name) => entry(name, 1)),
  entry(LIST_CALL, 1),
  entry(FINISH_CALL, 0),
  SUBPROGRAMS,
  `${NOWHERE} HTR ${NOWHERE}`,
].join('\n');
