/** Sine, cosine and arctangent. See common.ts for the conventions. */
import { SAVE } from './common.js';
import { cubic, cubicTables, fit, oddFit, series, table } from './polynomials.js';

/**
 * The cosine over one 32nd of a quarter turn, as a floating point number plus a cubic that is scaled by 2^39. Both are
 * positive, so their sum is the same under either rule of addition.
 */
function piece(number: number): { floor: number; fall: number[] } {
  const cosine = (part: number): number => Math.cos(((number + part) * Math.PI) / 64);
  const unit = (value: number): number => 2 ** (Math.floor(Math.log2(value)) - 26);
  // The last addition truncates, and so rounds if half a unit is added first. Truncating the cubic adds a little.
  const [start, ...rest] = fit((part) => cosine(part) + unit(cosine(1)) / 2 - 2 ** -31, 4);
  const units = Math.floor(cosine(1) / unit(start)) - 4;
  return {
    floor: (Math.log2(unit(start)) + 155) * 2 ** 27 + units,
    fall: [124 * 2 ** 27 + (start - units * unit(start)) * 2 ** 31, ...rest.map((each) => each * 2 ** 39)],
  };
}

export function angleTables(): string {
  const pieces = Array.from({ length: 31 }, (_, number) => piece(number));
  return [
    table(
      'FLOORS',
      pieces.map(({ floor }) => floor),
    ),
    cubicTables(
      'FALL',
      pieces.map(({ fall }) => fall),
    ),
    series(
      'SINES',
      oddFit((quarters) => Math.sin((quarters * Math.PI) / 2), 3, 1 / 30),
    ),
    series('ATANS', oddFit(Math.atan, 6, 0.31)),
  ].join('\n');
}

export const ANGLES = `
* The angle is measured in quarter turns, at B2, so that whole turns fall away. V has those that are to be added.
COSF    SXD LINK,4
        STO X
        SSP
        LDQ =1B2        the cosine is the sine of one more
        TRA SIN1
SINF    SXD LINK,4
        STO X
        LDQ =0
        TPL *+3
        LDQ =2B2        and a negative angle's is that of two more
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
SIN4    TXH SINBIG,4,155
        STQ T           from 16 radians on, 2/pi needs its second word
        MPY TWOPI+1
        ARS 165,4
        ADD V
        STO V
        LDQ T
        TRA SIN2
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
        SSP             the way to the nearest peak
        LRS 28
        PAX 0,4         in 32nds, and the rest in the MQ
        TXH SIN5,4,30
        STQ Z
        ${cubic('FALL')}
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

* A result near zero keeps all its digits only if the angle is measured again, to 70 bits.
SIN5    SXD SAVE1,1
        SXD SAVE2,2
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
TWOPI   OCT 242763015562,162101245177

* Below 1/4, the series. Above 1, a right angle less the arctangent of 1/X. Between 1/4 and 1, turn back by atan 0.6.
ATANF   ${SAVE}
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
