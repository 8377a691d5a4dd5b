/**
 * The 704 assembly that an object deck's routines for reading and printing numbers share: a table of the characters in
 * a number, a buffer for one card, and arithmetic on "the long number".
 *
 * The long number is wide enough to make every conversion exact. It has 12 words of 35 bits: seven before the binary
 * point and five after. Word n, counting from 1 at the low end, is at LONG-n. So LONG-6 holds the units.
 */
import { encodeColumn } from '../io/media/card.js';
import { octalTable } from '../library/polynomials.js';
import { octal } from '../machine/word.js';

/** The characters that a card of numbers may have. A character's code is its index here. */
const CHARACTERS = '0123456789.E+-, ';

export const characterCodeOf = (character: string): number => CHARACTERS.indexOf(character);
/** An extra code, which marks the end of the card. */
export const END_OF_CARD = CHARACTERS.length;

/** An assembly literal for a character's holes in a card column, with a bit for each of the 12 rows. */
export const holesLiteral = (character: string): string => `=O${octal(encodeColumn(character), 4)}`;

export const CONVERSION_SUPPORT = `
* Sets the long number to zero.
WIPE    LXA =12,1
        STZ LONG,1
        TIX *-1,1,1
        TRA 1,4

* Multiplies the long number by ten, and adds the accumulator to it. It starts at the word that index register 1
* gives, and leaves lower words alone: 1 takes in the whole number, and 6 only the part before the point.
* Any overflow is left in the accumulator.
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

* Divides the long number by ten.
TENTH   LXA =12,1
        PXD 0,0
TENTH1  LDQ LONG,1
        DVP =10
        STQ LONG,1
        TIX TENTH1,1,1
        TRA 1,4

* The 704 subtracts an index from an address, so each table runs downward from its label.
* KEYS has the holes for each character's code. IMAGE has the 24 words of a card or a printed line.
${octalTable('KEYS', [...CHARACTERS].map(encodeColumn))}
        BSS 23
IMAGE   BSS 1
        BSS 12
LONG    PZE
CARRY   PZE
POWER   PZE 0           the decimal exponent
SIGN    PZE
COLUMN  PZE
HOLES   PZE
MASK    PZE
T       PZE
U       PZE
`;
