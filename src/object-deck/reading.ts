/**
 * Formats 1 and 2 on input, in 704 code: numbers parted by blanks or commas, as io/data-sheet.ts reads them.
 *
 *   number   = [sign] digits with at most one point [exponent]
 *   exponent = E [sign] digits | sign digits, after a point | blanks, sign and two digits, after a point
 *
 * While a card is scanned, register 2 is the column and register 1 the code of its character.
 */
import { holesOf, wordsOn } from '../io/media/card.js';
import { table } from '../library/polynomials.js';
import { END_OF_CARD, codeOf } from './digits.js';

const COMPLAINT = 'THAT CARD IS NOT ALL NUMBERS, PLAIN AND IN RANGE. START SKIPS IT.';

const [NINE, POINT, E, PLUS, MINUS, COMMA, BLANK] = [...'9.E+-, '].map(codeOf);

export const READING = `
* One number of the list. A row has at least five, which may be zeros.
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

* Reads cards up to one that has a number, and converts them all, in both modes.
ROW     SXD ROWED,4
ROW1    RCD
        LXA =0,1
        CPY IMAGE,1
        TXI *-1,1,1
        HTR ROW1        the end of the file

* The card has come by rows, and is wanted by columns.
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
        CLA COUNT       two commas have an empty cell between them
        ADD =1
        STO COUNT
        TRA GAP

* A comma between digits may be a decimal one, or mark thousands: as in 1,000 or in 1,5 2,5.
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

* The digits go into the long number as a whole one, and POWER counts those after the point.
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

AFTER   CLA SEEN
        TZE BAD
        TXL LETTER,1,${E}
        CLA DOTTED
        TZE SCALE
        TXL EXPO,1,${MINUS}

* An exponent may stand apart. Under format 1 it must start with a zero, or it is another number.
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
        TXI *+1,2,-4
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

* The floating word has the first 27 bits, and the fixed one the last 17 before the point.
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
        LXA =47,1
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

* Prints the card, and a complaint below it.
BAD     CLA TYPE
        STO EMIT
        TSX EMIT,4
        LXA =24,1
        CLA GRUMBLE+1,1
        STO IMAGE+1,1
        TIX *-2,1,1
        TSX EMIT,4
        HTR ROW1

* Passes a sign if there is one, and gives it to NOUGHT.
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

SPACES  CLA CODES,2
        PDX 0,1
        TXL PEEK,1,${COMMA}
        TXH PEEK,1,${BLANK}
        TXI SPACES,2,1

${table('GRUMBLE', wordsOn(holesOf(COMPLAINT)))}
        PZE 0,0,${END_OF_CARD}
        BSS 71
CODES   BSS 1
        BSS 72
FLOATS  BSS 72
WHOLES  EQU *
ROWED   PZE
HALF    PZE
COUNT   PZE 0           the cells so far
FILLED  PZE 0           the same, up to the last that has a number
TAKEN   PZE
SEEN    PZE 0           a digit, since the last comma
ANY     PZE 0           a digit other than zero
DOTTED  PZE
TIGHT   PZE 0           a comma between digits
SPACED  PZE 0           numbers with only blanks between them
NOUGHT  PZE
BACK    PZE
`;
