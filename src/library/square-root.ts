/** The square root. See common.ts for the conventions. */

const NEWTON = `CLA X
        FDP Y
        STQ T
        CLA T
        FAD Y
        SUB =O001000000000`;

export const SQUARE_ROOT = `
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
`;
