/** The instructions for one operation on values that have been worked out, and the moves between AC, MQ and core. */
import type { Mode } from '../../machine/word.js';
import type { InLine } from '../intrinsics.js';
import type { Operator } from '../syntax.js';
import type { Variable } from '../tree.js';
import type { Access, Addressing, Held } from './addressing.js';
import { byConstant } from './by-constants.js';
import { absolute, at, type Emitter } from './emitter.js';

/** A floating point zero whose characteristic puts the binary point at the end of the word. */
const WHOLE_NUMBER = 0o233000000000;

const inCore = (held: Held): held is Access => typeof held !== 'string';

export class Arithmetic {
  constructor(
    readonly code: Emitter,
    private readonly addressing: Addressing,
  ) {}

  toCore(held: Held): Access {
    if (inCore(held)) return held;
    const operand = this.code.temporary();
    this.code.emit(held === 'AC' ? 'STO' : 'STQ', operand);
    return { operand };
  }

  /** The 704 has no move between AC and MQ, so that goes by way of core. A long shift would really take longer. */
  toAc(held: Held): 'AC' {
    if (held === 'AC') return held;
    const { code, addressing } = this;
    const access = this.toCore(held);
    const variable = access.place?.variable;
    if (variable && variable === code.inAccumulator?.variable) {
      const extent = [code.inAccumulator.since, code.spot()] as const;
      const terms = [{ variable: addressing.named(variable), factor: 1 }];
      code.keepings.push({ range: extent, safepoints: extent, cachedValues: [{ into: 'AC', terms }], bounds: [] });
    } else if (variable && variable === addressing.stepping?.index) {
      code.mark({ kind: 'fetch', variable: addressing.named(variable) });
      code.emit('PXD', absolute(0), { tag: 1, comment: variable.name });
    } else addressing.use('CLA', access);
    return 'AC';
  }

  /** Notes that the AC has just been stored in a variable. */
  storedIn(variable: Variable): void {
    // Not fixed point: the AC has two more bits than the word it was stored in.
    if (variable.mode === 'floating' && variable.home !== 'dummy' && variable.dimensions.length === 0) {
      this.code.inAccumulator = { variable, since: this.code.spot() };
    }
  }

  toMq(held: Held): void {
    if (held !== 'MQ') this.addressing.use('LDQ', this.toCore(held));
  }

  negate(held: Held): Held {
    if (held === 'AC') this.code.emit('CHS');
    else this.addressing.use('CLS', this.toCore(held));
    return 'AC';
  }

  /** At most one of the operands may be in a register. */
  operate(operator: Operator, mode: Mode, left: Held, right: Held): Held {
    const short = byConstant(this, operator, mode, left, right);
    if (short) return short;
    const commutes = (operator === '+' || operator === '*') && !inCore(right);
    const [first, second] = commutes ? [right, this.toCore(left)] : [left, this.toCore(right)];
    const floating = mode === 'floating';
    if (operator === '+' || operator === '-') {
      this.toAc(first);
      this.guarded(operator === '+' ? (floating ? 'FAD' : 'ADD') : floating ? 'FSB' : 'SUB', second);
      return 'AC';
    }
    if (operator === '*') {
      this.toMq(first);
      if (floating) this.guarded('FMP', second);
      else {
        this.addressing.use('MPY', second);
        this.guarded('ALS', { operand: absolute(17) });
      }
      return 'AC';
    }
    if (floating) {
      this.toAc(first);
      this.guarded('FDP', second);
    } else {
      this.divideFixed(first, second);
      this.code.emit('CLM');
      // After a divide check the MQ still has the dividend, which must not overflow the AC.
      this.code.emit('LLS', absolute(second.constant ? 53 : 18));
      if (second.constant) return 'AC';
    }
    return 'MQ';
  }

  convert(held: Held, from: Mode, to: Mode): Held {
    if (from === to) return held;
    const { code } = this;
    const point = code.bits(WHOLE_NUMBER);
    this.toAc(held);
    if (to === 'floating') {
      code.emit('ARS', absolute(18), { comment: 'to floating point' });
      code.emit('ORA', point);
      code.emit('FAD', point);
    } else {
      code.mark({ kind: 'fix' });
      code.emit('UFA', point, { comment: 'to fixed point' });
      code.emit('LRS', absolute(0));
      code.emit('ANA', code.bits(0o377777));
      code.emit('LLS', absolute(0));
      code.emit('ALS', absolute(18));
    }
    return 'AC';
  }

  /** A function compiled in line. Only the first argument may be in a register, and not that of a remainder. */
  inLine(how: InLine, mode: Mode, [first, ...others]: readonly Held[]): Held {
    const { code, addressing } = this;
    const rest = others.map((each) => this.toCore(each));
    switch (how) {
      case 'same':
        return first;
      case 'magnitude':
        this.toAc(first);
        code.emit('SSP');
        break;
      case 'truncate':
        this.toAc(first);
        code.emit('UFA', code.bits(WHOLE_NUMBER));
        code.emit('FAD', code.bits(WHOLE_NUMBER));
        break;
      case 'remainder':
        if (byConstant(this, how, mode, first, rest[0])) break;
        if (mode === 'fixed') this.divideFixed(first, rest[0]);
        else {
          const whole = this.inLine('truncate', mode, [this.operate('/', mode, first, rest[0])]);
          this.operate('-', mode, first, this.operate('*', mode, whole, rest[0]));
        }
        break;
      case 'sign':
        this.toAc(first);
        addressing.use('LDQ', rest[0]);
        code.emit('LLS', absolute(0));
        break;
      case 'difference':
        this.operate('-', mode, first, rest[0]);
        code.emit('TPL', at('*', 2));
        code.emit('PXD', absolute(0));
        break;
      case 'largest':
        this.toAc(first);
        for (const each of rest) {
          addressing.use('LDQ', each);
          code.emit('TLQ', at('*', 2));
          addressing.use('CLA', each);
        }
        break;
      case 'smallest':
        this.toAc(first);
        for (const each of rest) {
          addressing.use('CAS', each);
          addressing.use('CLA', each);
          code.emit('NOP');
        }
    }
    return 'AC';
  }

  /** Leaves the remainder in the AC, and the quotient at the right-hand end of the MQ. */
  private divideFixed(dividend: Held, divisor: Access): void {
    const { code } = this;
    if (dividend === 'AC') {
      code.emit('LRS', absolute(35), { comment: 'to the MQ' });
      code.emit('CLM');
    } else {
      this.toMq(dividend);
      code.emit('PXD', absolute(0));
      code.emit('LLS', absolute(0));
    }
    this.guarded('DVP', divisor);
  }

  guarded(operation: string, access: Access, comment?: string): void {
    this.addressing.loadIndex(access);
    this.code.mark({ kind: 'arithmetic' });
    this.addressing.use(operation, access, { comment });
  }
}
