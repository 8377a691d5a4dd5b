/** The exponential, and the power of 2 that other functions build on. See common.ts for the conventions. */
import { cubic, cubicTables, fit, series } from './polynomials.js';

export function exponentialTables(): string {
  // 2 to the power of each 16th, at B2, with half a unit for rounding.
  const sixteenths = Array.from({ length: 16 }, (_, number) => fit((part) => 2 ** (33 + (number + part) / 16) + 64, 4));
  return [cubicTables('TWOS', sixteenths), series('EXPS', fit(Math.exp, 10, -Math.LN2, Math.LN2))].join('\n');
}

export const EXPONENTIAL = `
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
`;
