/**
 * LOGF and LOG10F in 704 assembly, with the subroutine LOG2, which `**` also uses. shared.ts has the shared subroutines
 * and the conventions. `Bn` means that the binary point is after bit n, and a working number is a fraction in
 * the accumulator with its scale, which is its binary exponent plus 1152, in index register 1.
 */
import { coefficientTable, fitOddFunction } from './polynomials.js';

export const logarithmTables = (): string =>
  coefficientTable(
    'LOGS',
    fitOddFunction((x) => Math.LOG2E * Math.atanh(x), 5, 0.172),
  );

export const LOGARITHMS = `
* Computes the base 2 logarithm of the floating point AC, as a normalised working number with its sign in Y.
* The argument is split into M * 2**N. N is the whole part, and log M comes from a series in (M - 1)/(M + 1).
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
* N and log M have opposite signs, so borrow one from the whole part.
LOG24   ADD =O377777777777
        STO U           the fraction has the other sign, so it borrows
        CLA Y
        SSP
        SUB =1
        TRA LOG22

* Each function multiplies the base 2 logarithm by a constant. Zero gives zero, at LOGZ. A negative argument
* loses its sign, at LOGN.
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
`;
