/**
 * What the library's functions share.
 *
 * The 704's floating point truncates, and a dozen such operations would spoil the last three bits of a result. So the
 * functions work in fixed point, with 35 bits, and round once at the end. The commonest take their usual arguments
 * by a short way, through a table of cubics, and keep the long way for the rest. On that way a working number is a fraction in the AC,
 * continued in the MQ, and a scale in index register 1: the characteristic it would have, plus 1024 to keep it positive.
 * In the remarks, Bn says that the binary point stands after bit n.
 *
 * A function is entered by TSX on index register 4 with its arguments in AC and MQ. It answers in the AC, keeps the
 * index registers, and lights no indicator unless its result is out of range.
 */

/** The first three instructions of a function that ends at PACK or LEAVE. */
export const SAVE = `SXD LINK,4
        SXD SAVE1,1
        SXD SAVE2,2`;

export const COMMON = `
* The floating AC becomes a working number, without its sign.
UNPACK  STO T
        SSP
        ARS 27
        PAX 0,1
        TXI *+1,1,1024
        CLA T
        ANA =O777777777
        ALS 8
        LDQ =0
        TRA 1,4

* Shifts a working number's magnitude left until bit 1 is set. Zero stays as it is.
NORM    SSP
        LRS 0           the MQ takes the sign
        TNZ NORM1
        LLS 35
        TZE 1,4
        TXI NORM1,1,-35
NORM1   CAS =O177777777777
        TRA 1,4
        NOP
        LLS 1
        TXI NORM1,1,-1

* The polynomial in Z whose table's end and length follow the call. Z is at B0 and the result at B1.
POLY    CLA 1,4
        STA POLY2
        PDX 0,2
        PXD 0,0
        TRA POLY2
POLY1   LRS 35
        MPY Z
POLY2   ADD **,2
        TIX POLY1,2,1
        TRA 2,4

* Shifts a working number to B0, and leaves its square in Z.
SQUARE  STO T
        PXD 0,1
        ARS 18
        SUB =1152
        PAX 0,2         how far below 1 the scale is
        PXD 0,0
        TXH SQUAR1,2,35
        PXD 0,2
        ARS 18
        STA *+2
        CLA T
        ARS **
SQUAR1  STO T
        LDQ T
        MPY T
        STO Z
        TRA 1,4

* Rounds a positive working number to floating point, gives it the sign of SIGN, and returns from the function.
PACK    TSX NORM,4
        TZE PACK1
        LRS 8
        RND
        CAS =O1000000000
        NOP
        TRA PACK2       rounding carried out of the fraction
PACK3   TXH HUGE,1,1279
        TXL TINY,1,1023
        STO T
        TXI *+1,1,-1024
        PXD 0,1
        ALS 9
        ORA T
PACK1   LDQ SIGN
        LLS 0
LEAVE   LXD SAVE1,1
        LXD SAVE2,2
RETURN  LXD LINK,4
        TRA 1,4
PACK2   ARS 1
        TXI PACK3,1,1
HUGE    CLA =O377777777777
        TRA PACK1
TINY    PXD 0,0
        TRA LEAVE

LINK    PZE
SAVE1   PZE
SAVE2   PZE
INNER   PZE 0           the link of a routine that calls another
SIGN    PZE
X       PZE
Y       PZE
Z       PZE
T       PZE
U       PZE
V       PZE
`;
