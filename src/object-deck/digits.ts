/**
 * What reading and printing share: the characters of a number, the image of a card, and a number so long that every
 * conversion is exact. It has 12 words of 35 bits, with the point after the seventh. Word n from the low end is at LONG-n.
 */
import { columnFor } from '../io/media/card.js';
import { table } from '../library/polynomials.js';
import { octal } from '../machine/word.js';

/** A character's code is its place here. One more stands for the end of the card. */
const KEYS = '0123456789.E+-, ';

export const codeOf = (character: string): number => KEYS.indexOf(character);
export const END_OF_CARD = KEYS.length;

/** The holes of a character, as a literal. */
export const holes = (character: string): string => `=O${octal(columnFor(character), 4)}`;

export const DIGITS = `
WIPE    LXA =12,1
        STZ LONG,1
        TIX *-1,1,1
        TRA 1,4

* Multiplies by ten and adds the AC, from the word that register 1 names. What will not fit is left in the AC.
TENFOLD STO CARRY
TEN1    CLA LONG,1
        ADD CARRY
        TZE TEN2
        LDQ LONG,1
        MPY =10
        STO T
        STQ U
        CLA U
        ADD CARRY
        STO LONG,1
        ARS 35
        ADD T
        STO CARRY
TEN2    TXI *+1,1,1
        TXL TEN1,1,12
        TRA 1,4

TENTH   LXA =12,1
        PXD 0,0
TENTH1  LDQ LONG,1
        DVP =10
        STQ LONG,1
        TIX TENTH1,1,1
        TRA 1,4

* An index is subtracted, so each table runs down from its name.
${table('KEYS', [...KEYS].map(columnFor))}
        BSS 23
IMAGE   BSS 1
        BSS 12
LONG    PZE
CARRY   PZE
POWER   PZE 0           of ten
SIGN    PZE
COLUMN  PZE
HOLES   PZE
MASK    PZE
T       PZE
U       PZE
`;
