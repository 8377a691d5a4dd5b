/**
 * SINF, COSF and ATANF, in 704 assembly, and the tables that they use. shared.ts has the shared subroutines and the
 * conventions. `Bn` means that the binary point is after bit n. In ATANF, index register 1 holds a number's scale,
 * which is its binary exponent plus 1152.
 */
import {
  coefficientTable,
  cubicTables,
  evaluateCubic,
  fitOddFunction,
  fitPolynomial,
  octalTable,
} from './polynomials.js';
import { SAVE_REGISTERS } from './shared.js';

/**
 * Approximates the cosine over one segment, which is a 32nd of a quarter turn. The result is a floating point word,
 * `base`, plus a cubic. The cubic's constant term is scaled by 2^31, and its other terms by 2^39. The base and the
 * cubic are both positive, so their sum is the same under either of the emulator's rules for floating point addition.
 */
function fitCosineSegment(segment: number): { base: number; cubic: number[] } {
  const cosine = (position: number): number => Math.cos(((segment + position) * Math.PI) / 64);
  // The value of the last of the 27 bits in a floating point number's fraction.
  const lastPlace = (value: number): number => 2 ** (Math.floor(Math.log2(value)) - 26);
  // The final addition truncates, so adding half of the last place beforehand makes it round. The cubic falls, so
  // its products are negative, and truncating them raises it slightly. The 2^-31 makes up for that.
  const [constantTerm, ...otherTerms] = fitPolynomial(
    (position) => cosine(position) + lastPlace(cosine(1)) / 2 - 2 ** -31,
    4,
  );
  // The base is a little below the segment's lowest value, so that the cubic stays positive.
  const baseFraction = Math.floor(cosine(1) / lastPlace(constantTerm)) - 4;
  return {
    // A word whose last place is 2^n has the characteristic n + 128 + 27.
    base: (Math.log2(lastPlace(constantTerm)) + 155) * 2 ** 27 + baseFraction,
    // The constant term carries the characteristic 124 (last place 2^-31), so adding it makes a floating point word.
    cubic: [
      124 * 2 ** 27 + (constantTerm - baseFraction * lastPlace(constantTerm)) * 2 ** 31,
      ...otherTerms.map((each) => each * 2 ** 39),
    ],
  };
}

export function angleTables(): string {
  // The last of the 32 segments, where the cosine nears zero, is left to the series SINES.
  const segments = Array.from({ length: 31 }, (_, segment) => fitCosineSegment(segment));
  return [
    octalTable(
      'FLOORS',
      segments.map(({ base }) => base),
    ),
    cubicTables(
      'FALL',
      segments.map(({ cubic }) => cubic),
    ),
    coefficientTable(
      'SINES',
      fitOddFunction((quarters) => Math.sin((quarters * Math.PI) / 2), 3, 1 / 30),
    ),
    coefficientTable('ATANS', fitOddFunction(Math.atan, 6, 0.31)),
  ].join('\n');
}

export const ANGLES = `
* The angle's magnitude is converted to quarter turns at B2, so that whole turns overflow and are dropped.
* V holds extra quarter turns to add: one for a cosine, since cos x = sin(x + pi/2), and two for the sine of
* a negative angle, since sin(-x) = sin(x + pi). The sine of an angle below 1/16 comes from a short series instead.
COSF    SXD LINK,4
        STO X
        SSP
        LDQ =1B2        add one quarter turn
        TRA SIN1
SINF    SXD LINK,4
        STO X
        LDQ =0
        TPL *+3
        LDQ =2B2        a negative angle adds two quarter turns
        SSP
        CAS =.0625
        TRA SIN1
        TRA SIN1
        SUB =.0001      a small angle, in floating point
        TMI SIN3
        LDQ X
        FMP X
        STO Z
        LDQ =.008332
        FMP Z
        FSB =.16666667
        LRS 35
        FMP Z
        LRS 35
        FMP X
        FAD X
        TRA 1,4
SIN3    CLA X
        TRA 1,4
* SIN1 comes here for a large angle. From 2**27 up, the angle's last bit is worth 2 radians, so SINBIG returns zero.
SIN4    TXH SINBIG,4,155
        STQ T           from 16 radians on, 2/pi needs its second word
        MPY TWOPI+1
        ARS 165,4
        ADD V
        STO V
        LDQ T
        TRA SIN2

* Convert to quarter turns, and find the distance to the nearest peak or trough of the sine.
* The result's magnitude is the cosine of that distance: a base from the table FLOORS, plus a cubic from FALL.
SIN1    STQ V
        LDQ =0
        LRS 27
        PAX 0,4         the characteristic
        TXH SIN4,4,132
SIN2    MPY TWOPI
        LRS 165,4
        STQ U
        CAL U
        ACL V
        SLW U           bit 1 is the sine's sign
        ANA =O177777777777
        SUB =1B2
        SSP             the distance to the nearest peak
        LRS 28
        PAX 0,4         in 32nds, and the rest in the MQ
        TXH SIN5,4,30
        STQ Z
        ${evaluateCubic('FALL')}
        ARS 8
        ADD FALL0,4     which also makes it floating
        FAD FLOORS,4
        LDQ U
        RQL 1
        LLS 0
        LXD LINK,4
        TRA 1,4
SINBIG  PXD 0,0
        TRA RETURN

* The result is near zero. To keep all its digits, convert the angle again, to 70 bits, and use the series SINES.
SIN5    SXD SAVE1,1
        SXD SAVE2,2
* Set SIGN to the sign that the sine has just after the nearest zero. It is flipped below if the angle is before it.
        CAL U
        ACL =.5B2
        SLW U
        LDQ U
        RQL 1
        STQ SIGN        as it is just after the nearest zero
        CLA X
        TSX UNPACK,4
        STO X
        LDQ X
        MPY TWOPI+1
        STO T
        LDQ X
        MPY TWOPI
        STO U
        STQ V
        CAL V
        ACL T
        STO V
        ARS 35
        ADD U
        LDQ V
        LRS 1187,1
        STQ U
        CLA V
        LDQ =0
        LRS 1187,1
        STQ V           U and V hold the fraction of a quarter
        LDQ U
        RQL 1
        TQP SIN6
        CLS SIGN        it is just before the zero
        STO SIGN
        CLA =O377777777777
        SUB U
        STO U
        CLA =O377777777777
        SUB V
        STO V
SIN6    CLA U
        LDQ V
        LXA =1152,1
        TSX NORM,4
        STO U
        TSX SQUARE,4
        TSX POLY,4
        PZE SINES+1,0,3
        LRS 35
        MPY U
        TXI PACK,1,1

* This is 2/pi, to 70 bits.
TWOPI   OCT 242763015562,162101245177

* Below 1/4, use the series ATANS directly. Above 1, use atan x = pi/2 - atan(1/x).
* Between 1/4 and 1, use atan x = atan 0.6 + atan((x - 0.6)/(1 + 0.6x)). Y holds the angles to add to the series.
ATANF   ${SAVE_REGISTERS}
        STO SIGN
        TSX UNPACK,4
        TXH ATAN1,1,1150
        STO U
        TSX SQUARE,4
        TSX POLY,4
        PZE ATANS+1,0,6
        LRS 35
        MPY U
        TXI PACK,1,1
ATAN1   STO U
        STZ Y
        TXH ATAN2,1,1152
        TXH ATAN3,1,1151
        ARS 1
        TRA ATAN3
* The argument is above 1. Y starts at -pi/2, so the final sum is negative, and its magnitude is the answer.
ATAN2   CLS =${Math.PI / 2}B1
        STO Y           so that the sum is minus the answer
        PXD 0,0
        TXH ATAN3,1,1187
        PXD 0,1
        ARS 18
        SUB =1153
        STA *+2
        CLA =O177777777777
        LRS **
        DVP U
        STQ U
        CLA U
ATAN3   STO U           a tangent below 1, at B0
        SUB =.25B0
        TMI ATAN4
        CLA Y
        ADD =${Math.atan(0.6)}B1
        STO Y
        LDQ U
        MPY =.6B1
        ADD =1B1
        STO V
        CLA U
        SUB =.6B0
        LRS 36
        LLS 35
        DVP V
        STQ U
ATAN4   LDQ U
        MPY U
        STO Z
        TSX POLY,4
        PZE ATANS+1,0,6
        LRS 35
        MPY U
        ADD Y
        SSP
        LXA =1153,1
        TRA PACK
`;
