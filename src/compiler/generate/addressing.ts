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
 *
 * A dummy's address is patched into each instruction that uses it by the subprogram's prologue, as IBM's was.
 */
import type { Operand } from '../../assembler/assemble.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { textOf } from '../../text/source.js';
import type { Location } from '../module.js';
import { sizeOf, type Place, type Variable } from '../tree.js';
import { PATCHED, absolute, at, type Emitter } from './emitter.js';

/** An operand in core. */
export interface Access {
  readonly operand: Operand;
  readonly tag?: number;
  /** Loads the tag's register first. */
  readonly index?: { readonly operation: 'LXD' | 'LXA'; readonly from: Access; readonly key: unknown };
  /** Collects the labels of the instructions whose address must be filled in. */
  readonly patches?: string[];
  readonly place?: Place;
}

/** `factor` words for each unit of a variable. */
interface Term {
  readonly variable: Variable;
  readonly factor: number;
}

/** The element's address is the array's, plus `displacement`, less the terms and `bias`. */
interface Offset {
  readonly terms: readonly Term[];
  readonly bias: number;
  readonly displacement: number;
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

const keyOf = ({ terms, bias }: Offset): string =>
  terms.map(({ variable, factor }) => `${factor}*${variable.name}+`).join('') + bias;
const isLenient = ({ home, sharing }: Variable): boolean => home === 'dummy' || sharing === 'common';
export const pointerLabel = ({ name }: Variable): string => `${name}.ADR`;

/** Words between neighbours in one dimension. */
export const strideOf = ({ dimensions }: Variable, dimension: number): number =>
  sizeOf({ dimensions: dimensions.slice(0, dimension) });

function offsetOf({ variable: array, subscripts }: Place): Offset {
  const factors = new Map<Variable, number>();
  let [bias, displacement] = [0, 0];
  subscripts.forEach(({ coefficient, variable, constant }, dimension) => {
    const stride = strideOf(array, dimension);
    if (variable) factors.set(variable, ((factors.get(variable) ?? 0) + coefficient * stride) % 32768);
    // In A(I+2), I may be negative, which an index register cannot be. So that constant goes in with it.
    if (variable && constant > coefficient) bias += constant * stride;
    else displacement -= constant * stride;
    displacement += stride;
  });
  return {
    terms: [...factors].map(([variable, factor]) => ({ variable, factor })),
    bias: bias % 32768,
    displacement: displacement % 32768,
  };
}

export class Addressing {
  stepping: Stepping | undefined;
  /** For each dummy and displacement from it, the instructions that the prologue must patch. */
  readonly dummyUses = new Map<Variable, Map<number, string[]>>();
  private prepared = new Map<Place, Access>();

  constructor(private readonly code: Emitter) {}

  /** Emits one instruction on an operand in core, with its guards. */
  use(operation: string, access: Access, extras: { decrement?: number; tag?: number; comment?: string } = {}): void {
    const { code } = this;
    const { operand, tag, index, patches, place } = access;
    this.loadIndex(access);
    if (place && place.subscripts.length > 0 && isLenient(place.variable)) code.mark({ kind: 'stray', place });
    if (place && (INSTRUCTION_NAMED.get(operation)?.kind === 'read' || operation === 'CAS')) {
      code.mark({ kind: 'unset', place });
    }
    if (place && place.variable === this.stepping?.index) this.stepping.stored = true;
    if (patches) code.name(patches[patches.push(code.newLabel()) - 1]);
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
    if (home === 'dummy') return { operand: this.code.cell(pointerLabel(variable), 1), indirect: true };
    return {
      operand: home === 'storage' ? { symbol: name, external: 'variable', offset: 0 } : this.code.cell(home.label),
      indirect: false,
    };
  }

  /**
   * Checks the subscripts of some places and works them out, while the AC and MQ are free. `scratch` is the index
   * register to use. If the statement `calls` anything, a subscript could change under it, so each is copied now.
   */
  prepare(places: readonly Place[], scratch: number, calls: boolean): void {
    const offsets = new Map<string, Access>();
    this.prepared = new Map();
    this.code.inScratch = undefined;
    for (const place of places) this.guardSubscripts(place);
    for (const place of places) {
      const offset = offsetOf(place);
      const { terms, bias, displacement } = offset;
      let access =
        terms.length === 0 ? this.direct(place.variable, displacement) : this.stepped(place.variable, offset);
      if (!access) {
        const key = keyOf(offset);
        const plain = terms.length === 1 && terms[0].factor === 1 && bias === 0 && !calls;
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

  /** Leaves in the AC the address of an element that was prepared for a call. */
  addressOf(place: Place, offset: Access): void {
    this.base('CLA', place.variable, offsetOf(place).displacement);
    this.use('SUB', offset);
  }

  /** Patches the addresses that a stepped loop holds constant. */
  hoist({ hoisted }: Stepping): void {
    for (const { array, offset, patches } of hoisted.values()) {
      this.sum(offset);
      this.code.emit('CHS');
      this.base('ADD', array, offset.displacement);
      for (const label of patches) this.code.emit('STA', at(label));
    }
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

  /** A subscript's variable. Its own guard sees to it that it was set. */
  private scalar(variable: Variable): Access {
    if (variable === this.stepping?.index) this.stepping.stored = true;
    return this.direct(variable);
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

  private stepped(array: Variable, { terms, bias, displacement }: Offset): Access | undefined {
    const { stepping } = this;
    if (!stepping) return undefined;
    const steady = terms.filter(({ variable }) => variable !== stepping.index);
    if (steady.some(({ variable }) => stepping.changes(variable))) return undefined;
    const factor = terms.find(({ variable }) => variable === stepping.index)?.factor ?? 0;
    if (factor > 1 && (stepping.stride ??= factor) !== factor) return undefined;

    const tag = Math.min(factor, 2);
    const offset = { terms: steady, bias: 0, displacement: displacement - bias };
    if (steady.length === 0) return { ...this.direct(array, offset.displacement), tag };
    const key = `${array.name}:${offset.displacement}:${keyOf(offset)}`;
    const hoisted = stepping.hoisted.get(key) ?? { array, offset, patches: [] };
    stepping.hoisted.set(key, hoisted);
    return { operand: PATCHED, tag, patches: hoisted.patches };
  }

  private sum({ terms, bias }: Offset): void {
    const { code } = this;
    terms.forEach(({ variable, factor }, position) => {
      const partial = position > 0 ? code.temporary() : undefined;
      if (partial) code.emit('STO', partial);
      this.scale(this.scalar(variable), factor);
      if (partial) code.emit('ADD', partial);
    });
    if (bias !== 0) code.emit('ADD', code.integer(bias));
  }

  private workedOut(offset: Offset): Access {
    this.sum(offset);
    const operand = this.code.temporary();
    this.code.emit('STO', operand, { comment: 'a subscript' });
    return { operand };
  }

  /** Brings in an array's address, raised by a one in the decrement so that the sum stays positive. */
  private base(operation: 'CLA' | 'ADD', array: Variable, displacement: number): void {
    const { code } = this;
    const { operand, indirect } = this.locationOf(array);
    code.emit(operation, indirect ? operand : code.pointer({ ...operand, offset: displacement }, 1));
    if (indirect && displacement !== 0) {
      code.emit(displacement > 0 ? 'ADD' : 'SUB', code.integer(Math.abs(displacement)));
    }
  }
}
