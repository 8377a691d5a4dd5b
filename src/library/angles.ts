/** Sine, cosine and arctangent. See common.ts for the conventions. */
import { SAVE, factorial, series } from './common.js';

export const ANGLES = `
* The angle is measured in quarter turns, to 70 bits so that a result near zero keeps all its digits.
* Index register 2 counts the whole ones, and the cosine is the sine of one more.
COSF    ${SAVE}
        STZ SIGN
        LXA =1,2
        TRA SIN1
SINF    ${SAVE}
        STO SIGN
        LXA =0,2
SIN1    TSX UNPACK,4
        TXH SINBIG,1,1179
        STO X
        LDQ X
        MPY TWOPI+1
        ARS 1
        STO T
        LDQ X
        MPY TWOPI
        STO U
        PXD 0,0
        LLS 34
        ADD T
        LRS 34
        ADD U           the AC and MQ hold the angle times 2/pi
        TXH SIN2,1,1152
        TXL SIN5,2,0    a sine within the first quarter
        STO U
        PXD 0,0
        TXL SIN7,1,1117
        PXD 0,1
        ARS 18
        SUB =1152
        STA *+2
        CLA U
        LRS **
SIN7    STO U
        STQ V
        TRA SIN3
SIN2    STO U
        STQ V
        PXD 0,1
        ARS 18
        SUB =1152
        STA SIN21
        STA SIN22
        PXD 0,0
        LDQ U
SIN21   LLS **          the whole quarters
        STQ U
        ANA =3
        ALS 18
        STD *+1
        TXI *+1,2,**
        PXD 0,0
        LDQ V
SIN22   LLS **
        STQ V
        ORS U           U and V hold the fraction of a quarter
SIN3    PXD 0,2
        ARS 19
        LBT
        TRA *+3
        CLS SIGN        the second half of the turn
        STO SIGN
        PXD 0,2
        ARS 18
        LBT
        TRA SIN4
        CLA =O377777777777
        SUB U           an odd quarter runs backwards
        STO U
        CLA =O377777777777
        SUB V
        STO V
SIN4    CLA U
        LDQ V
        LXA =1152,1
SIN5    TSX NORM,4
        STO U
        TSX SQUARE,4
        TSX POLY,4
        PZE SINES,0,9
        LRS 35
        MPY U
        TXI PACK,1,1
SINBIG  PXD 0,0
        TRA LEAVE
TWOPI   OCT 242763015562,162101245177
${series('SINES', 9, (k) => ((-1) ** k * (Math.PI / 2) ** (2 * k + 1)) / factorial(2 * k + 1))}

* Below 1/4, the series. Above 1, a right angle less the arctangent of 1/X. Between 1/4 and 1, turn back by atan 0.6.
ATANF   ${SAVE}
        STO SIGN
        TSX UNPACK,4
        TXH ATAN1,1,1150
        STO U
        TSX SQUARE,4
        TSX POLY,4
        PZE ATANS,0,11
        LRS 35
        MPY U
        TXI PACK,1,1
ATAN1   STO U
        STZ Y
        TXH ATAN2,1,1152
        TXH ATAN3,1,1151
        ARS 1
        TRA ATAN3
ATAN2   CLS =${Math.PI / 2}B1
        STO Y           so that the sum is minus the answer
        PXD 0,0
        TXH ATAN3,1,1187
        PXD 0,1
        ARS 18
        SUB =1153
        STA *+2
        CLA =O177777777777
        LRS **
        DVP U
        STQ U
        CLA U
ATAN3   STO U           a tangent below 1, at B0
        SUB =.25B0
        TMI ATAN4
        CLA Y
        ADD =${Math.atan(0.6)}B1
        STO Y
        LDQ U
        MPY =.6B1
        ADD =1B1
        STO V
        CLA U
        SUB =.6B0
        LRS 36
        LLS 35
        DVP V
        STQ U
ATAN4   LDQ U
        MPY U
        STO Z
        TSX POLY,4
        PZE ATANS,0,11
        LRS 35
        MPY U
        ADD Y
        SSP
        LXA =1153,1
        TRA PACK
${series('ATANS', 11, (k) => (-1) ** k / (2 * k + 1))}
`;
