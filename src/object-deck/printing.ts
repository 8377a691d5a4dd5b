/** Formats 1 and 2 on output, in 704 code. io/write-field.ts says what they must give. */
import { holes } from './digits.js';

export const PRINTING = `
SHOWN   TSX EMIT,4
        TRA LEAVE

* One number, in the next field of 14 columns. It is written from right to left.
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
SHOW2   ADD =20         how many places above the long number's last bit the fraction goes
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

* Tens are taken out or put in until nine digits stand before the point.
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

* Format 1 keeps eight of them, and format 2 six.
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

        CLA NUMBER
        STO KEPT
        CLA POWER
        SSP
        STO NUMBER
        TSX DIGIT,4
        TSX DIGIT,4
        CLA POWER
        TSX PUTSGN,4
        CLA ${holes('E')}
        TSX PUT,4
        CLA KEPT
        STO NUMBER
        TRA POINTED

* Format 1 has five places. Its eight digits either need zeros after them, or are rounded again.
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

POINTED CLA NUMBER
        TNZ *+2
        STZ SIGN
        LXA =5,1
        TSX DIGIT,4
        TIX *-1,1,1
        CLA ${holes('.')}
        TSX PUT,4
        TSX DIGIT,4
        CLA NUMBER
        TNZ *-2
        CLA SIGN
        TSX PUTSGN,4
        TRA MOVED

STARS   LXA =13,1
        CLA ${holes('*')}
        TSX PUT,4
        TIX *-2,1,1
        TRA MOVED

* The sign of the AC. Minus zero is plus.
PUTSGN  TZE *+2
        TMI *+3
        CLA ${holes('+')}
        TRA PUT
        CLA ${holes('-')}
        TRA PUT

* One of the ZEROS, or else the last digit of NUMBER.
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

* Makes the holes that the AC gives, in the next column to the left.
PUT     STO HOLES
        CLA COLUMN
        SUB =1
        STO COLUMN
        LRS 35
        DVP =36
        STA PUT1
        STQ T
        LXA T,2         which half of a row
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

* Prints or punches the image, and makes it blank.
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

EDGE    PZE 0           the columns that are in use
NUMBER  PZE
KEPT    PZE
ZEROS   PZE
`;
