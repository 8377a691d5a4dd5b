/**
 * Code for expressions and calls.
 *
 * A function whose name ends in F takes its arguments in the AC, the MQ and the top of core, and returns to 1,4.
 * A SUBROUTINE or FUNCTION is followed by the address of each argument, and returns to the word after them.
 */
import type { Operand } from '../../assembler/assemble.js';
import { THIRD_ARGUMENT } from '../../library/library.js';
import { fixedValue, valueOf, type Mode } from '../../machine/word.js';
import type { Call } from '../environment.js';
import { isFunctionName } from '../intrinsics.js';
import type { ControlValue } from '../module.js';
import type { Chain, Name } from '../syntax.js';
import { isText, operandsOf, type LValue, type TypedExpression, type Variable } from '../tree.js';
import { Addressing, type Access, type Held } from './addressing.js';
import { Arithmetic } from './arithmetic.js';
import { Emitter, absolute, at } from './emitter.js';

export const libraryEntry = (symbol: string): Operand => ({ symbol, external: 'library', offset: 0 });

export const needsNoCode = (value: TypedExpression): boolean =>
  value.kind === 'lvalue' || value.kind === 'constant' || (value.kind === 'group' && needsNoCode(value.operand));

/** The order in which a formula's parts are worked out can matter only if it calls one of the program's own. */
const callsOut = (value: TypedExpression): boolean => value.kind === 'call' || operandsOf(value).some(callsOut);

/** How many times over a power is multiplied out in line, if it is. */
function inLineTimes(exponent: TypedExpression): number | undefined {
  const times = exponent.kind === 'constant' ? valueOf(exponent.word, exponent.mode) : 0;
  return times === 2 || times === 3 ? times : undefined;
}

/** Whether its own code has a TSX, which takes index register 4. */
export const transfersOut = (value: TypedExpression): boolean =>
  value.kind === 'call' ||
  (value.kind === 'known' && !value.function.inLine) ||
  (value.kind === 'power' && !inLineTimes(value.exponent));

interface Callee extends Name {
  readonly through?: LValue;
  readonly arguments: readonly TypedExpression[];
}

/** The state of code generation for one module. */
export class Generation {
  readonly code = new Emitter();
  readonly addressing = new Addressing(this.code);
  readonly arithmetic = new Arithmetic(this.code, this.addressing);
  /** The most that the index of each open loop can be, where that is known. */
  readonly largest = new Map<Variable, number>();

  /**
   * Readies the subscripts among some values, which include all that are inside them. `free` is the index registers that
   * they may have, and `called` is a CALL's arguments.
   */
  prepare(
    values: readonly TypedExpression[],
    free: readonly number[] = [4],
    called?: readonly TypedExpression[],
  ): void {
    const calls = values.filter((value) => value.kind === 'call');
    const passed = [called ?? [], ...calls.map((call) => (isFunctionName(call.name) ? [] : call.arguments))];
    this.addressing.prepare(
      values.filter((value) => value.kind === 'lvalue'),
      {
        scratch: 4,
        free: called || values.some(transfersOut) ? [] : free,
        calls: called !== undefined || calls.length > 0,
        passed: new Set(passed.flat()),
      },
    );
  }

  evaluate(value: TypedExpression): Held {
    const { code, arithmetic } = this;
    switch (value.kind) {
      case 'constant':
        return {
          operand: value.mode === 'fixed' ? code.fixed(fixedValue(value.word)) : code.literal(value.text, value.word),
          constant: isText(value) ? undefined : valueOf(value.word, value.mode),
        };
      case 'text':
        return { operand: code.text(value.text, value.rises) };
      case 'routine':
        return { operand: { symbol: value.name, external: value.home, offset: 0 } };
      case 'boolean':
        this.logical(value);
        return this.storeLogical();
      case 'lvalue':
        return this.addressing.access(value);
      case 'group':
        return this.evaluate(value.operand);
      case 'negate':
        return arithmetic.negate(this.evaluate(value.operand));
      case 'chain':
        return this.chain(value, value.mode);
      case 'power':
        return this.power(value.base, value.exponent);
      case 'known': {
        const { inLine, entry = '', takes } = value.function;
        if (!inLine) return this.callFunction(libraryEntry(entry), value.arguments);
        // Whichever needs most work goes first, where the order does not matter.
        const isSymmetric = (inLine === 'largest' || inLine === 'smallest') && !callsOut(value);
        const list = isSymmetric
          ? value.arguments.toSorted((a, b) => Number(needsNoCode(a)) - Number(needsNoCode(b)))
          : value.arguments;
        const [first, ...others] = this.evaluateAll(list);
        const isUsedTwice = inLine === 'remainder' && takes === 'floating';
        const result = arithmetic.inLine(inLine, takes, [isUsedTwice ? arithmetic.toCore(first) : first, ...others]);
        return arithmetic.convert(result, takes, value.mode);
      }
      case 'call':
        if (!isFunctionName(value.name)) this.callSubprogram(value, 'formula');
        else if (value.local) this.callFunction(at(value.name), value.arguments);
        else this.callFunction(() => this.enter(value, 'formula'), value.arguments, value.logical);
        return value.logical ? this.storeLogical() : 'AC';
    }
  }

  /** What is to be subtracted or divided by is worked out first, so that the rest can stay in a register. */
  chain({ first, rest }: Pick<Chain<TypedExpression>, 'first' | 'rest'>, mode: Mode): Held {
    const { arithmetic } = this;
    const isAnyOrder = !callsOut(first) && !rest.some(({ operand }) => callsOut(operand));
    const early = rest.map(({ operator, operand }) =>
      isAnyOrder && (operator === '-' || operator === '/') ? this.inCore(operand) : undefined,
    );
    let left = this.evaluate(first);
    rest.forEach(({ operator, operand }, at) => {
      if (!early[at] && !needsNoCode(operand)) left = arithmetic.toCore(left);
      left = arithmetic.operate(operator, mode, left, early[at] ?? this.evaluate(operand));
    });
    return left;
  }

  /** Leaves a word in bits P and 1-35 of the AC. After a NOT, bit Q may be set too. */
  logical(value: TypedExpression): void {
    const { code, addressing } = this;
    if (value.kind !== 'boolean') return addressing.use('CAL', this.inCore(value));
    const [first, ...others] = value.arguments;
    this.logical(first);
    if (value.operation === 'NOT') code.emit('COM');
    const operation = value.operation === 'AND' ? 'ANA' : 'ORA';
    for (const operand of others) {
      const waiting = needsNoCode(operand) ? undefined : this.storeLogical();
      if (waiting) this.logical(operand);
      addressing.use(operation, waiting ?? this.inCore(operand));
    }
  }

  inCore(value: TypedExpression): Access {
    return this.arithmetic.toCore(this.evaluate(value));
  }

  /** A constant's value, or where a guard can find a variable. */
  control(value: TypedExpression): ControlValue {
    if (value.kind !== 'lvalue') return value.kind === 'constant' ? fixedValue(value.word) : 0;
    return this.addressing.named(value.variable);
  }

  /** The most that a loop's control can be, if that is known. */
  largestOf(value: TypedExpression): number | undefined {
    return value.kind === 'lvalue' ? this.largest.get(value.variable) : (this.control(value) as number);
  }

  callSubprogram(callee: Callee, by: Call['by']): void {
    const { addressing, arithmetic } = this;
    // A constant is copied, so that a subprogram which sets its argument cannot change what 2. means.
    const words = callee.arguments.map((value) =>
      ['lvalue', 'text', 'routine', 'boolean'].includes(value.kind)
        ? this.inCore(value)
        : arithmetic.toCore(arithmetic.toAc(this.evaluate(value))),
    );
    words.forEach(({ place }, position) => place && addressing.guardAddress(place, position + 1));
    this.enter(callee, by);
    for (const access of words) addressing.use('TSX', { ...access, place: undefined }, { comment: 'an argument' });
  }

  private storeLogical(): Access {
    const operand = this.code.temporary();
    this.code.emit('SLW', operand);
    return { operand };
  }

  private enter({ name, through, arguments: list, span }: Callee, by: Call['by']): void {
    const { code, addressing } = this;
    const modes = list.map(({ mode, passesAsItIs }) => (passesAsItIs ? undefined : mode));
    code.mark({ kind: 'call', call: { name, by, arguments: list.length }, modes, span, dummy: through?.variable.name });
    if (through) {
      addressing.use('TSX', addressing.direct(through.variable), {
        tag: 4,
        comment: `what was passed as ${through.variable.name}`,
      });
    } else code.emit('TSX', { symbol: name, external: 'procedure', offset: 0 }, { tag: 4 });
  }

  /** The first may stay in its register, if it can be worked out last. */
  private evaluateAll([first, ...others]: readonly TypedExpression[]): Held[] {
    if (others.length > 0 && [first, ...others].some(callsOut)) {
      return [first, ...others].map((each) => this.inCore(each));
    }
    const held = others.map((each) => this.inCore(each));
    return [this.evaluate(first), ...held];
  }

  private callFunction(entry: Operand | (() => void), list: readonly TypedExpression[], logical = false): Held {
    const { code, arithmetic } = this;
    const pass = (held: Held, place: number): void => {
      if (held !== 'MQ') arithmetic.toAc(held);
      code.emit(held === 'MQ' ? 'STQ' : 'STO', absolute(THIRD_ARGUMENT - place), { comment: `argument ${place + 3}` });
    };
    // Another call would overwrite the words at the top of core.
    const isNested = list.some(callsOut);
    if (!isNested) list.slice(2).forEach((each, place) => pass(this.evaluate(each), place));
    const [first, second, ...others] = this.evaluateAll(isNested ? list : list.slice(0, 2));
    others.forEach(pass);
    if (logical) this.addressing.use('CAL', arithmetic.toCore(first));
    else arithmetic.toAc(first);
    if (second) arithmetic.toMq(second);
    // The library borrows the index registers, so a halt in there must find the index in core.
    if (this.addressing.stepping) this.addressing.stepping.stored = true;
    if (typeof entry === 'function') entry();
    else code.emit('TSX', entry, { tag: 4 });
    return 'AC';
  }

  private power(base: TypedExpression, exponent: TypedExpression): Held {
    const times = inLineTimes(exponent);
    if (!times) {
      return this.callFunction(
        libraryEntry(base.mode === 'fixed' ? '(EXP1)' : exponent.mode === 'fixed' ? '(EXP2)' : '(EXP3)'),
        [base, exponent],
      );
    }
    const held = this.evaluate(base);
    const factor = this.arithmetic.toCore(held);
    const square = this.arithmetic.operate('*', base.mode, held === 'MQ' ? held : factor, factor);
    return times === 2 ? square : this.arithmetic.operate('*', base.mode, square, factor);
  }
}
