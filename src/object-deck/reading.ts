/**
 * The 704 assembly with which an object deck reads numbers under the standard formats 1 and 2. The numbers on a card
 * are separated by blanks or commas, and must be read just as io/spreadsheet/numbers.ts reads them:
 *
 *   number   = [sign] digits with at most one point [exponent]
 *   exponent = E [sign] digits
 *            | sign digits                 (only if the number has a point)
 *            | blanks sign two digits      (likewise)
 *
 * calls.ts calls ROW at the start of a READ, and jumps to TAKE for each number. Conversion goes by way of the long
 * number, a 420-bit value that long-number.ts defines. Two words come from calls.ts: ITEM is negative if an integer is
 * wanted, and FORM1 is zero for format 2.
 *
 * While a card is being scanned, index register 2 holds the column, and index register 1 holds the code of the
 * character there. The codes are in the order of the constants below, so one comparison can test for a class. TXL jumps
 * if the code is at most a constant, and TXH if it is above: `TXH BAD,1,${NINE}` rejects anything but a digit.
 */
import { holesOf, holesToWords } from '../io/media/card.js';
import { octalTable } from '../library/polynomials.js';
import { END_OF_CARD, characterCodeOf } from './long-number.js';

const BAD_CARD_MESSAGE = 'THAT CARD IS NOT ALL NUMBERS, PLAIN AND IN RANGE. START SKIPS IT.';

const [NINE, POINT, E, PLUS, MINUS, COMMA, BLANK] = [...'9.E+-, '].map(characterCodeOf);

export const READING_ROUTINES = `
* Puts the next number in WORD, and reads another card if this one is used up. A card gives at least five
* numbers: any that are missing are zero.
TAKE    CLA TAKEN
        SUB FILLED
        TNZ *+2
        TSX ROW,4
        CLA TAKEN
        ADD =1
        STO TAKEN
        PAX 0,1
        LDQ FLOATS,1
        CLA ITEM
        TPL *+2
        LDQ WHOLES,1
        STQ WORD
        TRA MOVED

* Reads cards until one has a number. Converts all its numbers both to floating point, in the table FLOATS,
* and to integers, in WHOLES.
ROW     SXD ROWED,4
ROW1    RCD
        LXA =0,1
        CPY IMAGE,1
        TXI *-1,1,1
        HTR ROW1        there are no more cards

* The card was read row by row. Gather the holes of each column, and store that character's code in CODES.
        STZ COLUMN
        STZ HALF
TURN    CAL =O400000000000
TURN1   SLW MASK
        STZ HOLES
        LXA HALF,2
        TXI *+1,2,24
TURN2   CAL IMAGE+2,2
        ANA MASK
        TZE *+2
        CLA =1
        ADD HOLES
        ADD HOLES
        STO HOLES
        TXI *+1,2,-2
        TXH TURN2,2,1
        LXA =${END_OF_CARD},1
TURN3   CLA KEYS+1,1
        SUB HOLES
        TZE *+3
        TIX TURN3,1,1
        TRA BAD
        TXI *+1,1,-1
        LXA COLUMN,2
        PXD 0,1
        STO CODES,2
        STZ FLOATS-1,2
        STZ WHOLES-1,2
        CLA COLUMN
        ADD =1
        STO COLUMN
        CAL MASK
        ARS 1
        TNZ TURN1
        CLA HALF
        LDQ =1
        STQ HALF
        TZE TURN

* Scan the card. GAP passes over the blanks and commas between numbers.
        STZ COUNT
        STZ FILLED
        STZ SEEN
        STZ TIGHT
        STZ SPACED
        LXA =0,2
GAP     TSX SPACES,4
        TXL VALUE,1,${MINUS}
        TXH SCANNED,1,${COMMA}
        TSX NEXT,4
        CLA SEEN
        STZ SEEN
        TNZ COMMA
        CLA COUNT       an empty field before a comma counts as a zero
        ADD =1
        STO COUNT
        TRA GAP

* A comma between digits might mark thousands (1,000) or be a decimal comma (1,5 2,5). Reject the card if such
* a comma is followed by a zero and another digit, or if the card also separates numbers with blanks alone.
COMMA   TXH GAP,1,${NINE}
        CLA DOTTED
        TNZ GAP
        CLA =1
        STO TIGHT
        TXH GAP,1,0
        CLA CODES-1,2
        PDX 0,1
        TXL BAD,1,${NINE}
        TRA GAP
SCANNED CLA TIGHT
        ANA SPACED
        TNZ BAD
        CLA FILLED
        TZE ROW1
        LDQ =5
        TLQ *+2
        STQ FILLED
        STZ TAKEN
        LXD ROWED,4
        TRA 1,4

* Reads one number. Its digits go into the long number as an integer, and each one after the point lowers POWER.
VALUE   CLA SEEN
        ORS SPACED
        TSX SIGNED,4
        CLA NOUGHT
        STO SIGN
        TSX WIPE,4
        STZ POWER
        STZ DOTTED
        STZ SEEN
        STZ ANY
        TSX PEEK,4
VALUE1  TXH VALUE3,1,${NINE}
        PXD 0,1
        ARS 18
        ORS ANY
        LXA =6,1
        TSX TENFOLD,4
        CLA POWER
        SUB DOTTED
        STO POWER
        CLA =1
        STO SEEN
VALUE2  TSX NEXT,4
        TRA VALUE1
VALUE3  TXH AFTER,1,${POINT}
        CLA DOTTED
        TNZ BAD
        CLA =1
        STO DOTTED
        TRA VALUE2

* The digits have ended. Look for an exponent.
AFTER   CLA SEEN
        TZE BAD
        TXL LETTER,1,${E}
        CLA DOTTED
        TZE SCALE
        TXL EXPO,1,${MINUS}

* An exponent may come after blanks. Under format 1 it must start with a zero, or it is taken as the next number.
        SXD BACK,2
        TSX SPACES,4
        TXL NONE,1,${E}
        TXH NONE,1,${MINUS}
        TSX NEXT,4
        TXH NONE,1,${NINE}
        CLA FORM1
        TZE *+2
        TXH NONE,1,0
        TSX NEXT,4
        TXH NONE,1,${NINE}
        TSX NEXT,4
        TXL NONE,1,${MINUS}
        TXI *+1,2,-4    it is an exponent, so go back to just before its sign
LETTER  TSX NEXT,4
        TSX SPACES,4
EXPO    TSX SIGNED,4
        TXH BAD,1,${NINE}
        STZ U
EXPO1   LDQ U
        MPY =10
        STQ U
        PXD 0,1
        ARS 18
        ADD U
        STO U
        SUB =100
        TPL BAD
        TSX NEXT,4
        TXL EXPO1,1,${NINE}
        CLA NOUGHT
        ORA U
        ADD POWER
        STO POWER
        TRA SCALE
NONE    LXD BACK,2
        TSX PEEK,4

* The number must end here. Multiply or divide the long number by ten until POWER is zero.
SCALE   TXL BAD,1,${MINUS}
SCALE1  CLA POWER
        TZE PACK
        TMI SCALE2
        SUB =1
        STO POWER
        PXD 0,0
        LXA =1,1
        TSX TENFOLD,4
        TZE SCALE1
        TRA BAD
SCALE2  ADD =1
        STO POWER
        TSX TENTH,4
        TRA SCALE1

* Store the number. The floating point word takes the long number's first 27 significant bits, and the integer
* takes the last 17 bits before the point.
PACK    CLA ANY
        TZE PACK3
        LXA =12,1
        CLA LONG,1
        TNZ *+3
        TIX *-2,1,1
        TRA BAD
        PXD 0,1
        LRS 53
        MPY =35
        STQ U
        CLA LONG,1
        LDQ LONG+1,1
        LXA =47,1       the 175 bits after the point, less the characteristic's 128
PACK1   CAS =O177777777777
        TRA PACK2
        NOP
        LLS 1
        TXI PACK1,1,1
PACK2   ARS 8
        STO T
        PXD 0,1
        ARS 18
        STO CARRY
        CLA U
        SUB CARRY       the characteristic
        TMI BAD
        LDQ =255
        TLQ BAD
        ALS 27
        ORA T
PACK3   STO T
        CLA COUNT
        ADD =1
        STO COUNT
        STO FILLED
        PAX 0,1
        CLA SIGN
        ORA T
        STO FLOATS,1
        CLA LONG-6
        ANA =O377777
        ALS 18
        STO T
        CLA SIGN
        ORA T
        STO WHOLES,1
        TRA GAP

* Prints the bad card with a message below it, and halts. Pressing Start reads the next card.
BAD     CLA TYPE
        STO EMIT
        TSX EMIT,4
        LXA =24,1
        CLA MESSAGE+1,1
        STO IMAGE+1,1
        TIX *-2,1,1
        TSX EMIT,4
        HTR ROW1

* SIGNED passes over a sign, if there is one, and sets NOUGHT to a zero with that sign.
* NEXT moves to the next column. PEEK loads the current column's code into index register 1.
SIGNED  STZ NOUGHT
        TXL PEEK,1,${E}
        TXH PEEK,1,${MINUS}
        TXL NEXT,1,${PLUS}
        CLS NOUGHT
        STO NOUGHT
NEXT    TXI PEEK,2,1
PEEK    CLA CODES,2
        PDX 0,1
        TRA 1,4

* Passes over blanks.
SPACES  CLA CODES,2
        PDX 0,1
        TXL PEEK,1,${COMMA}
        TXH PEEK,1,${BLANK}
        TXI SPACES,2,1

* Each table runs downward from its label. CODES has a code for each of the 72 columns, and then one for the end.
${octalTable('MESSAGE', holesToWords(holesOf(BAD_CARD_MESSAGE)))}
        PZE 0,0,${END_OF_CARD}
        BSS 71
CODES   BSS 1
        BSS 72
FLOATS  BSS 72
WHOLES  EQU *

* ROWED holds ROW's return address, and HALF says which half of the card is being gathered. TAKEN counts the numbers
* that have been used. DOTTED is 1 if this number has a point. BACK is the column to return to if no exponent follows.
ROWED   PZE
HALF    PZE
COUNT   PZE 0           how many fields the card has had so far
FILLED  PZE 0           how many fields there are up to the last number
TAKEN   PZE
SEEN    PZE 0           1 if there has been a digit since the last comma
ANY     PZE 0           not zero if this number has a digit other than zero
DOTTED  PZE
TIGHT   PZE 0           1 if the card has a comma between digits
SPACED  PZE 0           1 if the card has numbers with only blanks between them
NOUGHT  PZE
BACK    PZE
`;
