/**
 * TANHF, the hyperbolic tangent, in 704 assembly. shared.ts has the shared subroutines and the conventions. `Bn`
 * means that the binary point is after bit n. Index register 1 holds a number's scale: its binary exponent plus 1152.
 */
import { coefficientTable, fitOddFunction, fitPolynomial } from './polynomials.js';
import { SAVE_REGISTERS } from './shared.js';

export function hyperbolicTables(): string {
  const cosh = fitPolynomial((square) => Math.cosh(Math.sqrt(square)), 6);
  return [coefficientTable('COSHS', cosh), coefficientTable('SINHS', fitOddFunction(Math.sinh, 5, 1))].join('\n');
}

export const HYPERBOLIC = `
* Below 1, divide the series for sinh by the series for cosh. From 1 up, use (1 - E)/(1 + E), where E is exp(-2x).
TANHF   ${SAVE_REGISTERS}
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
* The magnitude is 1 or more. The subroutine TWO computes E as 2**(-|x| * 2 log2 e). An E below 2**-35 is taken as zero.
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
`;
