/**
 * How an instruction reaches a variable or an array element.
 *
 * Arrays run downward, and the 704 subtracts an index register from an address, so `A(I)` is `A+1` indexed by I.
 * What goes in the register depends on where the statement is:
 *
 *   in general         The subscripts are multiplied out before the statement starts, and the scratch register is
 *                      loaded just before the access.
 *   in a stepped DO    Register 1 is the DO's index and register 2 one multiple of it. Subscripts that do not change
 *                      are worked into the instruction's address once, before the loop.
 *   as an argument     The element's address is stored into the calling sequence before the statement starts.
 *
 * offset.ts has the arithmetic. A dummy's address is patched into each instruction that uses it by the subprogram's prologue, as IBM's was.
 */
import type { Operand } from '../../assembler/assemble.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { fixedWord } from '../../machine/word.js';
import { textOf } from '../../text/source.js';
import type { Location, Named } from '../module.js';
import { sizeOf, strideOf, type Place, type Value, type Variable } from '../tree.js';
import { PATCHED, absolute, at, type Emitter } from './emitter.js';
import { LIFT, offsetOf, residue, sumKey, type Offset } from './offset.js';

/** An operand in core. */
export interface Access {
  readonly operand: Operand;
  readonly tag?: number;
  /** Loads the tag's register first. */
  readonly index?: { readonly operation: 'LXD' | 'LXA'; readonly from: Access; readonly key: unknown };
  /** Collects the labels of the instructions whose address must be filled in. */
  readonly patches?: string[];
  /** The label of the one word that uses it, if that has been filled in already. */
  readonly label?: string;
  readonly place?: Place;
  /** A subscript's variable or a loop's control, which has a guard of its own. */
  readonly fetched?: Variable;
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
  readonly hoisted: Map<string, { readonly array: Variable; readonly offset: Offset; readonly patches: string[] }>;
}

const isLenient = ({ home, sharing }: Variable): boolean => home === 'dummy' || sharing === 'common';
export const pointerLabel = ({ name }: Variable): string => `${name}.ADR`;

export class Addressing {
  stepping: Stepping | undefined;
  /** For each dummy and displacement from it, the instructions that the prologue must patch. */
  readonly dummyUses = new Map<Variable, Map<number, string[]>>();
  private prepared = new Map<Place, Access>();

  constructor(private readonly code: Emitter) {}

  /** Emits one instruction on an operand in core, with its guards. */
  use(operation: string, access: Access, extras: { decrement?: number; tag?: number; comment?: string } = {}): void {
    const { code } = this;
    const { operand, tag, index, patches, label, place, fetched } = access;
    this.loadIndex(access);
    if (place) this.guardAddress(place);
    if (fetched) code.mark({ kind: 'fetch', variable: this.named(fetched) });
    if (place && (INSTRUCTION_NAMED.get(operation)?.kind === 'read' || operation === 'CAS')) {
      code.mark({ kind: 'unset', place, variable: this.locationOf(place.variable) });
    }
    if (place && place.variable === this.stepping?.index) this.stepping.stored = true;
    if (patches) code.name(patches[patches.push(code.newLabel()) - 1]);
    if (label) code.name(label);
    const explained = place && (patches !== undefined || index !== undefined || place.subscripts.length > 0);
    code.emit(operation, operand, {
      tag,
      comment: explained ? textOf(place.span).replace(/\s+/g, '').toUpperCase() : undefined,
      ...extras,
    });
  }

  loadIndex({ index, tag }: Access): void {
    if (!index || this.code.inScratch === index.key) return;
    this.use(index.operation, index.from, { tag });
    this.code.inScratch = index.key;
  }

  /** A variable's own word, or one at a fixed distance from it. */
  direct(variable: Variable, displacement = 0): Access {
    if (variable.home !== 'dummy') return { operand: { ...this.locationOf(variable).operand, offset: displacement } };
    const uses = this.dummyUses.get(variable) ?? new Map<number, string[]>();
    const patches = uses.get(displacement) ?? [];
    this.dummyUses.set(variable, uses.set(displacement, patches));
    return { operand: PATCHED, patches };
  }

  locationOf(variable: Variable): Location {
    const { name, home } = variable;
    if (home === 'dummy') return { operand: this.code.cell(pointerLabel(variable), LIFT), indirect: true };
    return {
      operand: home === 'storage' ? { symbol: name, external: 'variable', offset: 0 } : this.code.cell(home.label),
      indirect: false,
    };
  }

  named(variable: Variable): Named {
    return { ...this.locationOf(variable), name: variable.name };
  }

  /** Has the next word's operand checked, or else the address in one of the words after it. */
  guardAddress(place: Place, argument?: number): void {
    const { variable, subscripts } = place;
    const mayStray = subscripts.some((each) => each.variable !== undefined || isLenient(variable));
    if (mayStray) this.code.mark({ kind: 'stray', place, array: this.locationOf(variable), argument });
  }

  /**
   * Checks the subscripts of some places and works them out, while the AC and MQ are free. `scratch` is the index
   * register to use. If the statement `calls` anything, a subscript could change under it, so each is copied now.
   * Of the places that are `passed` to a subprogram, only the address is wanted.
   */
  prepare(places: readonly Place[], scratch: number, calls: boolean, passed?: ReadonlySet<Value>): void {
    const offsets = new Map<string, Access>();
    this.prepared = new Map();
    this.code.inScratch = undefined;
    for (const place of places) this.guardSubscripts(place);
    for (const place of places) {
      const offset = offsetOf(place);
      const { terms, isSigned, displacement } = offset;
      let access =
        terms.length === 0 ? this.direct(place.variable, displacement) : this.stepped(place.variable, offset);
      if (!access && passed?.has(place)) {
        const label = this.code.newLabel();
        this.storeAddress(place.variable, offset, [label]);
        access = { operand: PATCHED, label };
      } else if (!access) {
        const key = sumKey(offset);
        const plain = terms.length === 1 && terms[0].factor === 1 && !isSigned && !calls;
        const from = offsets.get(key) ?? (plain ? this.scalar(terms[0].variable) : this.workedOut(offset));
        offsets.set(key, from);
        access = {
          ...this.direct(place.variable, displacement),
          tag: scratch,
          index: { operation: plain ? 'LXD' : 'LXA', from, key },
        };
      }
      this.prepared.set(place, { ...access, place });
    }
  }

  access(place: Place): Access {
    return this.prepared.get(place) ?? { ...this.direct(place.variable), place };
  }

  /** Works out an element's address, and stores it in some instructions. */
  storeAddress(array: Variable, offset: Offset, labels: readonly string[]): void {
    const { code } = this;
    const { operand, indirect } = this.locationOf(array);
    const { displacement } = offset;
    this.sum(offset);
    code.emit('CHS');
    code.emit('ADD', indirect ? operand : code.pointer({ ...operand, offset: displacement }, LIFT));
    if (indirect && displacement !== 0) code.emit('ADD', code.integer(residue(displacement)));
    for (const label of labels) code.emit('STA', at(label));
  }

  /** Multiplies a fixed point variable by a constant, and leaves the product in the address part of the AC. */
  scale(operand: Access, factor: number): void {
    if (Number.isInteger(Math.log2(factor))) {
      this.use('CLA', operand);
      this.code.emit('ARS', absolute(18 - Math.log2(factor)));
    } else {
      this.use('LDQ', operand);
      this.code.emit('MPY', this.code.literal(`${factor}B18`, factor * 2 ** 17));
    }
  }

  private scalar(variable: Variable): Access {
    if (variable === this.stepping?.index) this.stepping.stored = true;
    return { ...this.direct(variable), fetched: variable };
  }

  private guardSubscripts(place: Place): void {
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
      this.code.mark({ kind: 'subscript', place, subscript, bound, variable: where });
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

  private sum({ terms }: Offset): void {
    const { code } = this;
    terms.forEach(({ variable, factor }, position) => {
      const partial = position > 0 ? code.temporary() : undefined;
      if (partial) code.emit('STO', partial);
      this.scale(this.scalar(variable), factor);
      if (partial) code.emit('ADD', partial);
    });
  }

  private workedOut(offset: Offset): Access {
    this.sum(offset);
    if (offset.isSigned) this.code.emit('ADD', this.code.bits(fixedWord(LIFT)), { comment: 'keep it positive' });
    const operand = this.code.temporary();
    this.code.emit('STO', operand, { comment: 'a subscript' });
    return { operand };
  }
}
