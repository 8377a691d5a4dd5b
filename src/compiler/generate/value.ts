/**
 * Code for expressions and calls.
 *
 * A function whose name ends in F takes its arguments in the AC, the MQ and the top of core, and returns to 1,4.
 * A SUBROUTINE or FUNCTION is followed by the address of each argument, and returns to the word after them.
 */
import type { Operand } from '../../assembler/assemble.js';
import { THIRD_ARGUMENT } from '../../library/library.js';
import { fixedValue, valueOf } from '../../machine/word.js';
import type { Span } from '../../text/source.js';
import type { Call } from '../environment.js';
import { isFunctionName } from '../functions.js';
import type { Control } from '../module.js';
import type { Value } from '../tree.js';
import { Addressing, type Access } from './addressing.js';
import { Arithmetic, type Held } from './arithmetic.js';
import { Emitter, absolute, at } from './emitter.js';

export const libraryEntry = (symbol: string): Operand => ({ symbol, external: 'library', offset: 0 });

const needsNoCode = (value: Value): boolean =>
  value.kind === 'place' || value.kind === 'constant' || (value.kind === 'group' && needsNoCode(value.operand));

/** The state of code generation for one module. */
export class Generation {
  readonly code = new Emitter();
  readonly addressing = new Addressing(this.code);
  readonly arithmetic = new Arithmetic(this.code, this.addressing);

  /** Readies the subscripts among some values, which include all that are inside them. `called` is a CALL's arguments. */
  prepare(values: readonly Value[], called?: readonly Value[]): void {
    const calls = values.filter((value) => value.kind === 'call');
    const passed = [called ?? [], ...calls.map((call) => (isFunctionName(call.name) ? [] : call.arguments))];
    this.addressing.prepare(
      values.filter((value) => value.kind === 'place'),
      4,
      called !== undefined || calls.length > 0,
      new Set(passed.flat()),
    );
  }

  evaluate(value: Value): Held {
    const { code, arithmetic } = this;
    switch (value.kind) {
      case 'constant':
        return {
          operand: value.mode === 'fixed' ? code.fixed(fixedValue(value.word)) : code.literal(value.text, value.word),
        };
      case 'text':
        return { operand: code.text(value.text) };
      case 'place':
        return this.addressing.access(value);
      case 'group':
        return this.evaluate(value.operand);
      case 'negate':
        return arithmetic.negate(this.evaluate(value.operand));
      case 'chain': {
        let left = this.evaluate(value.first);
        for (const { operator, operand } of value.rest) {
          if (!needsNoCode(operand)) left = arithmetic.toCore(left);
          left = arithmetic.operate(operator, value.mode, left, this.evaluate(operand));
        }
        return left;
      }
      case 'power':
        return this.power(value.base, value.exponent);
      case 'known': {
        const { inLine, entry = '', takes } = value.function;
        if (!inLine) return this.callFunction(libraryEntry(entry), value.arguments);
        return arithmetic.convert(
          arithmetic.inLine(inLine, takes, this.evaluateAll(value.arguments)),
          takes,
          value.mode,
        );
      }
      case 'call': {
        const { name, span, arguments: list } = value;
        if (!isFunctionName(name)) return this.callSubprogram(name, 'formula', list, span);
        if (value.local) return this.callFunction(at(name), list);
        return this.callFunction({ symbol: name, external: 'procedure', offset: 0 }, list, () =>
          this.markCall(name, 'formula', list, span),
        );
      }
    }
  }

  inCore(value: Value): Access {
    return this.arithmetic.toCore(this.evaluate(value));
  }

  /** A constant's value, or where a guard can find a variable. */
  control(value: Value): Control {
    if (value.kind !== 'place') return value.kind === 'constant' ? fixedValue(value.word) : 0;
    return this.addressing.named(value.variable);
  }

  callSubprogram(name: string, by: Call['by'], list: readonly Value[], span: Span): Held {
    const { code, addressing, arithmetic } = this;
    // A constant is copied, so that a subprogram which sets its argument cannot change what 2. means.
    const words = list.map((value) =>
      value.kind === 'place' || value.kind === 'text'
        ? this.inCore(value)
        : arithmetic.toCore(arithmetic.toAc(this.evaluate(value))),
    );
    words.forEach(({ place }, position) => place && addressing.guardAddress(place, position + 1));
    this.markCall(name, by, list, span);
    code.emit('TSX', { symbol: name, external: 'procedure', offset: 0 }, { tag: 4 });
    for (const access of words) addressing.use('TSX', { ...access, place: undefined }, { comment: 'an argument' });
    return 'AC';
  }

  private markCall(name: string, by: Call['by'], list: readonly Value[], span: Span): void {
    const modes = list.map(({ mode, passesAsItIs }) => (passesAsItIs ? undefined : mode));
    this.code.mark({ kind: 'call', call: { name, by, arguments: list.length }, modes, span });
  }

  /** A lone value may stay in its register. Of several, each must make way for the next. */
  private evaluateAll(values: readonly Value[]): Held[] {
    return values.map((value) => (values.length === 1 ? this.evaluate(value) : this.inCore(value)));
  }

  private callFunction(entry: Operand, list: readonly Value[], mark?: () => void): Held {
    const { code, arithmetic } = this;
    const [first, ...others] = this.evaluateAll(list);
    others.slice(1).forEach((each, place) => {
      arithmetic.toAc(each);
      code.emit('STO', absolute(THIRD_ARGUMENT - place));
    });
    if (others.length > 0) arithmetic.toMq(others[0]);
    arithmetic.toAc(first);
    // The library borrows the index registers, so a halt in there must find the index in core.
    if (this.addressing.stepping) this.addressing.stepping.stored = true;
    mark?.();
    code.emit('TSX', entry, { tag: 4 });
    return 'AC';
  }

  private power(base: Value, exponent: Value): Held {
    const times = exponent.kind === 'constant' ? valueOf(exponent.word, exponent.mode) : 0;
    if (times !== 2 && times !== 3) {
      return this.callFunction(
        libraryEntry(base.mode === 'fixed' ? '(EXP1)' : exponent.mode === 'fixed' ? '(EXP2)' : '(EXP3)'),
        [base, exponent],
      );
    }
    const factor = this.inCore(base);
    const square = this.arithmetic.operate('*', base.mode, factor, factor);
    return times === 2 ? square : this.arithmetic.operate('*', base.mode, square, factor);
  }
}
