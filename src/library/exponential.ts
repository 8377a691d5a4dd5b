/**
 * EXPF in 704 assembly, with the subroutine TWO, which `**` and TANHF also use. shared.ts has the shared subroutines
 * and the conventions. `Bn` means that the binary point is after bit n, and a working number is a fraction in
 * the accumulator with its scale in index register 1.
 */
import { coefficientTable, cubicTables, evaluateCubic, fitPolynomial } from './polynomials.js';

export function exponentialTables(): string {
  // One cubic approximates 2^x over each 16th of the range 0 to 1. The factor of 2^33 puts it at B2. EXPF drops the
  // result's low seven bits, so adding 64 makes that round.
  const cubics = Array.from({ length: 16 }, (_, segment) =>
    fitPolynomial((position) => 2 ** (33 + (segment + position) / 16) + 64, 4),
  );
  return [cubicTables('TWOS', cubics), coefficientTable('EXPS', fitPolynomial(Math.exp, 10, -Math.LN2, Math.LN2))].join(
    '\n',
  );
}

export const EXPONENTIAL = `
* Computes 2**(X*W), where X is floating point and W is a working number whose sign is in Y.
* The result is a working number. The whole part of X*W gives its scale, and the series EXPS does the fraction.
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
* Index register 1 has the whole part, and the MQ has the fraction F. 2**F is exp(F ln 2).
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

* Computes exp x as 2**(x/ln 2). The whole part of x/ln 2 becomes the result's exponent. The fraction's first
* four bits select a cubic from the tables TWOS, and its other bits are the cubic's variable.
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
* The power is negative. Take one from its whole part, and complement its fraction so that the fraction is positive.
        SUB =1
        STO T
        CLA =O377777777777
        ADD Z           the rest counts upward
        STO Z
        LDQ Z
        CLA T
* The AC counts 16ths. Adding 129 to the whole part makes it the result's characteristic, which waits in T.
EXPF1   ADD =${129 * 16}
        STO T
        ANA =15
        PAX 0,4
        CLA T
        ARS 4
        ALS 27
        STO T
        ${evaluateCubic('TWOS')}
        ADD TWOS0,4
        ARS 7
        TXL EXPF2,4,14
        CAS =O777777777
        CLA =O1400000000 rounding carried out of the fraction
        NOP
EXPF2   ADD T
        LXD LINK,4
        TRA 1,4
* The argument's magnitude is 64 or more. Take the general path, which checks the result's range.
EXPF3   SXD SAVE1,1     from 64 on, the result may be out of range
        SXD SAVE2,2
        STZ Y
        STZ SIGN
        CLA =${Math.LOG2E}B1
        LXA =1153,1
        TSX TWO,4
        TRA PACK
`;
