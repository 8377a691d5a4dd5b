/**
 * How an instruction reaches a variable or an array element.
 *
 * Arrays run downward, and the 704 subtracts an index register from an address, so `A(I)` is `A+1` indexed by I.
 * What goes in the register depends on where the statement is:
 *
 *   in general         The subscripts are multiplied out before the statement starts, into a register each if there
 *                      are enough (subscript-registers.ts). If not, one is loaded just before each access.
 *   in a stepped DO    Register 1 is the DO's index and register 2 one multiple of it. Subscripts that do not change
 *                      are worked into the instruction's address once, before the loop.
 *   as an argument     The element's address is stored into the calling sequence before the statement starts.
 *
 * offset.ts has the arithmetic. A dummy's address is patched into each instruction that uses it by the subprogram's
 * prologue, as IBM's was.
 */
import type { Operand } from '../../assembler/assemble.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { fixedWord } from '../../machine/word.js';
import { addTo } from '../../util/collections.js';
import { textOf } from '../../text/source.js';
import type { VariableAddress, NamedAddress } from '../module.js';
import { sizeOf, strideOf, type LValue, type TypedExpression, type Variable } from '../tree.js';
import { PATCHED, absolute, at, type Emitter } from './emitter.js';
import { LIFT, offsetOf, onesOf, residue, sumKey, type Offset } from './offset.js';
import { SubscriptRegisters } from './subscript-registers.js';

/** An operand in core. */
export interface Access {
  readonly operand: Operand;
  readonly tag?: number;
  /** Loads the tag's register first. */
  readonly index?: { readonly operation: 'LXD' | 'LXA'; readonly from: Access };
  /** Collects the labels of the instructions whose address must be filled in. */
  readonly patches?: string[];
  /** The label of the one word that uses it, if that has been filled in already. */
  readonly label?: string;
  readonly place?: LValue;
  /** A subscript's variable or a loop's control, which has a guard of its own. */
  readonly fetched?: Variable;
  /** An earlier statement loaded the tag's register. */
  readonly isKept?: boolean;
  /** Its value, if it is a constant number. */
  readonly constant?: number;
}

/** Where a value is. */
export type Held = 'AC' | 'MQ' | Access;

/** An element's address, and the instructions that it is to be stored in. */
interface Wanted {
  readonly array: Variable;
  readonly offset: Offset;
  readonly patches: string[];
}

interface Circumstances {
  /** The register to load just before an access. */
  readonly scratch: number;
  /** The registers that nothing else will touch while the statement runs. */
  readonly free?: readonly number[];
  /** It calls something that could change a subscript, so each is copied first. */
  readonly calls?: boolean;
  /** Of these only the address is wanted. */
  readonly passed?: ReadonlySet<TypedExpression>;
}

/** An innermost DO that keeps its index in register 1 throughout. */
export interface Stepping {
  readonly index: Variable;
  readonly changes: (variable: Variable) => boolean;
  /** The multiple of the index in register 2. */
  stride?: number;
  /** The index is also needed in core. */
  stored: boolean;
  /** Addresses to work out before the loop. */
  readonly hoisted: Map<string, Wanted>;
}

const isLenient = ({ home, sharing }: Variable): boolean => home === 'dummy' || sharing === 'common';
export const pointerLabel = ({ name }: Variable): string => `${name}.ADR`;

export class Addressing {
  stepping: Stepping | undefined;
  /** For each dummy and displacement from it, the instructions that the prologue must patch. */
  readonly dummyUses = new Map<Variable, Map<number, string[]>>();
  private readonly housed = new Map<string, VariableAddress>();
  private readonly prepared = new Map<LValue, Access>();

  readonly registers: SubscriptRegisters;

  constructor(private readonly code: Emitter) {
    this.registers = new SubscriptRegisters(code);
  }

  /** Emits one instruction on an operand in core, with its guards. */
  use(operation: string, access: Access, extras: { decrement?: number; tag?: number; comment?: string } = {}): void {
    const { code } = this;
    const { operand, tag, index, patches, label, place, fetched } = access;
    this.loadIndex(access);
    if (tag) this.registers.using(tag);
    if (place) this.guardAddress(place);
    if (fetched) code.mark({ kind: 'fetch', variable: this.named(fetched) });
    if (place && (INSTRUCTION_NAMED.get(operation)?.kind === 'read' || operation === 'CAS')) {
      code.mark({ kind: 'unset', lvalue: place, variable: this.locationOf(place.variable) });
    }
    if (place && place.variable === this.stepping?.index) this.stepping.stored = true;
    if (patches) code.name(patches[patches.push(code.newLabel()) - 1]);
    if (label) code.name(label);
    const explained = place && (patches !== undefined || index !== undefined || place.subscripts.length > 0);
    const written = explained ? textOf(place.span).replace(/\s+/g, '').toUpperCase() : undefined;
    const remark = access.isKept ? `${written}, still in register ${tag}` : written;
    code.emit(operation, operand, {
      tag: extras.tag ?? tag,
      decrement: extras.decrement,
      comment: extras.comment ?? remark,
    });
  }

  loadIndex({ index, tag = 0 }: Access): void {
    if (!index || this.code.inIndex.get(tag) === index.from) return;
    this.use(index.operation, index.from, { tag });
    this.code.inIndex.set(tag, index.from);
  }

  /** A variable's own word, or one at a fixed distance from it. */
  direct(variable: Variable, displacement = 0): Access {
    if (variable.home !== 'dummy') {
      const { operand } = this.locationOf(variable);
      return { operand: displacement === 0 ? operand : { ...operand, offset: displacement } };
    }
    const uses = this.dummyUses.get(variable) ?? new Map<number, string[]>();
    const patches = uses.get(displacement) ?? [];
    this.dummyUses.set(variable, uses.set(displacement, patches));
    return { operand: PATCHED, patches };
  }

  locationOf(variable: Variable): VariableAddress {
    const { name, home } = variable;
    if (home === 'dummy') return { operand: this.code.cell(pointerLabel(variable), LIFT), indirect: true };
    if (home !== 'storage') return { operand: this.code.cell(home.label), indirect: false };
    const location = this.housed.get(name) ?? {
      operand: { symbol: name, external: 'variable', offset: 0 },
      indirect: false,
    };
    this.housed.set(name, location);
    return location;
  }

  named(variable: Variable): NamedAddress {
    return { ...this.locationOf(variable), name: variable.name };
  }

  /** Has the next word's operand checked, or else the address in one of the words after it. */
  guardAddress(place: LValue, argument?: number): void {
    const { variable, subscripts } = place;
    const mayStray = subscripts.some((each) => each.variable !== undefined || isLenient(variable));
    if (mayStray) this.code.mark({ kind: 'address-bounds', lvalue: place, array: this.locationOf(variable), argument });
  }

  /** Checks the subscripts of some places and works them out, while the AC and MQ are free. */
  prepare(places: readonly LValue[], { scratch, free = [], calls = false, passed }: Circumstances): void {
    const indexed = new Map<LValue, Offset>();
    const elements = places.filter(({ subscripts }) => subscripts.length > 0);
    this.prepared.clear();
    if (elements.length === 0) return;
    for (const place of elements) this.guardSubscripts(place);
    for (const place of elements) {
      const offset = offsetOf(place);
      const array = place.variable;
      let access = offset.terms.length === 0 ? this.direct(array, offset.displacement) : this.stepped(array, offset);
      if (!access && passed?.has(place)) {
        access = { operand: PATCHED, label: this.code.newLabel() };
        this.storeAddresses([{ array, offset, patches: [access.label as string] }]);
      }
      if (access) this.prepared.set(place, { ...access, place });
      else indexed.set(place, offset);
    }
    const offsets = new Map([...indexed.values()].map((offset) => [sumKey(offset), offset]));
    const tags = this.registers.allot(
      offsets,
      offsets.size > free.length ? free.filter((tag) => tag !== scratch) : free,
    );
    const indexings = new Map(
      [...offsets].map(([key, offset]) => [key, this.indexing(offset, tags.get(key), scratch, calls)]),
    );
    for (const [place, offset] of indexed) {
      this.prepared.set(place, {
        ...this.direct(place.variable, offset.displacement),
        ...indexings.get(sumKey(offset)),
        place,
      });
    }
  }

  access(place: LValue): Access {
    const prepared = this.prepared.get(place);
    if (prepared) return prepared;
    const { operand, patches } = this.direct(place.variable);
    return { operand, patches, place };
  }

  /** Those with the same sum share its working out. STA takes no notice of the sign, so each is left negative. */
  storeAddresses(all: readonly Wanted[]): void {
    const { code } = this;
    const bySum = new Map<string, Wanted[]>();
    for (const wanted of all) addTo(bySum, sumKey({ ...wanted.offset, isSigned: false }), wanted);
    for (const alike of bySum.values()) {
      const arrays = [...new Set(alike.map(({ array }) => array))];
      this.sumOf(alike[0].offset);
      const sum = arrays.length > 1 ? code.temporary() : undefined;
      if (sum) code.emit('STO', sum);
      for (const array of arrays) {
        const own = alike.filter((each) => each.array === array);
        const { operand, indirect } = this.locationOf(array);
        let reached = indirect ? 0 : own[0].offset.displacement;
        if (array !== arrays[0]) code.emit('CLA', sum);
        code.emit('SUB', indirect ? operand : code.pointer({ ...operand, offset: reached }, LIFT));
        for (const {
          offset: { displacement },
          patches,
        } of own) {
          if (displacement !== reached) code.emit('SUB', code.integer(residue(displacement - reached)));
          reached = displacement;
          for (const label of patches) code.emit('STA', at(label));
        }
      }
    }
  }

  /**
   * Adds up multiples of fixed point variables, and leaves the sum in the address part of the AC. Each is added once for
   * each one bit of its factor, lowest first, and the sum is halved from bit to bit.
   */
  sum(terms: readonly (readonly [operand: Access, factor: number])[], comment?: string): void {
    const steps = terms.flatMap(([operand, factor]) => onesOf(factor).map((place) => ({ operand, place })));
    let reached: number | undefined;
    for (const { operand, place } of steps.sort((a, b) => a.place - b.place)) {
      if (reached !== undefined && place > reached) {
        this.code.emit('ARS', absolute(place - reached), { comment: `so that the next counts ${2 ** place} times` });
      }
      this.use(reached === undefined ? 'CLA' : 'ADD', operand);
      reached = place;
    }
    this.code.emit('ARS', absolute(18 - (reached ?? 0)), { comment });
  }

  /** Gets an offset into its own register if it has one, or else readies it for the scratch register. */
  private indexing(
    offset: Offset,
    tag: number | undefined,
    scratch: number,
    calls: boolean,
  ): Pick<Access, 'tag' | 'index' | 'isKept'> {
    const { code } = this;
    const { terms, isSigned } = offset;
    const plain =
      terms.length === 1 && terms[0].factor === 1 && !isSigned && !calls ? this.scalar(terms[0].variable) : undefined;
    const workOut = (): void => {
      this.sumOf(offset);
      if (isSigned) code.emit('ADD', code.bits(fixedWord(LIFT)), { comment: 'keep it positive' });
    };
    if (tag !== undefined) {
      const named = terms.map(({ variable, factor }) => ({ variable: this.named(variable), factor }));
      const isKept = this.registers.fill(tag, offset, named, () => {
        if (plain) return this.use('LXD', plain, { tag });
        workOut();
        code.emit('PAX', absolute(0), { tag });
      });
      return { tag, isKept };
    }
    if (plain) return { tag: scratch, index: { operation: 'LXD', from: plain } };
    workOut();
    const operand = code.temporary();
    code.emit('STO', operand);
    return { tag: scratch, index: { operation: 'LXA', from: { operand } } };
  }

  private scalar(variable: Variable): Access {
    if (variable === this.stepping?.index) this.stepping.stored = true;
    return { ...this.direct(variable), fetched: variable };
  }

  private guardSubscripts(place: LValue): void {
    const array = place.variable;
    place.subscripts.forEach((subscript, dimension) => {
      const stride = strideOf(array, dimension);
      const isLast = dimension === place.subscripts.length - 1;
      const bound = isLenient(array)
        ? Math.floor(32767 / stride)
        : isLast
          ? sizeOf(array) / stride
          : array.dimensions[dimension];
      const { variable, constant } = subscript;
      if (!variable && constant >= 1 && constant <= bound) return;
      const where =
        variable === undefined ? undefined : variable === this.stepping?.index ? 'register' : this.locationOf(variable);
      this.code.mark({ kind: 'subscript', lvalue: place, subscript, bound, variable: where });
    });
  }

  private stepped(array: Variable, { terms, displacement, isSigned }: Offset): Access | undefined {
    const { stepping } = this;
    if (!stepping) return undefined;
    const steady = terms.filter(({ variable }) => variable !== stepping.index);
    if (steady.some(({ variable }) => stepping.changes(variable))) return undefined;
    const factor = terms.find(({ variable }) => variable === stepping.index)?.factor ?? 0;
    if (factor > 1 && (stepping.stride ??= factor) !== factor) return undefined;

    const tag = Math.min(factor, 2);
    if (steady.length === 0) return { ...this.direct(array, displacement), tag };
    const offset = { terms: steady, displacement, isSigned };
    const key = `${array.name}:${displacement}:${sumKey(offset)}`;
    const hoisted = stepping.hoisted.get(key) ?? { array, offset, patches: [] };
    stepping.hoisted.set(key, hoisted);
    return { operand: PATCHED, tag, patches: hoisted.patches };
  }

  private sumOf({ terms }: Offset): void {
    const written = terms.map(({ variable, factor }) => (factor === 1 ? variable.name : `${factor}*${variable.name}`));
    this.sum(
      terms.map(({ variable, factor }) => [this.scalar(variable), factor]),
      written.join('+'),
    );
  }
}
