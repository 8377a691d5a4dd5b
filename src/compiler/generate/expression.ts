/**
 * Generates code for expressions and calls. The 704 computes in two registers, the accumulator (AC) and the
 * multiplier-quotient register (MQ). A call is `TSX entry,4`, which leaves the return address in index register 4.
 * There are two calling conventions:
 *
 * - A function whose name ends in F takes values: the first in the AC, the second in the MQ, and the rest at the top of
 *   core. It returns to the word after the call.
 * - A SUBROUTINE or FUNCTION takes addresses, one in each word after the call. It returns to the word after those.
 */
import type { Operand } from '../../assembler/assemble.js';
import { THIRD_ARGUMENT } from '../../library/library.js';
import { fixedValue, valueOf, type Mode } from '../../machine/word.js';
import type { Call } from '../environment.js';
import { isFunctionName } from '../intrinsics.js';
import type { ControlValue } from '../module.js';
import type { Chain, Name } from '../syntax.js';
import { isText, operandsOf, type LValue, type TypedExpression, type Variable } from '../tree.js';
import { Addressing, type Access, type ValueLocation } from './addressing.js';
import { Arithmetic } from './arithmetic.js';
import { Emitter, absolute, at } from './emitter.js';

export const libraryEntry = (symbol: string): Operand => ({ symbol, external: 'library', offset: 0 });

/** Whether a value is already in core, so that evaluating it emits no instructions. */
export const needsNoCode = (value: TypedExpression): boolean =>
  value.kind === 'lvalue' || value.kind === 'constant' || (value.kind === 'group' && needsNoCode(value.operand));

/** Whether an expression calls one of the program's own procedures. Only then can the order of evaluation matter. */
const callsUserCode = (value: TypedExpression): boolean =>
  value.kind === 'call' || operandsOf(value).some(callsUserCode);

/** Returns the exponent if it is the constant 2 or 3. Those powers are multiplied out inline. */
function inlineExponent(exponent: TypedExpression): number | undefined {
  const times = exponent.kind === 'constant' ? valueOf(exponent.word, exponent.mode) : 0;
  return times === 2 || times === 3 ? times : undefined;
}

/** Whether this node itself, ignoring its operands, compiles to a call and so overwrites index register 4. */
export const emitsCall = (value: TypedExpression): boolean =>
  value.kind === 'call' ||
  (value.kind === 'intrinsic' && !value.function.inline) ||
  (value.kind === 'power' && !inlineExponent(value.exponent));

interface Callee extends Name {
  /** The dummy that stands for the callee, if the callee was passed in as an argument. */
  readonly through?: LValue;
  readonly arguments: readonly TypedExpression[];
}

/** Holds the state of code generation for one module, and generates its expressions. */
export class ModuleGenerator {
  readonly code = new Emitter();
  readonly addressing = new Addressing(this.code);
  readonly arithmetic = new Arithmetic(this.code, this.addressing);
  /** The largest value that the index of each enclosing loop can take, where that is known. */
  readonly maxIndexValues = new Map<Variable, number>();

  /**
   * Emits the subscript code for a statement. `values` must list every subexpression of the statement. `free` lists the
   * index registers that subscripts may use, and `callArguments` is given if the statement is a CALL.
   */
  prepare(
    values: readonly TypedExpression[],
    free: readonly number[] = [4],
    callArguments?: readonly TypedExpression[],
  ): void {
    const calls = values.filter((value) => value.kind === 'call');
    const passed = [callArguments ?? [], ...calls.map((call) => (isFunctionName(call.name) ? [] : call.arguments))];
    this.addressing.prepare(
      values.filter((value) => value.kind === 'lvalue'),
      {
        scratch: 4,
        free: callArguments || values.some(emitsCall) ? [] : free,
        makesCalls: callArguments !== undefined || calls.length > 0,
        passed: new Set(passed.flat()),
      },
    );
  }

  /** Emits the code for an expression, and returns where the value is left. */
  evaluate(value: TypedExpression): ValueLocation {
    const { code, arithmetic } = this;
    switch (value.kind) {
      case 'constant':
        return {
          operand:
            value.mode === 'fixed' ? code.fixedLiteral(fixedValue(value.word)) : code.literal(value.text, value.word),
          constant: isText(value) ? undefined : valueOf(value.word, value.mode),
        };
      case 'text':
        return { operand: code.copyText(value.text, value.isAscending) };
      case 'routine':
        return { operand: { symbol: value.name, external: value.home, offset: 0 } };
      case 'boolean':
        this.evaluateLogical(value);
        return this.storeLogical();
      case 'lvalue':
        return this.addressing.access(value);
      case 'group':
        return this.evaluate(value.operand);
      case 'negate':
        return arithmetic.negate(this.evaluate(value.operand));
      case 'chain':
        return this.evaluateChain(value, value.mode);
      case 'power':
        return this.evaluatePower(value.base, value.exponent);
      case 'intrinsic': {
        const { inline, entry = '', argumentMode } = value.function;
        if (!inline) return this.callFunction(libraryEntry(entry), value.arguments);
        // If the order does not matter, put an argument that needs code first, where it can stay in a register.
        const isSymmetric = (inline === 'largest' || inline === 'smallest') && !callsUserCode(value);
        const args = isSymmetric
          ? value.arguments.toSorted((a, b) => Number(needsNoCode(a)) - Number(needsNoCode(b)))
          : value.arguments;
        const [first, ...others] = this.evaluateAll(args);
        const readsFirstTwice = inline === 'remainder' && argumentMode === 'floating';
        const result = arithmetic.emitInline(inline, argumentMode, [
          readsFirstTwice ? arithmetic.toCore(first) : first,
          ...others,
        ]);
        return arithmetic.convert(result, argumentMode, value.mode);
      }
      case 'call':
        if (!isFunctionName(value.name)) this.callSubprogram(value, 'formula');
        else if (value.isLocal) this.callFunction(at(value.name), value.arguments);
        else this.callFunction(() => this.emitCall(value, 'formula'), value.arguments, value.isLogical);
        return value.isLogical ? this.storeLogical() : 'AC';
    }
  }

  /**
   * Evaluates a chain such as `A - B*C + D`. Operands that are subtracted or divided by are computed first, so that the
   * running result can stay in a register.
   */
  evaluateChain({ first, rest }: Pick<Chain<TypedExpression>, 'first' | 'rest'>, mode: Mode): ValueLocation {
    const { arithmetic } = this;
    const canReorder = !callsUserCode(first) && !rest.some(({ operand }) => callsUserCode(operand));
    const precomputed = rest.map(({ operator, operand }) =>
      canReorder && (operator === '-' || operator === '/') ? this.evaluateToCore(operand) : undefined,
    );
    let left = this.evaluate(first);
    rest.forEach(({ operator, operand }, at) => {
      if (!precomputed[at] && !needsNoCode(operand)) left = arithmetic.toCore(left);
      left = arithmetic.operate(operator, mode, left, precomputed[at] ?? this.evaluate(operand));
    });
    return left;
  }

  /**
   * Evaluates a value as raw bits. The word goes in bits P and 1-35 of the AC, where P is an overflow bit that stands
   * in for the sign. After a NOT, the other overflow bit, Q, may be set too.
   */
  evaluateLogical(value: TypedExpression): void {
    const { code, addressing } = this;
    if (value.kind !== 'boolean') return addressing.emit('CAL', this.evaluateToCore(value));
    const [first, ...others] = value.arguments;
    this.evaluateLogical(first);
    if (value.operation === 'NOT') code.emit('COM');
    const operation = value.operation === 'AND' ? 'ANA' : 'ORA';
    for (const operand of others) {
      const saved = needsNoCode(operand) ? undefined : this.storeLogical();
      if (saved) this.evaluateLogical(operand);
      addressing.emit(operation, saved ?? this.evaluateToCore(operand));
    }
  }

  evaluateToCore(value: TypedExpression): Access {
    return this.arithmetic.toCore(this.evaluate(value));
  }

  /** Describes a control, such as a DO's limit, for a run-time guard. A control is a constant or a scalar. */
  controlValueOf(value: TypedExpression): ControlValue {
    if (value.kind !== 'lvalue') return value.kind === 'constant' ? fixedValue(value.word) : 0;
    return this.addressing.namedAddressOf(value.variable);
  }

  /** The largest value that a loop's start, limit or step can have, if that is known. */
  maxValueOf(value: TypedExpression): number | undefined {
    return value.kind === 'lvalue' ? this.maxIndexValues.get(value.variable) : (this.controlValueOf(value) as number);
  }

  /** Calls a SUBROUTINE or FUNCTION, passing each argument by address. */
  callSubprogram(callee: Callee, by: Call['by']): void {
    const { addressing, arithmetic } = this;
    // A constant is passed as a copy, so that a subprogram that sets its argument cannot change the constant itself.
    const words = callee.arguments.map((value) =>
      ['lvalue', 'text', 'routine', 'boolean'].includes(value.kind)
        ? this.evaluateToCore(value)
        : arithmetic.toCore(arithmetic.toAc(this.evaluate(value))),
    );
    words.forEach(({ lvalue }, position) => {
      if (lvalue) addressing.guardAddress(lvalue, position + 1);
    });
    this.emitCall(callee, by);
    // Each address goes in a TSX with no tag, which is never executed. The call above already carries its guard.
    for (const access of words) addressing.emit('TSX', { ...access, lvalue: undefined }, { comment: 'an argument' });
  }

  /** Stores the raw bits that `evaluateLogical` left in the AC, in a temporary. */
  private storeLogical(): Access {
    const operand = this.code.temporary();
    this.code.emit('SLW', operand);
    return { operand };
  }

  private emitCall({ name, through, arguments: args, span }: Callee, by: Call['by']): void {
    const { code, addressing } = this;
    const modes = args.map(({ mode, skipsModeCheck }) => (skipsModeCheck ? undefined : mode));
    code.annotate({
      kind: 'call',
      call: { name, by, argumentCount: args.length },
      modes,
      span,
      dummy: through?.variable.name,
    });
    if (through) {
      addressing.emit('TSX', addressing.directAccess(through.variable), {
        tag: 4,
        comment: `what was passed as ${through.variable.name}`,
      });
    } else code.emit('TSX', { symbol: name, external: 'procedure', offset: 0 }, { tag: 4 });
  }

  /** Evaluates arguments into core. The first may stay in a register, if it is safe to evaluate that one last. */
  private evaluateAll([first, ...others]: readonly TypedExpression[]): ValueLocation[] {
    if (others.length > 0 && [first, ...others].some(callsUserCode)) {
      return [first, ...others].map((each) => this.evaluateToCore(each));
    }
    const stored = others.map((each) => this.evaluateToCore(each));
    return [this.evaluate(first), ...stored];
  }

  /** Calls a function that takes values. `entry` is its address, or a callback that emits the call itself. */
  private callFunction(
    entry: Operand | (() => void),
    args: readonly TypedExpression[],
    isLogical = false,
  ): ValueLocation {
    const { code, arithmetic } = this;
    // Stores an argument after the second. `position` is 0 for the third argument.
    const pass = (location: ValueLocation, position: number): void => {
      if (location !== 'MQ') arithmetic.toAc(location);
      code.emit(location === 'MQ' ? 'STQ' : 'STO', absolute(THIRD_ARGUMENT - position), {
        comment: `argument ${position + 3}`,
      });
    };
    // A nested call would overwrite the arguments at the top of core, so in that case they are stored last.
    const isNested = args.some(callsUserCode);
    if (!isNested) args.slice(2).forEach((each, position) => pass(this.evaluate(each), position));
    const [first, second, ...others] = this.evaluateAll(isNested ? args : args.slice(0, 2));
    others.forEach(pass);
    if (isLogical) this.addressing.emit('CAL', arithmetic.toCore(first));
    else arithmetic.toAc(first);
    if (second) arithmetic.toMq(second);
    // A library routine borrows the index registers. In case it halts, a loop must keep its index in core too.
    if (this.addressing.tightLoop) this.addressing.tightLoop.needsStore = true;
    if (typeof entry === 'function') entry();
    else code.emit('TSX', entry, { tag: 4 });
    return 'AC';
  }

  private evaluatePower(base: TypedExpression, exponent: TypedExpression): ValueLocation {
    const times = inlineExponent(exponent);
    if (!times) {
      // The library has three routines: for I**J, for X**J and for X**Y.
      return this.callFunction(
        libraryEntry(base.mode === 'fixed' ? '(EXP1)' : exponent.mode === 'fixed' ? '(EXP2)' : '(EXP3)'),
        [base, exponent],
      );
    }
    const location = this.evaluate(base);
    const factor = this.arithmetic.toCore(location);
    // A multiplication starts from the MQ, so a base that is still there need not be loaded again.
    const square = this.arithmetic.operate('*', base.mode, location === 'MQ' ? location : factor, factor);
    return times === 2 ? square : this.arithmetic.operate('*', base.mode, square, factor);
  }
}
