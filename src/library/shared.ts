/**
 * The subroutines and variables that the library's mathematical functions share, in 704 assembly. This comment also
 * sets out the conventions for all those functions.
 *
 * Calling. A function is called by `TSX name,4`, with its first argument in the accumulator (AC) and any second in the
 * multiplier-quotient register (MQ). It returns its result in the AC, preserves the index registers, and turns on no
 * indicator unless the result is out of range.
 *
 * Accuracy. The 704's floating point truncates, and a dozen such operations would spoil the last three bits of a
 * result. So the functions work in 35-bit fixed point, and round once at the end. The commonest functions have a fast
 * path for ordinary arguments, which uses a table of cubic polynomials. Other arguments take the general path.
 *
 * Working numbers. The general path holds a value as a "working number": a fraction in the AC, continued in the MQ, and
 * a scale in index register 1. The scale is the binary exponent plus 1152. That is the floating point characteristic
 * (the exponent plus 128), with 1024 added to keep it positive.
 *
 * Notation. `Bn` means that the binary point is after bit n. So a number at B0 is below 1, and one at B1 is below 2.
 *
 * Idioms.
 *   PXD 0,0       clears the AC
 *   TXI *+1,1,n   adds n to index register 1
 *   LLS 0         gives the AC the MQ's sign, and LRS 0 does the reverse
 *   CAS X         skips no instruction if the AC is above X, one if it equals X, and two if it is below
 *   **            stands for an address that an STA fills in as the program runs
 *
 * A remark on the same line as an instruction is shown to users by `%listing`. A line that starts with `*` is not.
 */

/** Saves the index registers. A function must do this if it ends at PACK or LEAVE, which restore them. */
export const SAVE_REGISTERS = `SXD LINK,4
        SXD SAVE1,1
        SXD SAVE2,2`;

export const SHARED_ROUTINES = `
* Converts the floating point number in the AC to a working number, and drops its sign.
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

* Normalises a working number: shifts its magnitude left until bit 1 is set. Zero is left unchanged.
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

* Evaluates a polynomial in Z by Horner's rule. Z is at B0, and the result is left in the AC at B1.
* The word after the call is PZE TABLE+1,0,N, where TABLE labels the constant term of N coefficients.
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
* Scales from 1024 to 1279 fit in a characteristic. A result above those ends at HUGE, and one below at TINY.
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

* LINK holds the caller's index register 4, which gives the return address. INNER does the same for LOG2 and TWO.
* SAVE1 and SAVE2 hold the other index registers, and SIGN has the result's sign. The rest are scratch words.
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
