/**
 * The routines for FORTRAN's `**` operator, in 704 assembly. There is one for each allowed mix of fixed point (integer)
 * and floating point operands. The base arrives in the accumulator and is kept in U. The exponent arrives in the MQ
 * register and is kept in X. shared.ts has the shared subroutines and the conventions.
 *
 * The NOPs at EXP3N and ZERON mark where the runtime gives a warning (see `DOMAIN_WARNINGS` in library.ts).
 */

export const POWERS = `
* Raises a floating base to a floating power. A whole exponent below 131072 is passed on to (EXP2), which
* multiplies, and so gets the sign right. Otherwise the result is 2**(X * log2 U), with the base's sign if X is odd.
(EXP3)  SXD LINK,4
        STO U
        STQ X
        CLA X
        SSP
        CAS =131072.
        NOP
        TRA EXP33
* The UFA cuts off the exponent's fraction, and the FAD normalises what is left. If that equals X, X is whole.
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
* The exponent is large. If it is a whole number, find whether it is odd. From 2**27 up, every value is even.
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
* The exponent is not whole, so a negative base gets a warning.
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

* Zero raised to any power is zero, as in IBM's library.
ZEROTO  CLA X
        TZE ZERO1
        TPL ZERO1
ZERON   NOP
ZERO1   PXD 0,0
        TRA RETURN

* Raises a floating base to an integer power, by repeated squaring. A negative power is the reciprocal of the
* positive one. If the positive power would be out of range, the reciprocal of the base is taken first instead.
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
* Y is the result so far. For each bit of the exponent in V, multiply Y by U if the bit is set, and then square U.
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

* Raises an integer to an integer power. A negative power is 1 divided by the positive power, truncated.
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
* The same loop as at EXP21, in fixed point.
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
