/**
 * Generates code for the executable statements of a main program or subprogram, in one section for each statement.
 *
 * TRA is the 704's unconditional jump. TZE, TNZ, TPL and TMI jump if the accumulator is zero, not zero, plus or minus.
 * The accumulator has a separate sign bit, so zero can be plus or minus.
 */
import type { Operand } from '../../assembler/assemble.js';
import { WORD_LIMIT, characteristicOf } from '../../machine/word.js';
import type { Indicator, Label } from '../syntax.js';
import {
  isText,
  partsOf,
  valuesIn,
  type CheckedStatement,
  type CheckedUnit,
  type DoRange,
  type LValue,
  type TypedExpression,
} from '../tree.js';
import { generateDevice } from './device.js';
import { PATCHED, absolute, at } from './emitter.js';
import { needsNoCode, type ModuleGenerator } from './expression.js';
import { EffectIndex, mayAlias } from './loop-effects.js';
import { Loop } from './loop.js';

export const statementLabel = (number: number): string => `${number}S`;
/** Labels a subprogram's return code. */
export const EPILOGUE_LABEL = 'EXIT.';

/** Labels the code that closes a DO loop. */
const rangeEndLabel = ({ first }: DoRange): string => `E.${first}`;

/**
 * Whether `IF (X - value)` can use the compare instruction, CAS, in place of a subtraction. The value must be a
 * constant other than zero, since CAS treats +0 and -0 as different. A floating constant must also be far from the
 * limits of the range, where the subtraction might overflow or underflow and CAS would not.
 */
function canCompareWith(value: TypedExpression): boolean {
  if (value.kind !== 'constant' || value.word === 0 || isText(value)) return false;
  // The characteristic is the exponent of 2, plus 128. So this allows roughly 1E-30 to 1E30.
  return value.mode === 'fixed' || Math.abs(characteristicOf(value.word) - 128) < 100;
}

export class BodyGenerator {
  private readonly effects = new EffectIndex();
  /** The statement number of the next statement, if it has one. A jump to that statement can be left out. */
  private nextNumber: number | undefined;

  constructor(
    private readonly gen: ModuleGenerator,
    private readonly unit: CheckedUnit,
    private readonly ownFormats: ReadonlySet<number>,
  ) {
    unit.body.forEach((statement, position) => {
      const { kind } = statement;
      this.effects.recordParts(position, partsOf(statement));
      if (kind === 'call') this.effects.recordCall(position, statement.arguments);
      if (kind === 'return') this.effects.record(position, 'returns');
      if (kind === 'do' || kind === 'device' || kind === 'pause') this.effects.record(position, 'loops or halts');
    });
  }

  generate(): void {
    const { code } = this.gen;
    const { body, flow } = this.unit;
    const rangeStartingAt = new Map(flow.ranges.map((range) => [range.first, range]));
    const redirectTargets = new Set(flow.redirected.values());
    const openLoops: { range: DoRange; loop: Loop }[] = [];
    const joinPoints = this.findJoinPoints();
    body.forEach((statement, position) => {
      const { label, span } = statement;
      const draft = code.openSection({ label, span, executable: true });
      if (label) code.defineLabel(statementLabel(label.number));
      if (label && joinPoints.has(label.number)) code.forgetRegisters();
      this.nextNumber = body.at(position + 1)?.label?.number;
      const range = rangeStartingAt.get(position);
      if (statement.kind === 'do' && range) {
        const does = this.effects.between(range.first + 1, range.last);
        openLoops.push({ range, loop: new Loop(this.gen, statement.loopControl, { ...range, does }) });
        code.forgetRegisters();
        return;
      }
      const { values, assigned } = partsOf(statement);
      this.emitStatement(statement, values);
      this.gen.addressing.registers.invalidate((variable) =>
        assigned.some((each) => mayAlias(variable, each.variable)),
      );
      // Close every loop that ends at this statement, innermost first.
      for (let open = openLoops.at(-1); open?.range.last === position; open = openLoops.at(-1)) {
        if (redirectTargets.has(open.range)) code.defineJumpTarget(rangeEndLabel(open.range));
        open.loop.close();
        openLoops.pop();
      }
      // Every statement needs at least one word of its own, so that a breakpoint can be set on it.
      if (draft.entries.every((entry) => typeof entry === 'string')) code.emit('NOP');
    });
  }

  /**
   * Finds the statement numbers that a jump may arrive at. Nothing is known about the registers at those statements.
   */
  private findJoinPoints(): Set<number> {
    const { body, flow, heading } = this.unit;
    const targets = body.flatMap((statement, position) => {
      // An IF that goes to the next statement leaves the registers as they would be without a jump.
      const next = statement.kind === 'if' ? body.at(position + 1)?.label?.number : undefined;
      return 'targets' in statement ? statement.targets.filter(({ number }) => number !== next) : [];
    });
    return new Set([...targets.map(({ number }) => number), ...(heading ? [] : flow.exported)]);
  }

  private emitStatement(statement: CheckedStatement, values: readonly TypedExpression[]): void {
    const { gen } = this;
    const { code, addressing } = gen;
    if (statement.kind === 'device') return generateDevice(gen, statement, this.ownFormats);
    // A loop that keeps its index in register 1 (see loop.ts) may use register 2 as well, which leaves only 4.
    const freeRegisters = addressing.tightLoop ? [4] : [4, 2];
    gen.prepare(values, freeRegisters, statement.kind === 'call' ? statement.arguments : undefined);
    switch (statement.kind) {
      case 'formula':
        return this.emitFormula(statement.target, statement.value);
      case 'go to':
        return this.emitJump('TRA', statement.targets[0]);
      case 'computed go to':
        code.annotate({
          kind: 'computed go to',
          variable: gen.controlValueOf(statement.variable),
          choices: statement.targets.length,
        });
        // An index register is subtracted from the address, so the table of jumps is in reverse order.
        addressing.emit('LXD', addressing.access(statement.variable), { tag: 4 });
        code.emit('TRA', at('*', statement.targets.length + 1), { tag: 4 });
        return statement.targets.toReversed().forEach((target) => this.emitJump('TRA', target));
      case 'assign':
        code.emit('CLA', code.addressLiteral(this.statementAt(statement.targets[0].number)));
        return addressing.emit('STO', addressing.access(statement.variable));
      case 'assigned go to':
        code.annotate({
          kind: 'assigned go to',
          variable: gen.controlValueOf(statement.variable),
          choices: statement.targets.map(({ number }) => this.statementAt(number)),
        });
        // Nested loops may share a CONTINUE, and ASSIGN cannot know which loop's closing code this jump should reach.
        // So test for each such target here.
        for (const target of statement.targets.filter((each) => this.unit.flow.redirected.has(each))) {
          addressing.emit('CLA', addressing.access(statement.variable));
          code.emit('SUB', code.addressLiteral(this.statementAt(target.number)));
          this.emitJump('TZE', target);
        }
        addressing.emit('CLA', addressing.access(statement.variable));
        // Store the assigned address into the next instruction, which jumps to it.
        code.emit('STA', at('*', 1));
        return code.emit('TRA', PATCHED);
      case 'if':
        return this.emitArithmeticIf(statement.value, statement.targets);
      case 'test':
        return this.emitIndicatorTest(statement.indicator, statement.number, statement.targets);
      case 'light':
        return statement.number === 0 ? code.emit('SLF') : code.emit('SLN', absolute(statement.number));
      case 'pause':
      case 'stop':
        code.annotate({ kind: 'halt', reason: statement.kind, code: statement.code });
        code.emit('HPR', absolute(statement.code));
        // Resuming after a STOP only halts again.
        if (statement.kind === 'stop') code.emit('TRA', at('*', -1));
        return;
      case 'call':
        return gen.callSubprogram({ ...statement, ...statement.callee }, 'CALL');
      case 'return':
        return code.emit('TRA', at(EPILOGUE_LABEL));
      case 'do':
      case 'continue':
        // CONTINUE needs no code, and `generate` deals with DO.
        return;
    }
  }

  private emitFormula(target: LValue, value: TypedExpression): void {
    const { addressing, arithmetic } = this.gen;
    if (value.kind === 'boolean') {
      this.gen.evaluateLogical(value);
      return addressing.emit('SLW', addressing.access(target));
    }
    if (value.kind === 'constant' && value.word === 0) return addressing.emit('STZ', addressing.access(target));
    const result = arithmetic.convert(this.gen.evaluate(value), value.mode, target.mode);
    if (result === 'MQ') return addressing.emit('STQ', addressing.access(target));
    arithmetic.toAc(result);
    addressing.emit('STO', addressing.access(target));
    arithmetic.noteStore(target.variable);
  }

  /**
   * Emits `IF (value) negative, zero, positive`. Only the sign of the value matters, so a final subtraction can become
   * a comparison, or have its operands swapped.
   */
  private emitArithmeticIf(value: TypedExpression, targets: readonly Label[]): void {
    const { gen } = this;
    const { arithmetic } = gen;
    const [negative, zero, positive] = targets;
    const last = value.kind === 'chain' ? value.rest[value.rest.length - 1] : undefined;
    if (value.kind === 'chain' && last?.operator === '-') {
      const { mode, first } = value;
      // A fixed point subtraction is quick, so CAS replaces it only if the negative case needs no jump.
      if (canCompareWith(last.operand) && (mode === 'floating' || negative.number === this.nextNumber)) {
        arithmetic.toAc(gen.evaluateChain({ first, rest: value.rest.slice(0, -1) }, mode));
        gen.addressing.emit('CAS', gen.evaluateToCore(last.operand), { comment: 'compare, and skip two if less' });
        this.emitJump('TRA', positive, 'if greater');
        this.emitJump('TRA', zero, 'if equal');
        return this.jumpUnlessNext(negative);
      }
      // For `A - B*C`, compute `B*C - A`, which needs no temporary, and swap the targets to match.
      if (value.rest.length === 1 && needsNoCode(first) && !needsNoCode(last.operand)) {
        arithmetic.operate('-', mode, gen.evaluate(last.operand), gen.evaluate(first));
        return this.branchOnSign([positive, zero, negative]);
      }
    }
    this.loadForTest(value);
    this.branchOnSign(targets);
  }

  private loadForTest(value: TypedExpression): void {
    const { gen } = this;
    if (value.kind !== 'boolean') {
      gen.arithmetic.toAc(gen.evaluate(value));
      return;
    }
    gen.evaluateLogical(value);
    // NOT also inverts Q, an overflow bit of the AC, which would stop a word of zeros from testing as zero.
    if (valuesIn(value).some((each) => each.kind === 'boolean' && each.operation === 'NOT')) {
      gen.code.emit('ANA', gen.code.octalLiteral(WORD_LIMIT - 1), { comment: 'clear bit Q' });
    }
  }

  private branchOnSign([negative, zero, positive]: readonly Label[]): void {
    const same = (a: Label, b: Label): boolean => a.number === b.number;
    if (same(negative, positive)) {
      if (same(zero, positive)) this.jumpUnlessNext(zero);
      else this.branchEither('TZE', zero, 'TNZ', positive);
    } else if (same(zero, negative)) this.branchTwoWays('TMI', zero, positive);
    else if (same(zero, positive)) this.branchTwoWays('TPL', zero, negative);
    else {
      // Zero may have either sign, so test for it first.
      this.emitJump('TZE', zero);
      this.branchEither('TPL', positive, 'TMI', negative);
    }
  }

  /** Branches when zero has the same target as one sign. `signJump` tests that sign first, because zero is rarer. */
  private branchTwoWays(signJump: string, withZero: Label, otherwise: Label): void {
    this.emitJump(signJump, withZero);
    this.branchEither('TZE', withZero, 'TNZ', otherwise);
  }

  /** Emits an IF on an indicator. DCT, SLT and SWT test by skipping the next instruction. */
  private emitIndicatorTest(indicator: Indicator, number: number, [on, off]: readonly Label[]): void {
    const { code } = this.gen;
    if (indicator.endsWith('OVERFLOW')) this.emitJump(indicator === 'QUOTIENT OVERFLOW' ? 'TQO' : 'TOV', on);
    else if (indicator === 'DIVIDE CHECK') {
      code.emit('DCT');
      this.emitJump('TRA', on);
    } else {
      code.emit(indicator === 'SENSE LIGHT' ? 'SLT' : 'SWT', absolute(number));
      this.emitJump('TRA', off);
      return this.jumpUnlessNext(on);
    }
    this.jumpUnlessNext(off);
  }

  /**
   * Branches to one of two targets, given two opposite jump instructions. If either target is the next statement, one
   * jump is enough.
   */
  private branchEither(test: string, target: Label, opposite: string, otherwise: Label): void {
    if (target.number === this.nextNumber) return this.emitJump(opposite, otherwise);
    this.emitJump(test, target);
    this.jumpUnlessNext(otherwise);
  }

  private jumpUnlessNext(target: Label): void {
    if (target.number !== this.nextNumber) this.emitJump('TRA', target);
  }

  /** Emits a jump to a statement, or to a loop's closing code if the checker redirected the jump there. */
  private emitJump(operation: string, target: Label, comment?: string): void {
    const range = this.unit.flow.redirected.get(target);
    const operand = range ? at(rangeEndLabel(range)) : this.statementAt(target.number);
    if (operand.external) this.gen.code.annotate({ kind: 'jump', number: target.number });
    this.gen.code.emit(operation, operand, { comment });
  }

  private statementAt(number: number): Operand {
    return {
      symbol: statementLabel(number),
      external: this.unit.flow.statementNumbers.has(number) ? undefined : 'statement',
      offset: 0,
    };
  }
}
