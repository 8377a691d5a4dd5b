/** Square root, exponential, logarithms, hyperbolic tangent and the three kinds of `**`. See common.ts for the conventions. */
import { SAVE } from './common.js';
import { cubic, cubicTables, fit, oddFit, series } from './polynomials.js';

export function powerTables(): string {
  // 2 to the power of each 16th, at B2, with half a unit for rounding.
  const sixteenths = Array.from({ length: 16 }, (_, number) => fit((part) => 2 ** (33 + (number + part) / 16) + 64, 4));
  return [
    cubicTables('TWOS', sixteenths),
    series('EXPS', fit(Math.exp, 10, -Math.LN2, Math.LN2)),
    series(
      'LOGS',
      oddFit((x) => Math.LOG2E * Math.atanh(x), 5, 0.172),
    ),
    series(
      'COSHS',
      fit((square) => Math.cosh(Math.sqrt(square)), 6),
    ),
    series('SINHS', oddFit(Math.sinh, 5, 1)),
  ].join('\n');
}

const NEWTON = `CLA X
        FDP Y
        STQ T
        CLA T
        FAD Y
        SUB =O001000000000`;

export const POWERS = `
* Halving the word halves the characteristic, which gives the root to 6 parts in 100. Three Newton steps finish it.
SQRTF   SXD LINK,4
        TZE 1,4
        TPL SQRT1
SQRTN   SSP
SQRT1   STO V
        ANA =O001777777777
        ORA =O200000000000
        STO X           between 1/2 and 2, so that no remainder underflows
        ANA =O001000000000
        ARS 1
        ADD X
        ARS 1
        ADD =O100400000000
        STO Y
        ${NEWTON}
        STO Y
        ${NEWTON}
        STO Y
        ${NEWTON}
        STO Y
        CLA V
        ANA =O376000000000
        ARS 1           half of the even part of the characteristic
        SUB =O100000000000
        ADD Y
        TRA 1,4

* The logarithm to base 2 of the floating AC, as a normalised working number with its sign in Y.
LOG2    SXD INNER,4
        TSX UNPACK,4
        CAS =.70710678B0
        NOP
        TRA *+2
        TXI *+2,1,-1
        ARS 1           M, between 0.707 and 1.414, at B1
        SUB =1B1
        STO U           M - 1
        ARS 1
        ADD =2B2
        STO V           M + 1 at B2
        CLA U
        LRS 36
        LLS 35
        DVP V
        STQ T           (M - 1)/(M + 1)
        MPY T
        STO Z
        TSX POLY,4
        PZE LOGS+1,0,5
        LRS 2
        DVP V
        MPY U           log M to base 2, at B3
        LLS 3
        TXH LOG21,1,1152
        TXL LOG21,1,1151
        STO Y           there is no whole part, so every bit is kept
        SSP
        TRA LOG23
LOG21   STO U
        PXD 0,1
        ARS 18
        SUB =1152
        STO Y           the whole part
        CLA U
        LDQ Y
        TQP *+2
        CHS
        STO U
        TZE *+2
        TMI LOG24
        CLA Y
        SSP
LOG22   LDQ U
        LRS 0
        LLS 27
        LXA =1160,1     B8
LOG23   TSX NORM,4
        LXD INNER,4
        TRA 1,4
LOG24   ADD =O377777777777
        STO U           the fraction has the other sign, so it borrows
        CLA Y
        SSP
        SUB =1
        TRA LOG22

LOG10F  SXD LINK,4
        LDQ =${Math.LOG10E * Math.LN2}B0
        TRA LOG1
LOGF    SXD LINK,4
        LDQ =${Math.LN2}B0
LOG1    SXD SAVE1,1
        SXD SAVE2,2
        STQ X
        TNZ LOG3
LOGZ    PXD 0,0
        TRA LEAVE
LOG3    TPL LOG4
LOGN    SSP
LOG4    TSX LOG2,4
        LRS 35
        MPY X
        STO T
        CLA Y
        STO SIGN
        CLA T
        TRA PACK

* 2 to the power of X times a working number whose sign is in Y. The result is a working number.
TWO     SXD INNER,4
        STO U
        PXD 0,1
        ARS 18
        STO V
        CLA X
        TSX UNPACK,4
        LRS 35
        MPY U
        STO U
        PXD 0,1
        ARS 18
        ADD V
        SUB =2175       the product's binary point stands after bit (AC - 129)
        PAX 0,1
        TMI TWO3
        TXL TWO3,1,90
        TXH TWO4,1,140
        SUB =164
        STA *+2
        CLA U
        LRS **          the whole part in the AC, the fraction in the MQ
        PAX 0,1
TWO1    MPY =${Math.LN2}B0
        STO Z
        LDQ X
        MPY Y           only for the sign
        TPL TWO2
        CLS Z
        STO Z
        PXD 0,1
        CHS
        TRA *+2
TWO2    PXD 0,1
        ADD =1153B17
        TPL *+2
        PXD 0,0
        PDX 0,1
        TSX POLY,4
        PZE EXPS+1,0,10
        LXD INNER,4
        TRA 1,4
TWO3    LXA =0,1        too small to matter
        LDQ =0
        TRA TWO1
TWO4    LXA =1000,1     far out of range
        LDQ =0
        TRA TWO1

* 2 to the power of X/ln 2. The whole part of that is the characteristic, and the fraction picks a cubic.
EXPF    SXD LINK,4
        STO X
        LDQ =0
        LRS 27
        PAX 0,4
        TXH EXPF3,4,134
        MPY =${Math.LOG2E}B1
        LRS 158,4       the 16ths in the AC, and the rest in the MQ
        STQ Z
        TPL EXPF1
        SUB =1
        STO T
        CLA =O377777777777
        ADD Z           the rest counts upward
        STO Z
        LDQ Z
        CLA T
EXPF1   ADD =${129 * 16}
        STO T
        ANA =15
        PAX 0,4
        CLA T
        ARS 4
        ALS 27
        STO T
        ${cubic('TWOS')}
        ADD TWOS0,4
        ARS 7
        TXL EXPF2,4,14
        CAS =O777777777
        CLA =O1400000000 rounding carried out of the fraction
        NOP
EXPF2   ADD T
        LXD LINK,4
        TRA 1,4
EXPF3   SXD SAVE1,1     from 64 on, the result may be out of range
        SXD SAVE2,2
        STZ Y
        STZ SIGN
        CLA =${Math.LOG2E}B1
        LXA =1153,1
        TSX TWO,4
        TRA PACK

* Below 1, the series for sinh over that for cosh. Above, (1 - E)/(1 + E), where E is exp(-2X).
TANHF   ${SAVE}
        STO SIGN
        TSX UNPACK,4
        TXH TANH1,1,1152
        STO U
        TSX SQUARE,4
        TSX POLY,4
        PZE COSHS+1,0,6
        STO V
        TSX POLY,4
        PZE SINHS+1,0,5
        LRS 1
        DVP V
        MPY U
        TXI PACK,1,1
TANH1   CLA SIGN
        SSM
        STO X
        STZ Y
        CLA =${Math.LOG2E}B1
        LXA =1154,1
        TSX TWO,4
        STO U
        PXD 0,0
        TXL TANH2,1,1117
        PXD 0,1
        ARS 18
        SUB =1153
        STA *+2
        CLA U
        ARS **
TANH2   STO U           E at B1
        ADD =1B1
        STO V
        CLA =1B1
        SUB U
        LRS 1
        DVP V
        PXD 0,0
        LXA =1188,1
        TRA PACK

* Floating to a floating power. A whole exponent is done by multiplying, which keeps the sign.
(EXP3)  SXD LINK,4
        STO U
        STQ X
        CLA X
        SSP
        CAS =131072.
        NOP
        TRA EXP33
        UFA =O233000000000
        STO V
        FAD =O233000000000
        SBM X
        TNZ EXP31
        CLA V
        ANA =O377777
        ALS 18
        LDQ X
        LLS 0
        STO V
        CLA U
        LDQ V
        TRA (EXP2)
EXP33   CAS =O233777777777
        TRA EXP34       so large that it is even
        NOP
        UFA =O233000000000
        STO V
        FAD =O233000000000
        SBM X
        TNZ EXP31
        CLA V
        LBT
        TRA EXP34
        CLA U           odd
        TRA EXP35
EXP31   CLA U
        TZE EXP34
        TPL EXP34
EXP3N   NOP
EXP34   PXD 0,0
EXP35   STO SIGN
        CLA U
        TZE ZEROTO
        SXD SAVE1,1
        SXD SAVE2,2
        TSX LOG2,4
        TNZ EXP32
        CLA =1B1        the base is 1
        LXA =1153,1
        TRA PACK
EXP32   TSX TWO,4
        TRA PACK

* Zero to any power is zero, as in IBM's library.
ZEROTO  CLA X
        TZE ZERO1
        TPL ZERO1
ZERON   NOP
ZERO1   PXD 0,0
        TRA RETURN

* Floating to a fixed power, by repeated squaring.
(EXP2)  SXD LINK,4
        STQ X
        TZE ZEROTO
        STO U
        CLA X
        TZE EXP24
        TPL EXP24
        CLA U           invert first if the power itself would be out of range
        ANA =O377000000000
        SUB =O200400000000
        ARS 26
        LRS 35
        MPY X
        LLS 35
        SSP
        SUB =190B17
        TMI EXP24
        CLA =1.
        FDP U
        STQ U
        CLS X
        STO X
EXP24   CLA =1.
        STO Y
        CLA X
        ARS 18
EXP21   STO V
        LBT
        TRA EXP22
        LDQ Y
        FMP U
        STO Y
EXP22   CLA V
        ARS 1
        TZE EXP23
        STO V
        LDQ U
        FMP U
        STO U
        CLA V
        TRA EXP21
EXP23   CLA Y
        LDQ X
        TQP 1,4
        CLA =1.
        FDP Y
        STQ Y
        CLA Y
        TRA 1,4

* Fixed to a fixed power. A negative power is 1 over the positive one, truncated.
(EXP1)  SXD LINK,4
        STQ X
        TZE ZEROTO
        STO U
        CLA =1B17
        STO Y
        CLA X
        TZE EXP10
        TPL EXP10
        CLA U
        SSP
        SUB =1B17
        TZE EXP10
        CLS =0
        TRA 1,4
EXP10   CLA X
        ARS 18
EXP11   STO V
        LBT
        TRA EXP12
        LDQ Y
        MPY U
        ALS 17
        STO Y
EXP12   CLA V
        ARS 1
        TZE EXP13
        STO V
        LDQ U
        MPY U
        ALS 17
        STO U
        CLA V
        TRA EXP11
EXP13   CLA Y
        TRA 1,4
`;
