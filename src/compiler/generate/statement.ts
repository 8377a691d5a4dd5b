/** Code for the executable statements of a program unit, one section for each. */
import type { Operand } from '../../assembler/assemble.js';
import { WORD_LIMIT, characteristicOf } from '../../machine/word.js';
import type { Indicator, Label } from '../syntax.js';
import {
  isText,
  partsOf,
  valuesIn,
  type Checked,
  type CheckedUnit,
  type LValue,
  type Range,
  type TypedExpression,
} from '../tree.js';
import { Facts, mayBeOne } from './contents.js';
import { generateDevice } from './device.js';
import { PATCHED, absolute, at } from './emitter.js';
import { Loop } from './loop.js';
import { needsNoCode, type Generation } from './value.js';

export const statementLabel = (number: number): string => `${number}S`;
/** A subprogram's way out. */
export const EPILOGUE = 'EXIT.';

const rangeEnd = ({ first }: Range): string => `E.${first}`;

/** CAS tells plus zero from minus zero, and takes no notice of a difference that would be out of range. */
function isComparable(value: TypedExpression): boolean {
  if (value.kind !== 'constant' || value.word === 0 || isText(value)) return false;
  return value.mode === 'fixed' || Math.abs(characteristicOf(value.word) - 128) < 100;
}

export class Body {
  private readonly facts = new Facts();
  /** The number of the statement after the one in hand, if control can simply run on to it. */
  private following: number | undefined;

  constructor(
    private readonly g: Generation,
    private readonly unit: CheckedUnit,
    private readonly ownFormats: ReadonlySet<number>,
  ) {
    unit.body.forEach((statement, place) => {
      const { kind } = statement;
      this.facts.noteParts(place, partsOf(statement));
      if (kind === 'call') this.facts.noteCall(place, statement.arguments);
      if (kind === 'return') this.facts.note(place, 'returns');
      if (kind === 'do' || kind === 'device' || kind === 'pause') this.facts.note(place, 'busy');
    });
  }

  generate(): void {
    const { code } = this.g;
    const { body, flow } = this.unit;
    const starting = new Map(flow.ranges.map((range) => [range.first, range]));
    const jumpedTo = new Set(flow.redirected.values());
    const open: [Range, Loop][] = [];
    const joins = this.joins();
    body.forEach((statement, place) => {
      const { label, span } = statement;
      const draft = code.open({ label, span, executable: true });
      if (label) code.name(statementLabel(label.number));
      if (label && joins.has(label.number)) code.forget();
      this.following = body.at(place + 1)?.label?.number;
      const range = starting.get(place);
      if (statement.kind === 'do' && range) {
        open.push([
          range,
          new Loop(this.g, statement.counting, { ...range, does: this.facts.between(range.first + 1, range.last) }),
        ]);
        code.forget();
        return;
      }
      const { values, set } = partsOf(statement);
      this.statement(statement, values);
      this.g.addressing.registers.outdate((variable) => set.some((each) => mayBeOne(variable, each.variable)));
      for (let last = open.at(-1); last?.[0].last === place; last = open.at(-1)) {
        if (jumpedTo.has(last[0])) code.arrive(rangeEnd(last[0]));
        last[1].close();
        open.pop();
      }
      // Every statement has a word of its own, for a breakpoint to stand on.
      if (draft.entries.every((entry) => typeof entry === 'string')) code.emit('NOP');
    });
  }

  /** The statements that control may reach other than from the one before, where nothing is known of the registers. */
  private joins(): Set<number> {
    const { body, flow, heading } = this.unit;
    const targets = body.flatMap((statement, place) => {
      const next = statement.kind === 'if' ? body.at(place + 1)?.label?.number : undefined;
      return 'targets' in statement ? statement.targets.filter(({ number }) => number !== next) : [];
    });
    return new Set([...targets.map(({ number }) => number), ...(heading ? [] : flow.exported)]);
  }

  private statement(statement: Checked, values: readonly TypedExpression[]): void {
    const { g } = this;
    const { code, addressing } = g;
    if (statement.kind === 'device') return generateDevice(g, statement, this.ownFormats);
    g.prepare(values, addressing.stepping ? [4] : [4, 2], statement.kind === 'call' ? statement.arguments : undefined);
    switch (statement.kind) {
      case 'formula':
        return this.formula(statement.target, statement.value);
      case 'go to':
        return this.jump('TRA', statement.targets[0]);
      case 'computed go to':
        code.mark({
          kind: 'computed go to',
          variable: g.control(statement.variable),
          choices: statement.targets.length,
        });
        addressing.use('LXD', addressing.access(statement.variable), { tag: 4 });
        code.emit('TRA', at('*', statement.targets.length + 1), { tag: 4 });
        return statement.targets.toReversed().forEach((target) => this.jump('TRA', target));
      case 'assign':
        code.emit('CLA', code.pointer(this.statementAt(statement.targets[0].number)));
        return addressing.use('STO', addressing.access(statement.variable));
      case 'assigned go to':
        code.mark({
          kind: 'assigned go to',
          variable: g.control(statement.variable),
          choices: statement.targets.map(({ number }) => this.statementAt(number)),
        });
        // ASSIGN cannot know which of the ranges that end at a shared CONTINUE this jump goes on with.
        for (const target of statement.targets.filter((each) => this.unit.flow.redirected.has(each))) {
          addressing.use('CLA', addressing.access(statement.variable));
          code.emit('SUB', code.pointer(this.statementAt(target.number)));
          this.jump('TZE', target);
        }
        addressing.use('CLA', addressing.access(statement.variable));
        code.emit('STA', at('*', 1));
        return code.emit('TRA', PATCHED);
      case 'if':
        return this.arithmeticIf(statement.value, statement.targets);
      case 'test':
        return this.test(statement.indicator, statement.number, statement.targets);
      case 'light':
        return statement.number === 0 ? code.emit('SLF') : code.emit('SLN', absolute(statement.number));
      case 'pause':
      case 'stop':
        code.mark({ kind: 'halt', reason: statement.kind, code: statement.code });
        code.emit('HPR', absolute(statement.code));
        if (statement.kind === 'stop') code.emit('TRA', at('*', -1));
        return;
      case 'call':
        return g.callSubprogram({ ...statement, ...statement.callee }, 'CALL');
      case 'return':
        return code.emit('TRA', at(EPILOGUE));
      case 'do':
      case 'continue':
    }
  }

  private formula(target: LValue, value: TypedExpression): void {
    const { addressing, arithmetic } = this.g;
    if (value.kind === 'boolean') {
      this.g.logical(value);
      return addressing.use('SLW', addressing.access(target));
    }
    if (value.kind === 'constant' && value.word === 0) return addressing.use('STZ', addressing.access(target));
    const result = arithmetic.convert(this.g.evaluate(value), value.mode, target.mode);
    if (result === 'MQ') return addressing.use('STQ', addressing.access(target));
    arithmetic.toAc(result);
    addressing.use('STO', addressing.access(target));
    arithmetic.storedIn(target.variable);
  }

  /** Only the sign of the formula matters, so a last subtraction can be a comparison, or go the other way round. */
  private arithmeticIf(value: TypedExpression, targets: readonly Label[]): void {
    const { g } = this;
    const { arithmetic } = g;
    const [negative, zero, positive] = targets;
    const last = value.kind === 'chain' ? value.rest[value.rest.length - 1] : undefined;
    if (value.kind === 'chain' && last?.operator === '-') {
      const { mode, first } = value;
      if (isComparable(last.operand) && (mode === 'floating' || negative.number === this.following)) {
        arithmetic.toAc(g.chain({ first, rest: value.rest.slice(0, -1) }, mode));
        g.addressing.use('CAS', g.inCore(last.operand), { comment: 'compare, and skip two if less' });
        this.jump('TRA', positive, 'if greater');
        this.jump('TRA', zero, 'if equal');
        return this.orElse(negative);
      }
      if (value.rest.length === 1 && needsNoCode(first) && !needsNoCode(last.operand)) {
        arithmetic.operate('-', mode, g.evaluate(last.operand), g.evaluate(first));
        return this.threeWays([positive, zero, negative]);
      }
    }
    this.toTest(value);
    this.threeWays(targets);
  }

  private toTest(value: TypedExpression): void {
    const { g } = this;
    if (value.kind !== 'boolean') return void g.arithmetic.toAc(g.evaluate(value));
    g.logical(value);
    if (valuesIn(value).some((each) => each.kind === 'boolean' && each.operation === 'NOT')) {
      g.code.emit('ANA', g.code.bits(WORD_LIMIT - 1), { comment: 'clear bit Q' });
    }
  }

  private threeWays([negative, zero, positive]: readonly Label[]): void {
    const same = (a: Label, b: Label): boolean => a.number === b.number;
    if (same(negative, positive)) {
      if (same(zero, positive)) this.orElse(zero);
      else this.either('TZE', zero, 'TNZ', positive);
    } else if (same(zero, negative)) this.twoWays('TMI', zero, positive);
    else if (same(zero, positive)) this.twoWays('TPL', zero, negative);
    else {
      // Zero may have either sign, so it is taken out first.
      this.jump('TZE', zero);
      this.either('TPL', positive, 'TMI', negative);
    }
  }

  /** Zero goes with one sign. It is the rarer, and so is tested second. */
  private twoWays(sign: string, withZero: Label, otherwise: Label): void {
    this.jump(sign, withZero);
    this.either('TZE', withZero, 'TNZ', otherwise);
  }

  private test(indicator: Indicator, number: number, [on, off]: readonly Label[]): void {
    const { code } = this.g;
    if (indicator.endsWith('OVERFLOW')) this.jump(indicator === 'QUOTIENT OVERFLOW' ? 'TQO' : 'TOV', on);
    else if (indicator === 'DIVIDE CHECK') {
      code.emit('DCT');
      this.jump('TRA', on);
    } else {
      code.emit(indicator === 'SENSE LIGHT' ? 'SLT' : 'SWT', absolute(number));
      this.jump('TRA', off);
      return this.orElse(on);
    }
    this.orElse(off);
  }

  /** Two opposite tests. If one target is the next statement, the other test is enough. */
  private either(test: string, target: Label, opposite: string, otherwise: Label): void {
    if (target.number === this.following) return this.jump(opposite, otherwise);
    this.jump(test, target);
    this.orElse(otherwise);
  }

  private orElse(target: Label): void {
    if (target.number !== this.following) this.jump('TRA', target);
  }

  private jump(operation: string, target: Label, comment?: string): void {
    const range = this.unit.flow.redirected.get(target);
    const operand = range ? at(rangeEnd(range)) : this.statementAt(target.number);
    if (operand.external) this.g.code.mark({ kind: 'jump', number: target.number });
    this.g.code.emit(operation, operand, { comment });
  }

  private statementAt(number: number): Operand {
    return {
      symbol: statementLabel(number),
      external: this.unit.flow.numbers.has(number) ? undefined : 'statement',
      offset: 0,
    };
  }
}
