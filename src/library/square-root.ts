/**
 * SQRTF, the square root, in 704 assembly. shared.ts has the conventions. A floating point word's characteristic is its
 * binary exponent plus 128.
 */

/** Leaves (X/Y + Y)/2 in the accumulator. The SUB halves the sum, by taking one from its characteristic. */
const NEWTON_STEP = `CLA X
        FDP Y
        STQ T
        CLA T
        FAD Y
        SUB =O001000000000`;

export const SQUARE_ROOT = `
* Scale the argument to between 1/2 and 2. Shifting its word right by one bit halves the characteristic, which
* gives a first guess within 6 per cent. Three Newton steps refine that, and then the scaling is undone.
* V is the argument, X the scaled argument, and Y the guess. The runtime warns of a negative argument at SQRTN.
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
        ${NEWTON_STEP}
        STO Y
        ${NEWTON_STEP}
        STO Y
        ${NEWTON_STEP}
        STO Y
* Undo the scaling, by adding half of the exponent that was taken out.
        CLA V
        ANA =O376000000000
        ARS 1           half of the even part of the characteristic
        SUB =O100000000000
        ADD Y
        TRA 1,4
`;
