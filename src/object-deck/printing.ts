/**
 * The 704 assembly with which an object deck prints or punches numbers. It handles only the standard formats: format 1
 * is (5F14.5) and format 2 is (1P5E14.5). Its output must match that of io/format/write-field.ts.
 *
 * calls.ts jumps to SHOW with each number in WORD, and to SHOWEND at the end of the statement. The number is converted in
 * LONG, a work area that holds one fixed point number of 420 bits. Its word LONG-6 holds the units, and LONG-7 onward
 * the higher parts. The characters are put into IMAGE as the holes of a card, which is how both the printer and the
 * punch take a line.
 *
 * These symbols are defined in other files:
 *
 *   calls.ts         WORD is the number, ITEM is negative if it is an integer, and FORM1 is non-zero for format 1.
 *                    MOVED goes on to the next number, and LEAVE returns to the program.
 *   long-number.ts   WIPE clears LONG, TENTH divides it by ten, and TENFOLD multiplies it by ten. KEYS is the table of
 *                    each character's holes. IMAGE, POWER, SIGN, COLUMN, HOLES, MASK, T and U are storage.
 */
import { holesLiteral } from './long-number.js';

export const PRINTING_ROUTINES = `
* Ends the statement, by sending the last line.
SHOWEND TSX EMIT,4
        TRA LEAVE

* Writes one number in the next field of 14 columns, from right to left. A full line is sent first.
* The first step is to put the number's magnitude into the long number.
SHOW    CLA EDGE
        SUB =70
        TNZ *+2
        TSX EMIT,4
        CLA EDGE
        ADD =14
        STO EDGE
        STO COLUMN
        TSX WIPE,4
        STZ POWER
        STZ ZEROS
        CLA WORD
        STO SIGN
        SSP
        LDQ ITEM
        TQP SHOW1
        ARS 18
        STO T
        CLA =155        the characteristic of a whole number
        TRA SHOW2
SHOW1   ANA =O777777777
        STO T
        CLA WORD
        SSP
        ARS 27
* A fraction's lowest bit is worth 2**(characteristic - 155), and the long number has 175 bits after its point.
* Dividing that bit's position by 35 gives the word to store into, and the shift that is patched into SHOW3.
SHOW2   ADD =20         the position of the fraction's lowest bit in the long number
        LRS 35
        DVP =35
        STA SHOW3
        STQ U
        LXA U,1
        CLA T
        TZE ROUND1
        LRS 35
SHOW3   LLS **
        STQ LONG-1,1
        STO LONG-2,1

* Divide or multiply by ten until there are nine digits before the point. POWER tracks the decimal exponent.
        CLA =8
LOWER   STO POWER
        CLA LONG-7
        ADD LONG-8
        ADD LONG-9
        TNZ LOWER1
        CLA LONG-6
        SUB =1000000000
        TMI RAISE
LOWER1  TSX TENTH,4
        CLA POWER
        ADD =1
        TRA LOWER
RAISE   CLA LONG-6
        SUB =100000000
        TPL ROUND
        PXD 0,0
        LXA =1,1
        TSX TENFOLD,4
        CLA POWER
        SUB =1
        STO POWER
        TRA RAISE

* Round those nine digits to eight for format 1, or to six for format 2.
ROUND   LDQ =10
        CLA FORM1
        TNZ *+2
        LDQ =1000
        STQ U
        CLA U
        ARS 1
        ADD LONG-6
        STO T
        SUB =1000000000
* If rounding has carried into a tenth digit, the digits become 100000000 and the exponent goes up by one.
        TMI *+6
        CLA =100000000
        STO T
        CLA POWER
        ADD =1
        STO POWER
        LDQ T
        PXD 0,0
        DVP U
        STQ T
        CLA T
ROUND1  STO NUMBER
        CLA FORM1
        TNZ FIXED

* Format 2 ends with an exponent. Write that first, while the digits wait in KEPT.
        CLA NUMBER
        STO KEPT
        CLA POWER
        SSP
        STO NUMBER
        TSX DIGIT,4
        TSX DIGIT,4
        CLA POWER
        TSX PUTSGN,4
        CLA ${holesLiteral('E')}
        TSX PUT,4
        CLA KEPT
        STO NUMBER
        TRA POINTED

* Format 1 shows five decimal places. So the eight digits either need zeros after them, or must be rounded again.
* A negative ZEROS counts the digits to drop. FIXED1 drops one at a time, and adds 5 before the last to round.
FIXED   CLA POWER
        SUB =6
        TPL STARS
        CLA POWER
        SUB =2
        STO ZEROS
        TPL POINTED
FIXED1  CLA ZEROS
        ADD =1
        STO ZEROS
        TNZ *+4
        CLA NUMBER
        ADD =5
        STO NUMBER
        LDQ NUMBER
        PXD 0,0
        DVP =10
        STQ NUMBER
        CLA ZEROS
        TNZ FIXED1

* Write five decimal places, the point, the whole part and the sign.
POINTED CLA NUMBER
        TNZ *+2
        STZ SIGN
        LXA =5,1
        TSX DIGIT,4
        TIX *-1,1,1
        CLA ${holesLiteral('.')}
        TSX PUT,4
        TSX DIGIT,4
        CLA NUMBER
        TNZ *-2
        CLA SIGN
        TSX PUTSGN,4
        TRA MOVED

* The number is too large for its field, so write asterisks instead.
STARS   LXA =13,1
        CLA ${holesLiteral('*')}
        TSX PUT,4
        TIX *-2,1,1
        TRA MOVED

* Writes the sign of the accumulator. Minus zero is written as plus.
PUTSGN  TZE *+2
        TMI *+3
        CLA ${holesLiteral('+')}
        TRA PUT
        CLA ${holesLiteral('-')}
        TRA PUT

* Writes one digit: a zero while ZEROS counts down, and after that the last digit of NUMBER, which is removed.
DIGIT   CLA ZEROS
        TZE DIGIT1
        SUB =1
        STO ZEROS
        CLA KEYS
        TRA PUT
DIGIT1  LDQ NUMBER
        PXD 0,0
        DVP =10
        STQ NUMBER
        PAX 0,2
        CLA KEYS,2

* Writes the character whose holes are in the accumulator, in the next column to the left.
* MASK picks that column out of a word of IMAGE. The loop at PUT2 sets it in each row that has a hole.
PUT     STO HOLES
        CLA COLUMN
        SUB =1
        STO COLUMN
        LRS 35
        DVP =36
        STA PUT1
        STQ T
        LXA T,2         0 for the left half of the card, 1 for the right
        CAL =O400000000000
PUT1    ARS **
        SLW MASK
        CLA HOLES
PUT2    LBT
        TRA PUT3
        STO HOLES
        CAL MASK
        ORS IMAGE,2
        CLA HOLES
PUT3    ARS 1
        TZE 1,4
        TXI PUT2,2,2

* Prints or punches IMAGE, and then clears it. Callers overwrite the first instruction, to select the device.
EMIT    WPR
        LXA =0,1
        CPY IMAGE,1
        TXI *+1,1,1
        TXL *-2,1,23
        IOD
BLANK   LXA =24,1
        STZ IMAGE+1,1
        TIX *-1,1,1
        STZ EDGE
        TRA 1,4

EDGE    PZE 0           how many columns of the line are in use
NUMBER  PZE
KEPT    PZE
ZEROS   PZE
`;
