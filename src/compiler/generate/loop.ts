/**
 * Code for a DO, or for a loop in a list. The test comes last, so the range runs at least once.
 *
 *   on index register 1                       in the accumulator
 *          LXD start,1                               CLA start
 *   top    SXD I,1       if I is needed              STO I
 *          ...range...                        top    ...range...
 *          LXD I,1       unless stepped              CLA I
 *          TXI *+1,1,step                            ADM step
 *          TXL top,1,limit                           STO I
 *                                                    SUB limit, and on to top unless above zero
 *
 * An index register has 15 bits and a variable 17. So the accumulator does the counting where the limit may be too
 * large for a register: when it is not known to be small, and the index is no array's subscript.
 *
 * A loop declares every copy that it makes of a variable, so that a halted program can be shown and changed truly.
 */
import { ADDRESS_MASK, LARGEST_FIXED } from '../../machine/word.js';
import { USUAL_STEP, type ControlValue, type CachedValue, type LiveRange, type NamedAddress } from '../module.js';
import type { Counting } from '../syntax.js';
import type { LValue, TypedExpression, Variable } from '../tree.js';
import type { Access, Stepping } from './addressing.js';
import { isShared, mayBeOne, type Contents } from './contents.js';
import { absolute, at, type Draft } from './emitter.js';
import { residue } from './offset.js';
import type { Generation } from './value.js';

export class Loop {
  private readonly top: string;
  /** Its last word. */
  private readonly bottom: string;
  private readonly draft: Draft;
  private readonly index: Variable;
  private readonly controls: Readonly<Record<'start' | 'limit' | 'step', ControlValue>>;
  private readonly inRegister: boolean;
  private readonly stepping: Stepping | undefined;
  /** Counts in the index's place when the range may change the index. */
  private readonly tally: Access | undefined;

  /** Opens the loop. Its first instructions are written when it is closed. */
  constructor(
    private readonly g: Generation,
    private readonly counting: Counting<TypedExpression, LValue>,
    { does, left, entered }: Contents,
  ) {
    const { code } = g;
    const index = (this.index = counting.index.variable);
    this.top = code.newLabel();
    this.bottom = code.newLabel();
    this.draft = code.draft;
    this.controls = {
      start: g.control(counting.start),
      limit: g.control(counting.limit),
      step: g.control(counting.step),
    };

    const [start, limit, step] = [counting.start, counting.limit, counting.step].map((each) => g.largestOf(each));
    this.inRegister =
      Math.max(start ?? 0, limit ?? 0) + (step ?? 1) <= 32767 &&
      (does('subscripts with', index) || (start !== undefined && limit !== undefined && step !== undefined));

    // Stepping a shared index is a store too.
    const changes = (variable: Variable): boolean =>
      does('sets', variable) || (variable !== index && mayBeOne(variable, index));
    const lent = does('passes', index) || (does('calls') && isShared(index));
    this.tally = changes(index) || lent ? { operand: code.cell(`${this.top}.N`) } : undefined;
    if (start !== undefined && limit !== undefined && !entered && !this.tally) {
      g.largest.set(index, Math.max(start, limit));
    }
    const steps = this.inRegister && !entered && !does('busy') && !does('calls') && !this.tally;
    this.stepping = g.addressing.stepping = steps
      ? { index, changes, stored: left || does('returns') || isShared(index), hoisted: new Map() }
      : undefined;
  }

  /** Ends the range. `start` is where in the opening section the first instructions belong. */
  close(start = this.draft.entries.length): void {
    const { code, addressing } = this.g;
    addressing.stepping = undefined;
    this.g.largest.delete(this.index);
    const range = this.draft.entries.splice(start);
    let opened = this.top;
    code.reopen(this.draft, () => {
      code.mark({ kind: 'counting', ...this.controls, inRegister: this.inRegister });
      if (this.inRegister) this.openInRegister();
      else this.openInAccumulator();
      opened = code.spot();
    });
    for (const entry of range) this.draft.entries.push(entry);
    const steady = [opened, code.spot()] as const;
    if (this.inRegister) this.closeInRegister();
    else this.closeInAccumulator();
    const index = addressing.named(this.index);
    code.keepings.push({
      range: [this.top, this.bottom],
      safepoints: steady,
      index,
      cachedValues: this.copies(index),
      bounds: this.bounds(index),
    });
  }

  private copies(index: NamedAddress): CachedValue[] {
    const { addressing } = this.g;
    const { limit, step } = this.controls;
    const { stride, hoisted } = this.stepping ?? {};
    const copy = (variable: ControlValue, into: CachedValue['into'], factor = 1): CachedValue[] =>
      typeof variable === 'number' ? [] : [{ into, terms: [{ variable, factor }] }];
    const decrement = (offset: number): CachedValue['into'] => ({ part: 'decrement', of: at(`${this.top}.T`, offset) });
    const word = ({ operand }: Access): CachedValue['into'] => ({ part: 'word', of: operand });
    const addresses = [...(hoisted?.values() ?? [])].flatMap(({ array, offset: { terms, displacement }, patches }) =>
      patches.map((label): CachedValue => ({
        into: { part: 'address', of: at(label) },
        base: { ...addressing.locationOf(array), displacement },
        terms: terms.map(({ variable, factor }) => ({ variable: addressing.named(variable), factor: -factor })),
      })),
    );
    return [
      this.inRegister
        ? [...copy(limit, decrement(0)), ...copy(step, decrement(-1))]
        : [...copy(limit, word(this.kept('limit'))), ...copy(step, word(this.kept('step')))],
      this.tally ? copy(index, word(this.tally)) : [],
      this.stepping ? copy(index, 'xr1') : [],
      stride ? [...copy(index, 'xr2', stride), ...copy(step, decrement(-2), stride)] : [],
      addresses,
    ].flat();
  }

  private bounds(index: NamedAddress): LiveRange<string>['bounds'] {
    const { limit, step } = this.controls;
    const largestStep = typeof step === 'number' ? step : USUAL_STEP;
    const most = (this.inRegister ? ADDRESS_MASK : LARGEST_FIXED) - largestStep;
    return [
      { variable: index, least: 0, most },
      ...(typeof limit === 'number' ? [] : [{ variable: limit, least: 0, most }]),
      ...(typeof step === 'number' ? [] : [{ variable: step, least: 1, most: largestStep }]),
    ];
  }

  private get counter(): Access {
    return this.tally ?? this.g.addressing.direct(this.index);
  }

  /** The loop's own guard checks these, so they are read without one. */
  private operand(which: 'start' | 'limit' | 'step'): Access {
    const { place, ...access } = this.g.inCore(this.counting[which]);
    return { ...access, fetched: place?.variable };
  }

  private openInRegister(): void {
    const { code, addressing } = this.g;
    const { start, limit, step } = this.controls;
    const stride = this.stepping?.stride;
    if (typeof limit !== 'number') {
      addressing.use('CLA', this.operand('limit'));
      code.emit('TPL', at('*', 2));
      code.emit('PXD', absolute(0));
      code.emit('STD', at(`${this.top}.T`));
    }
    if (typeof step !== 'number') {
      addressing.use('CLA', this.operand('step'));
      code.emit('STD', at(`${this.top}.T`, -1));
      if (stride) {
        addressing.sum([[this.operand('step'), stride]]);
        code.emit('PAX', absolute(0), { tag: 2 });
        code.emit('SXD', at(`${this.top}.T`, -2), { tag: 2 });
      }
    }
    addressing.storeAddresses([...(this.stepping?.hoisted.values() ?? [])]);
    if (stride && typeof start === 'number') code.emit('LXD', code.fixed(residue(start * stride)), { tag: 2 });
    else if (stride) {
      addressing.sum([[this.operand('start'), stride]]);
      code.emit('PAX', absolute(0), { tag: 2 });
    }
    addressing.use('LXD', this.operand('start'), { tag: 1 });
    addressing.use('STZ', this.counter);
    code.arrive(this.top);
    if (this.stepping?.stored !== false) addressing.use('SXD', this.counter, { tag: 1 });
    if (this.tally) {
      code.emit('PXD', absolute(0), { tag: 1 });
      addressing.use('STO', addressing.direct(this.index));
    }
  }

  private closeInRegister(): void {
    const { code, addressing } = this.g;
    const known = (control: ControlValue): number => (typeof control === 'number' ? control : 0);
    const { limit, step } = this.controls;
    const { name } = this.index;
    const stride = this.stepping?.stride;
    if (!this.stepping) addressing.use('LXD', this.counter, { tag: 1 });
    if (stride) {
      code.emit('TXI', at('*', 1), {
        tag: 2,
        decrement: residue(known(step) * stride),
        comment: `step ${stride}*${name}`,
      });
    }
    code.emit('TXI', at('*', 1), { tag: 1, decrement: known(step), comment: `step ${name}` });
    code.name(`${this.top}.T`);
    code.emit('TXL', at(this.top), {
      tag: 1,
      decrement: known(limit),
      comment: `again, unless ${name} is past its limit`,
    });
    code.name(this.bottom);
    if (this.tally) code.emit('PXD', absolute(0), { tag: 1 });
    addressing.use(this.tally ? 'STO' : 'SXD', addressing.direct(this.index), this.tally ? {} : { tag: 1 });
  }

  /** A variable limit or step is copied, as a register loop's is. */
  private kept(which: 'limit' | 'step'): Access {
    return typeof this.controls[which] === 'number'
      ? this.operand(which)
      : { operand: this.g.code.cell(`${this.top}.${which[0].toUpperCase()}`) };
  }

  private openInAccumulator(): void {
    const { code, addressing } = this.g;
    for (const which of ['limit', 'step'] as const) {
      if (typeof this.controls[which] === 'number') continue;
      addressing.use('CLA', this.operand(which));
      addressing.use('STO', this.kept(which));
    }
    addressing.use('CLA', this.operand('start'));
    if (typeof this.controls.start !== 'number') code.emit('SSP');
    addressing.use('STO', this.counter);
    if (this.tally) addressing.use('STO', addressing.direct(this.index));
    code.arrive(this.top);
  }

  private closeInAccumulator(): void {
    const { code, addressing } = this.g;
    addressing.use('CLA', this.counter);
    addressing.use('ADM', this.kept('step'), { comment: `step ${this.index.name}` });
    addressing.use('STO', this.counter);
    if (this.tally) addressing.use('STO', addressing.direct(this.index));
    addressing.use('SUB', this.kept('limit'));
    code.emit('TMI', at(this.top), { comment: `again, unless ${this.index.name} is past its limit` });
    code.name(this.bottom);
    code.emit('TZE', at(this.top));
  }
}
