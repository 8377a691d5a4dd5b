/**
 * Generates code for a DO loop, or for an implied loop in an input or output list. The test comes last, so the body
 * always runs at least once. There are two forms:
 *
 *   counting in index register 1              counting in the accumulator
 *          LXD start,1                               CLA start
 *   top    SXD I,1       if I is needed              STO I
 *          ...body...                         top    ...body...
 *          LXD I,1       unless tight                CLA I
 *          TXI *+1,1,step                            ADM step
 *          TXL top,1,limit                           STO I
 *                                                    SUB limit, and back to top unless above zero
 *
 * An index register has 15 bits, and a variable has 17. So the accumulator does the counting if the limit may be too
 * large for a register, which is when the limit is not known to be small and the index is not used as a subscript. A
 * "tight" loop is an innermost one that leaves its index in register 1 from one pass to the next.
 *
 * LXD and SXD load and store an index register. TXI adds the step, and TXL jumps back unless the limit is passed.
 * Those two take their numbers from their own decrement fields, so a variable step or limit is patched in before the
 * loop starts. Every such copy of a variable is declared in a `LiveRange`, so that the user can see and change the
 * variables of a halted program.
 */
import { ADDRESS_MASK, MAX_FIXED } from '../../machine/word.js';
import { ASSUMED_MAX_STEP, type CachedValue, type ControlValue, type LiveRange, type NamedAddress } from '../module.js';
import type { LoopControl } from '../syntax.js';
import type { LValue, TypedExpression, Variable } from '../tree.js';
import type { Access, TightLoop } from './addressing.js';
import { absolute, at, type SectionDraft } from './emitter.js';
import type { ModuleGenerator } from './expression.js';
import { isShared, mayAlias, type LoopContents } from './loop-effects.js';
import { wrapAddress } from './offset.js';

/** One loop. Construct it, generate the body, and then call `close`. */
export class Loop {
  private readonly top: string;
  /** The label of the loop's last word. */
  private readonly bottom: string;
  private readonly draft: SectionDraft;
  private readonly index: Variable;
  private readonly controls: Readonly<Record<'start' | 'limit' | 'step', ControlValue>>;
  private readonly inRegister: boolean;
  private readonly tightLoop: TightLoop | undefined;
  /** A separate word to count in, used when the body may change the index variable. */
  private readonly privateCounter: Access | undefined;

  /**
   * Chooses the form of the loop. The set-up code is not written until `close`, when it is known what the body needs.
   */
  constructor(
    private readonly gen: ModuleGenerator,
    private readonly loopControl: LoopControl<TypedExpression, LValue>,
    { does, hasJumpOut, hasJumpIn }: LoopContents,
  ) {
    const { code } = gen;
    const index = (this.index = loopControl.index.variable);
    this.top = code.newLabel();
    this.bottom = code.newLabel();
    this.draft = code.draft;
    this.controls = {
      start: gen.controlValueOf(loopControl.start),
      limit: gen.controlValueOf(loopControl.limit),
      step: gen.controlValueOf(loopControl.step),
    };

    // Each maximum is undefined if it is not known. An index that is used as a subscript is assumed to be small.
    const maxStart = gen.maxValueOf(loopControl.start);
    const maxLimit = gen.maxValueOf(loopControl.limit);
    const maxStep = gen.maxValueOf(loopControl.step);
    const areAllKnown = maxStart !== undefined && maxLimit !== undefined && maxStep !== undefined;
    const mayFit = Math.max(maxStart ?? 0, maxLimit ?? 0) + (maxStep ?? 1) <= ADDRESS_MASK;
    this.inRegister = mayFit && (areAllKnown || does('subscripts with', index));

    // Advancing the index also changes any variable that may be an alias of the index.
    const changes = (variable: Variable): boolean =>
      does('sets', variable) || (variable !== index && mayAlias(variable, index));
    const calleeMaySetIndex = does('passes', index) || (does('calls') && isShared(index));
    this.privateCounter =
      changes(index) || calleeMaySetIndex ? { operand: code.namedWord(`${this.top}.N`) } : undefined;
    if (maxStart !== undefined && maxLimit !== undefined && !hasJumpIn && !this.privateCounter) {
      gen.maxIndexValues.set(index, Math.max(maxStart, maxLimit));
    }
    const isTight = this.inRegister && !hasJumpIn && !does('loops or halts') && !does('calls') && !this.privateCounter;
    this.tightLoop = gen.addressing.tightLoop = isTight
      ? { index, changes, needsStore: hasJumpOut || does('returns') || isShared(index), hoisted: new Map() }
      : undefined;
  }

  /**
   * Writes the set-up code and the closing test. The set-up code is inserted at entry `setUpAt` of the loop's first
   * section. For a DO that is the end, but an implied loop has its body in the same section.
   */
  close(setUpAt = this.draft.entries.length): void {
    const { code, addressing } = this.gen;
    addressing.tightLoop = undefined;
    this.gen.maxIndexValues.delete(this.index);
    const bodyEntries = this.draft.entries.splice(setUpAt);
    let bodyStart = this.top;
    code.reopenSection(this.draft, () => {
      code.annotate({ kind: 'counting', ...this.controls, inRegister: this.inRegister });
      if (this.inRegister) this.openInRegister();
      else this.openInAccumulator();
      bodyStart = code.defineHiddenLabel();
    });
    for (const entry of bodyEntries) this.draft.entries.push(entry);
    const safepoints = [bodyStart, code.defineHiddenLabel()] as const;
    if (this.inRegister) this.closeInRegister();
    else this.closeInAccumulator();
    const index = addressing.namedAddressOf(this.index);
    code.liveRanges.push({
      range: [this.top, this.bottom],
      safepoints,
      index,
      cachedValues: this.cachedValues(index),
      bounds: this.bounds(index),
    });
  }

  /** Describes every copy of a variable that the loop relies on. */
  private cachedValues(index: NamedAddress): CachedValue[] {
    const { addressing } = this.gen;
    const { limit, step } = this.controls;
    const { stride, hoisted } = this.tightLoop ?? {};
    const cached = (variable: ControlValue, into: CachedValue['into'], factor = 1): CachedValue[] =>
      typeof variable === 'number' ? [] : [{ into, terms: [{ variable, factor }] }];
    // The closing TXL is at offset 0, and the two TXIs are just before it. See `openInRegister`.
    const decrement = (offset: number): CachedValue['into'] => ({ part: 'decrement', of: at(`${this.top}.T`, offset) });
    const word = ({ operand }: Access): CachedValue['into'] => ({ part: 'word', of: operand });
    const addresses = [...(hoisted?.values() ?? [])].flatMap(({ array, offset: { terms, displacement }, patches }) =>
      patches.map((label): CachedValue => ({
        into: { part: 'address', of: at(label) },
        base: { ...addressing.locationOf(array), displacement },
        terms: terms.map(({ variable, factor }) => ({
          variable: addressing.namedAddressOf(variable),
          factor: -factor,
        })),
      })),
    );
    return [
      this.inRegister
        ? [...cached(limit, decrement(0)), ...cached(step, decrement(-1))]
        : [...cached(limit, word(this.savedControl('limit'))), ...cached(step, word(this.savedControl('step')))],
      this.privateCounter ? cached(index, word(this.privateCounter)) : [],
      this.tightLoop ? cached(index, 'xr1') : [],
      stride ? [...cached(index, 'xr2', stride), ...cached(step, decrement(-2), stride)] : [],
      addresses,
    ].flat();
  }

  /** The values that the index, limit and step may be given while the program is halted inside the loop. */
  private bounds(index: NamedAddress): LiveRange<string>['bounds'] {
    const { limit, step } = this.controls;
    const maxStep = typeof step === 'number' ? step : ASSUMED_MAX_STEP;
    const max = (this.inRegister ? ADDRESS_MASK : MAX_FIXED) - maxStep;
    return [
      { variable: index, min: 0, max },
      ...(typeof limit === 'number' ? [] : [{ variable: limit, min: 0, max }]),
      ...(typeof step === 'number' ? [] : [{ variable: step, min: 1, max: maxStep }]),
    ];
  }

  private get counter(): Access {
    return this.privateCounter ?? this.gen.addressing.directAccess(this.index);
  }

  /** An access to the start, limit or step. It has no guard, as the loop's `counting` guard checks all three. */
  private controlAccess(which: 'start' | 'limit' | 'step'): Access {
    const { lvalue, ...access } = this.gen.evaluateToCore(this.loopControl[which]);
    return { ...access, fetchedVariable: lvalue?.variable };
  }

  /**
   * Emits the set-up code of a register loop. The label `top.T` is the closing TXL. The TXI for register 1 is one word
   * before that, and the TXI for register 2 is two words before.
   */
  private openInRegister(): void {
    const { code, addressing } = this.gen;
    const { start, limit, step } = this.controls;
    const stride = this.tightLoop?.stride;
    if (typeof limit !== 'number') {
      addressing.emit('CLA', this.controlAccess('limit'));
      // A decrement has no sign, so a negative limit becomes zero.
      code.emit('TPL', at('*', 2));
      code.emit('PXD', absolute(0));
      code.emit('STD', at(`${this.top}.T`));
    }
    if (typeof step !== 'number') {
      addressing.emit('CLA', this.controlAccess('step'));
      code.emit('STD', at(`${this.top}.T`, -1));
      if (stride) {
        addressing.emitSum([[this.controlAccess('step'), stride]]);
        code.emit('PAX', absolute(0), { tag: 2 });
        code.emit('SXD', at(`${this.top}.T`, -2), { tag: 2 });
      }
    }
    addressing.storeAddresses([...(this.tightLoop?.hoisted.values() ?? [])]);
    if (stride && typeof start === 'number') {
      code.emit('LXD', code.fixedLiteral(wrapAddress(start * stride)), { tag: 2 });
    } else if (stride) {
      addressing.emitSum([[this.controlAccess('start'), stride]]);
      code.emit('PAX', absolute(0), { tag: 2 });
    }
    addressing.emit('LXD', this.controlAccess('start'), { tag: 1 });
    // SXD stores only the decrement field, so clear the rest of the word first.
    addressing.emit('STZ', this.counter);
    code.defineJumpTarget(this.top);
    if (!this.tightLoop || this.tightLoop.needsStore) addressing.emit('SXD', this.counter, { tag: 1 });
    if (this.privateCounter) {
      code.emit('PXD', absolute(0), { tag: 1 });
      addressing.emit('STO', addressing.directAccess(this.index));
    }
  }

  private closeInRegister(): void {
    const { code, addressing } = this.gen;
    // The zero is a placeholder. The set-up code patches in a variable's value.
    const constantOrZero = (control: ControlValue): number => (typeof control === 'number' ? control : 0);
    const { limit, step } = this.controls;
    const { name } = this.index;
    const stride = this.tightLoop?.stride;
    if (!this.tightLoop) addressing.emit('LXD', this.counter, { tag: 1 });
    if (stride) {
      code.emit('TXI', at('*', 1), {
        tag: 2,
        decrement: wrapAddress(constantOrZero(step) * stride),
        comment: `step ${stride}*${name}`,
      });
    }
    code.emit('TXI', at('*', 1), { tag: 1, decrement: constantOrZero(step), comment: `step ${name}` });
    code.defineLabel(`${this.top}.T`);
    code.emit('TXL', at(this.top), {
      tag: 1,
      decrement: constantOrZero(limit),
      comment: `again, unless ${name} is past its limit`,
    });
    code.defineLabel(this.bottom);
    // After the loop, leave the index's final value in its variable.
    if (this.privateCounter) {
      code.emit('PXD', absolute(0), { tag: 1 });
      addressing.emit('STO', addressing.directAccess(this.index));
    } else addressing.emit('SXD', addressing.directAccess(this.index), { tag: 1 });
  }

  /**
   * Where an accumulator loop reads its limit or step. A variable is read from a copy made at the start, so that
   * changing it in the body has no effect, just as in a register loop.
   */
  private savedControl(which: 'limit' | 'step'): Access {
    return typeof this.controls[which] === 'number'
      ? this.controlAccess(which)
      : { operand: this.gen.code.namedWord(`${this.top}.${which[0].toUpperCase()}`) };
  }

  private openInAccumulator(): void {
    const { code, addressing } = this.gen;
    for (const which of ['limit', 'step'] as const) {
      if (typeof this.controls[which] === 'number') continue;
      addressing.emit('CLA', this.controlAccess(which));
      addressing.emit('STO', this.savedControl(which));
    }
    addressing.emit('CLA', this.controlAccess('start'));
    // Drop the start's sign, as loading an index register would. The step's sign is ignored too, by ADM.
    if (typeof this.controls.start !== 'number') code.emit('SSP');
    addressing.emit('STO', this.counter);
    if (this.privateCounter) addressing.emit('STO', addressing.directAccess(this.index));
    code.defineJumpTarget(this.top);
  }

  private closeInAccumulator(): void {
    const { code, addressing } = this.gen;
    addressing.emit('CLA', this.counter);
    addressing.emit('ADM', this.savedControl('step'), { comment: `step ${this.index.name}` });
    addressing.emit('STO', this.counter);
    if (this.privateCounter) addressing.emit('STO', addressing.directAccess(this.index));
    addressing.emit('SUB', this.savedControl('limit'));
    code.emit('TMI', at(this.top), { comment: `again, unless ${this.index.name} is past its limit` });
    code.defineLabel(this.bottom);
    code.emit('TZE', at(this.top));
  }
}
