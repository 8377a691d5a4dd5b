/**
 * Emits the instructions for one arithmetic operation, and for moving values between core and the 704's two arithmetic
 * registers: the accumulator (AC) and the multiplier-quotient register (MQ). An operation is told where its operands
 * are, and returns where it left the result. A fixed point number lies in the left half of its word.
 *
 * The instructions used most here are below. machine/instructions.ts describes them all.
 *
 *   CLA, STO   load and store the AC          ALS, ARS   shift the AC left or right
 *   LDQ, STQ   load and store the MQ          LLS, LRS   shift the AC and MQ together; by 0, copy only the sign
 *   PXD        with no tag, clear the AC      CLM        clear the AC but keep its sign
 *
 * The operand `at('*', 2)` is the instruction's own address plus 2, so a jump to it skips one instruction.
 */
import type { Mode } from '../../machine/word.js';
import type { InlineOperation } from '../intrinsics.js';
import type { Operator } from '../syntax.js';
import type { Variable } from '../tree.js';
import type { Access, Addressing, ValueLocation } from './addressing.js';
import { absolute, at, type Emitter } from './emitter.js';
import { tryConstantShortcut } from './strength-reduction.js';

/**
 * A floating point zero whose exponent puts the binary point at the right-hand end of the word. Adding it to a number
 * without normalising (UFA) shifts the fraction out, and leaves the integer part in the low bits.
 */
const INTEGER_EXPONENT = 0o233000000000;

const isInCore = (location: ValueLocation): location is Access => typeof location !== 'string';

export class Arithmetic {
  constructor(
    readonly code: Emitter,
    private readonly addressing: Addressing,
  ) {}

  /** Stores a value in a temporary, unless it is already in core. */
  toCore(location: ValueLocation): Access {
    if (isInCore(location)) return location;
    const operand = this.code.temporary();
    this.code.emit(location === 'AC' ? 'STO' : 'STQ', operand);
    return { operand };
  }

  /**
   * Loads a value into the AC, unless it is known to be there. The 704 has no move from the MQ to the AC, so that goes
   * through core. A long shift could do it, but would be slower on a real 704.
   */
  toAc(location: ValueLocation): 'AC' {
    if (location === 'AC') return location;
    const { code, addressing } = this;
    const access = this.toCore(location);
    const variable = access.lvalue?.variable;
    if (variable && variable === code.inAccumulator?.variable) {
      // No load is needed. But the user could change the variable during a halt between the store and here, so record
      // that the AC holds a copy, which the runtime must then reload.
      const range = [code.inAccumulator.since, code.defineHiddenLabel()] as const;
      const terms = [{ variable: addressing.namedAddressOf(variable), factor: 1 }];
      code.liveRanges.push({ range, safepoints: range, cachedValues: [{ into: 'AC', terms }], bounds: [] });
    } else if (variable && variable === addressing.tightLoop?.index) {
      // The innermost DO keeps this variable in index register 1, which PXD copies to the AC. The annotation tells the
      // runtime that the variable is read here.
      code.annotate({ kind: 'fetch', variable: addressing.namedAddressOf(variable) });
      code.emit('PXD', absolute(0), { tag: 1, comment: variable.name });
    } else addressing.emit('CLA', access);
    return 'AC';
  }

  /** Records that the AC has just been stored in a variable, so that a load of that variable can be skipped. */
  noteStore(variable: Variable): void {
    // Only a floating scalar with a word of its own is tracked. In fixed point the AC has two overflow bits that the
    // stored word lacks, and for an array the variable does not say which element was stored.
    if (variable.mode === 'floating' && variable.home !== 'dummy' && variable.dimensions.length === 0) {
      this.code.inAccumulator = { variable, since: this.code.defineHiddenLabel() };
    }
  }

  toMq(location: ValueLocation): void {
    if (location !== 'MQ') this.addressing.emit('LDQ', this.toCore(location));
  }

  negate(location: ValueLocation): ValueLocation {
    if (location === 'AC') this.code.emit('CHS');
    else this.addressing.emit('CLS', this.toCore(location));
    return 'AC';
  }

  /** Emits `left operator right`. At most one of the operands may be in a register. */
  operate(operator: Operator, mode: Mode, left: ValueLocation, right: ValueLocation): ValueLocation {
    const shortcut = tryConstantShortcut(this, operator, mode, left, right);
    if (shortcut) return shortcut;
    const shouldSwap = (operator === '+' || operator === '*') && !isInCore(right);
    const [first, second] = shouldSwap ? [right, this.toCore(left)] : [left, this.toCore(right)];
    const floating = mode === 'floating';
    if (operator === '+' || operator === '-') {
      this.toAc(first);
      this.emitGuarded(operator === '+' ? (floating ? 'FAD' : 'ADD') : floating ? 'FSB' : 'SUB', second);
      return 'AC';
    }
    if (operator === '*') {
      this.toMq(first);
      if (floating) this.emitGuarded('FMP', second);
      else {
        this.addressing.emit('MPY', second);
        // MPY leaves the product 1 bit up in the AC, and a fixed point number belongs 18 bits up.
        this.emitGuarded('ALS', { operand: absolute(17) });
      }
      return 'AC';
    }
    if (floating) {
      this.toAc(first);
      this.emitGuarded('FDP', second);
    } else {
      this.divideFixed(first, second);
      this.code.emit('CLM');
      // A shift of 18 lines the quotient up in the MQ, and 53 moves it on into the AC. The longer shift is safe only
      // for a constant divisor: after a division by zero the MQ still holds the dividend, which would overflow the AC.
      this.code.emit('LLS', absolute(second.constant ? 53 : 18));
      if (second.constant) return 'AC';
    }
    return 'MQ';
  }

  /** Converts a value between fixed and floating point. */
  convert(location: ValueLocation, from: Mode, to: Mode): ValueLocation {
    if (from === to) return location;
    const { code } = this;
    const exponent = code.octalLiteral(INTEGER_EXPONENT);
    this.toAc(location);
    if (to === 'floating') {
      // Move the integer to the low bits, give it an exponent, and add zero to normalise it.
      code.emit('ARS', absolute(18), { comment: 'to floating point' });
      code.emit('ORA', exponent);
      code.emit('FAD', exponent);
    } else {
      // Ask the runtime to check that the number fits in fixed point.
      code.annotate({ kind: 'fix' });
      code.emit('UFA', exponent, { comment: 'to fixed point' });
      // Keep the low 17 bits. ANA clears the sign, so the sign is saved in the MQ around it.
      code.emit('LRS', absolute(0));
      code.emit('ANA', code.octalLiteral(0o377777));
      code.emit('LLS', absolute(0));
      code.emit('ALS', absolute(18));
    }
    return 'AC';
  }

  /**
   * Emits an intrinsic function, such as ABSF, without a call. The first argument may be in a register, but the others
   * must be in core. MODF, the floating remainder, reads its first argument twice, so that must be in core too.
   */
  emitInline(operation: InlineOperation, mode: Mode, [first, ...others]: readonly ValueLocation[]): ValueLocation {
    const { code, addressing } = this;
    const rest = others.map((each) => this.toCore(each));
    switch (operation) {
      case 'same':
        return first;
      case 'magnitude':
        this.toAc(first);
        code.emit('SSP');
        break;
      case 'truncate':
        this.toAc(first);
        code.emit('UFA', code.octalLiteral(INTEGER_EXPONENT));
        code.emit('FAD', code.octalLiteral(INTEGER_EXPONENT));
        break;
      case 'remainder':
        if (tryConstantShortcut(this, operation, mode, first, rest[0])) break;
        if (mode === 'fixed') this.divideFixed(first, rest[0]);
        else {
          const whole = this.emitInline('truncate', mode, [this.operate('/', mode, first, rest[0])]);
          this.operate('-', mode, first, this.operate('*', mode, whole, rest[0]));
        }
        break;
      case 'sign':
        // SIGNF: give the first argument the sign of the second.
        this.toAc(first);
        addressing.emit('LDQ', rest[0]);
        code.emit('LLS', absolute(0));
        break;
      case 'difference':
        // DIMF: subtract, and then clear the AC unless the result is plus.
        this.operate('-', mode, first, rest[0]);
        code.emit('TPL', at('*', 2));
        code.emit('PXD', absolute(0));
        break;
      case 'largest':
        this.toAc(first);
        for (const each of rest) {
          addressing.emit('LDQ', each);
          // Skip the load if this argument is less than the AC.
          code.emit('TLQ', at('*', 2));
          addressing.emit('CLA', each);
        }
        break;
      case 'smallest':
        this.toAc(first);
        for (const each of rest) {
          // CAS skips no instruction if the AC is greater, one if it is equal, and two if it is less.
          addressing.emit('CAS', each);
          addressing.emit('CLA', each);
          code.emit('NOP');
        }
    }
    return 'AC';
  }

  /** Divides in fixed point. Leaves the remainder in the AC, and the quotient at the right-hand end of the MQ. */
  private divideFixed(dividend: ValueLocation, divisor: Access): void {
    const { code } = this;
    // DVP divides the AC and MQ as one long number. So put the dividend in the MQ, with a zero of its sign in the AC.
    if (dividend === 'AC') {
      code.emit('LRS', absolute(35), { comment: 'to the MQ' });
      code.emit('CLM');
    } else {
      this.toMq(dividend);
      code.emit('PXD', absolute(0));
      code.emit('LLS', absolute(0));
    }
    this.emitGuarded('DVP', divisor);
  }

  /** Emits an instruction and asks the runtime to check it for overflow, underflow and division by zero. */
  emitGuarded(operation: string, access: Access, comment?: string): void {
    this.addressing.loadIndex(access);
    this.code.annotate({ kind: 'arithmetic' });
    this.addressing.emit(operation, access, { comment });
  }
}
