/**
 * Generates the code that reaches a variable or an array element.
 *
 * An instruction's tag selects index register 1, 2 or 4, and the 704 subtracts that register from the instruction's
 * address. Arrays run downward to suit, so `A(I)` is the address `A+1` indexed by I. What goes in the register depends
 * on where the element is used:
 *
 *   in general         The subscripts are multiplied out before the statement starts, each into its own register if
 *                      there are enough (subscript-registers.ts). If not, one is loaded just before each access.
 *   in a tight loop    This is an innermost DO with no calls. Register 1 holds its index, and register 2 one multiple
 *                      of that. Subscripts that do not change are folded into the address once, before the loop.
 *   as an argument     The element's address is stored into the calling sequence before the statement starts.
 *
 * The 704 has no indirect addressing, so code patches its own instructions. As in IBM's compiler, a subprogram's
 * prologue stores the address of each dummy (formal parameter) into every instruction that uses it. The address
 * arithmetic is explained in offset.ts.
 *
 * LXD and LXA load an index register from a word's decrement or address field, and PAX loads one from the accumulator
 * (AC). STA stores the AC's address field into another word.
 */
import type { Operand } from '../../assembler/assemble.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { fixedWord } from '../../machine/word.js';
import { textOf } from '../../text/source.js';
import { addTo } from '../../util/collections.js';
import type { NamedAddress, VariableAddress } from '../module.js';
import { sizeOf, strideOf, type LValue, type TypedExpression, type Variable } from '../tree.js';
import { PATCHED, absolute, at, type Emitter } from './emitter.js';
import { BIAS, offsetOf, oneBitsOf, sumKey, wrapAddress, type ElementOffset } from './offset.js';
import { SubscriptRegisters } from './subscript-registers.js';

/** Everything needed to emit an instruction on a word in core. */
export interface Access {
  readonly operand: Operand;
  /** The index register to subtract from the address. */
  readonly tag?: number;
  /** An instruction that must first load that index register. */
  readonly index?: { readonly operation: 'LXD' | 'LXA'; readonly from: Access };
  /** If the address is patched at run time, the label of each instruction that uses this access is added here. */
  readonly patches?: string[];
  /** The label to give the only instruction that uses this access, when the code to patch it is already emitted. */
  readonly label?: string;
  /** The variable or element being accessed, which the run-time guards check. */
  readonly lvalue?: LValue;
  /** Set in place of `lvalue` when reading a subscript's variable or a loop's control. Those have their own guards. */
  readonly fetchedVariable?: Variable;
  /** An earlier statement left the right value in the index register. */
  readonly isAlreadyLoaded?: boolean;
  /** The operand's value, if it is a numeric constant. */
  readonly constant?: number;
}

/** Where a value is: in the accumulator, in the multiplier-quotient register, or in core. */
export type ValueLocation = 'AC' | 'MQ' | Access;

/** A request to compute an element's address, and store it into the instructions that `patches` labels. */
interface AddressRequest {
  readonly array: Variable;
  readonly offset: ElementOffset;
  readonly patches: string[];
}

interface PrepareOptions {
  /** The index register to load just before an access, for a subscript that has no register of its own. */
  readonly scratch: number;
  /** The index registers that nothing else will touch while the statement runs. */
  readonly free?: readonly number[];
  /** The statement calls something that could change a subscript, so each subscript is copied first. */
  readonly makesCalls?: boolean;
  /** The arguments that are passed by address. */
  readonly passed?: ReadonlySet<TypedExpression>;
}

/** An innermost DO loop that keeps its index in register 1 throughout. */
export interface TightLoop {
  readonly index: Variable;
  /** Whether the loop may change a variable. */
  readonly changes: (variable: Variable) => boolean;
  /** Register 2 holds the index times this, if any subscript needs such a multiple. */
  stride?: number;
  /** Something needs the index in core too, so each pass must store it. */
  needsStore: boolean;
  /** The addresses to compute once, before the loop. */
  readonly hoisted: Map<string, AddressRequest>;
}

/** Old programs index past the declared size of a dummy or COMMON array on purpose, so that is allowed. */
const mayExceedBounds = ({ home, sharing }: Variable): boolean => home === 'dummy' || sharing === 'common';
/** Labels the word that holds a dummy's address. */
export const pointerLabel = ({ name }: Variable): string => `${name}.ADR`;

/** Emits the instructions of one module that refer to variables, along with their subscript code and guards. */
export class Addressing {
  tightLoop: TightLoop | undefined;
  /** For each dummy, and each displacement from it, the labels of the instructions that the prologue must patch. */
  readonly dummyPatches = new Map<Variable, Map<number, string[]>>();
  private readonly locationCache = new Map<string, VariableAddress>();
  private readonly prepared = new Map<LValue, Access>();

  readonly registers: SubscriptRegisters;

  constructor(private readonly code: Emitter) {
    this.registers = new SubscriptRegisters(code);
  }

  /** Emits one instruction whose operand is in core, along with its index load and its run-time guards. */
  emit(operation: string, access: Access, extras: { decrement?: number; tag?: number; comment?: string } = {}): void {
    const { code } = this;
    const { operand, tag, index, patches, label, lvalue, fetchedVariable } = access;
    this.loadIndex(access);
    if (tag) this.registers.noteUse(tag);
    if (lvalue) this.guardAddress(lvalue);
    if (fetchedVariable) code.annotate({ kind: 'fetch', variable: this.namedAddressOf(fetchedVariable) });
    // Check that a variable has been set before it is read. CAS compares with a word, so it reads that word too.
    if (lvalue && (INSTRUCTION_NAMED.get(operation)?.kind === 'read' || operation === 'CAS')) {
      code.annotate({ kind: 'unset', lvalue, variable: this.locationOf(lvalue.variable) });
    }
    // This instruction uses the loop's index in core, so the loop must keep that word up to date.
    if (lvalue && lvalue.variable === this.tightLoop?.index) this.tightLoop.needsStore = true;
    if (patches) {
      const patchLabel = code.newLabel();
      patches.push(patchLabel);
      code.defineLabel(patchLabel);
    }
    if (label) code.defineLabel(label);
    const needsComment = lvalue && (patches !== undefined || index !== undefined || lvalue.subscripts.length > 0);
    const written = needsComment ? textOf(lvalue.span).replace(/\s+/g, '').toUpperCase() : undefined;
    const defaultComment = access.isAlreadyLoaded ? `${written}, still in register ${tag}` : written;
    code.emit(operation, operand, {
      tag: extras.tag ?? tag,
      decrement: extras.decrement,
      comment: extras.comment ?? defaultComment,
    });
  }

  /** Loads the index register that an access needs, unless the register already holds that value. */
  loadIndex({ index, tag = 0 }: Access): void {
    if (!index || this.code.inIndexRegister.get(tag) === index.from) return;
    this.emit(index.operation, index.from, { tag });
    this.code.inIndexRegister.set(tag, index.from);
  }

  /** An unindexed access to a variable's first word, or to the word at a fixed displacement from it. */
  directAccess(variable: Variable, displacement = 0): Access {
    if (variable.home !== 'dummy') {
      const { operand } = this.locationOf(variable);
      return { operand: displacement === 0 ? operand : { ...operand, offset: displacement } };
    }
    const byDisplacement = this.dummyPatches.get(variable) ?? new Map<number, string[]>();
    const patches = byDisplacement.get(displacement) ?? [];
    this.dummyPatches.set(variable, byDisplacement.set(displacement, patches));
    return { operand: PATCHED, patches };
  }

  locationOf(variable: Variable): VariableAddress {
    const { name, home } = variable;
    if (home === 'dummy') return { operand: this.code.namedWord(pointerLabel(variable), BIAS), indirect: true };
    if (home !== 'storage') return { operand: this.code.namedWord(home.label), indirect: false };
    const location = this.locationCache.get(name) ?? {
      operand: { symbol: name, external: 'variable', offset: 0 },
      indirect: false,
    };
    this.locationCache.set(name, location);
    return location;
  }

  namedAddressOf(variable: Variable): NamedAddress {
    return { ...this.locationOf(variable), name: variable.name };
  }

  /**
   * Attaches a bounds check to the next word, if the access could leave its array. For a call, `argument` says how many
   * words later the address to check is.
   */
  guardAddress(lvalue: LValue, argument?: number): void {
    const { variable, subscripts } = lvalue;
    const needsGuard = subscripts.some((each) => each.variable !== undefined || mayExceedBounds(variable));
    if (needsGuard) this.code.annotate({ kind: 'address-bounds', lvalue, array: this.locationOf(variable), argument });
  }

  /**
   * Emits the checks and the subscript arithmetic for a statement's array elements. This comes before the rest of the
   * statement, while the AC and MQ are free. `access` then returns the result for each element.
   */
  prepare(lvalues: readonly LValue[], { scratch, free = [], makesCalls = false, passed }: PrepareOptions): void {
    const indexed = new Map<LValue, ElementOffset>();
    const elements = lvalues.filter(({ subscripts }) => subscripts.length > 0);
    this.prepared.clear();
    if (elements.length === 0) return;
    for (const lvalue of elements) this.guardSubscripts(lvalue);
    for (const lvalue of elements) {
      const offset = offsetOf(lvalue);
      const array = lvalue.variable;
      let access =
        offset.terms.length === 0
          ? this.directAccess(array, offset.displacement)
          : this.accessInTightLoop(array, offset);
      if (!access && passed?.has(lvalue)) {
        const label = this.code.newLabel();
        access = { operand: PATCHED, label };
        this.storeAddresses([{ array, offset, patches: [label] }]);
      }
      if (access) this.prepared.set(lvalue, { ...access, lvalue });
      else indexed.set(lvalue, offset);
    }
    const offsets = new Map([...indexed.values()].map((offset) => [sumKey(offset), offset]));
    // If there are too few registers to go round, keep `scratch` back for the sums that get none.
    const available = offsets.size > free.length ? free.filter((tag) => tag !== scratch) : free;
    const tags = this.registers.allocate(offsets, available);
    const indexAccesses = new Map(
      [...offsets].map(([key, offset]) => [key, this.prepareIndex(offset, tags.get(key), scratch, makesCalls)]),
    );
    for (const [lvalue, offset] of indexed) {
      this.prepared.set(lvalue, {
        ...this.directAccess(lvalue.variable, offset.displacement),
        ...indexAccesses.get(sumKey(offset)),
        lvalue,
      });
    }
  }

  /** The access for an lvalue. An array element must have been passed to `prepare` first. */
  access(lvalue: LValue): Access {
    const prepared = this.prepared.get(lvalue);
    if (prepared) return prepared;
    const { operand, patches } = this.directAccess(lvalue.variable);
    return { operand, patches, lvalue };
  }

  /**
   * Emits code that computes element addresses and patches them into instructions. Requests with the same subscript sum
   * share its computation. The AC is left holding minus the address, which is harmless as STA ignores the sign.
   */
  storeAddresses(requests: readonly AddressRequest[]): void {
    const { code } = this;
    const bySum = new Map<string, AddressRequest[]>();
    for (const request of requests) addTo(bySum, sumKey({ ...request.offset, mayBeNegative: false }), request);
    for (const sameSum of bySum.values()) {
      const arrays = [...new Set(sameSum.map(({ array }) => array))];
      this.emitOffsetSum(sameSum[0].offset);
      const sum = arrays.length > 1 ? code.temporary() : undefined;
      if (sum) code.emit('STO', sum);
      for (const array of arrays) {
        const forArray = sameSum.filter((each) => each.array === array);
        const { operand, indirect } = this.locationOf(array);
        // A dummy's address is in a word that the prologue sets, so its displacement must be subtracted afterwards. Any
        // other array's address is a constant, which can include the first displacement. Both carry BIAS.
        let currentDisplacement = indirect ? 0 : forArray[0].offset.displacement;
        if (array !== arrays[0]) code.emit('CLA', sum);
        code.emit('SUB', indirect ? operand : code.addressLiteral({ ...operand, offset: currentDisplacement }, BIAS));
        for (const {
          offset: { displacement },
          patches,
        } of forArray) {
          if (displacement !== currentDisplacement) {
            code.emit('SUB', code.integerLiteral(wrapAddress(displacement - currentDisplacement)));
          }
          currentDisplacement = displacement;
          for (const label of patches) code.emit('STA', at(label));
        }
      }
    }
  }

  /**
   * Emits code that adds up multiples of fixed point variables, and leaves the sum in the address part of the AC. No
   * multiply is needed: each variable is added once for each 1 bit of its factor, lowest bit first, and the sum is
   * shifted right between bits. A fixed point value lies 18 bits to the left of the address part.
   */
  emitSum(terms: readonly (readonly [operand: Access, factor: number])[], comment?: string): void {
    const steps = terms.flatMap(([operand, factor]) => oneBitsOf(factor).map((bit) => ({ operand, bit })));
    let currentBit: number | undefined;
    for (const { operand, bit } of steps.sort((a, b) => a.bit - b.bit)) {
      if (currentBit !== undefined && bit > currentBit) {
        this.code.emit('ARS', absolute(bit - currentBit), { comment: `so that the next counts ${2 ** bit} times` });
      }
      this.emit(currentBit === undefined ? 'CLA' : 'ADD', operand);
      currentBit = bit;
    }
    this.code.emit('ARS', absolute(18 - (currentBit ?? 0)), { comment });
  }

  /**
   * Loads an offset's sum into register `tag`. With no `tag`, arranges for each access to load the sum into `scratch`.
   */
  private prepareIndex(
    offset: ElementOffset,
    tag: number | undefined,
    scratch: number,
    makesCalls: boolean,
  ): Pick<Access, 'tag' | 'index' | 'isAlreadyLoaded'> {
    const { code } = this;
    const { terms, mayBeNegative } = offset;
    // A sum that is just one variable can be loaded straight from that variable's word.
    const loneVariable =
      terms.length === 1 && terms[0].factor === 1 && !mayBeNegative && !makesCalls
        ? this.subscriptAccess(terms[0].variable)
        : undefined;
    const computeSum = (): void => {
      this.emitOffsetSum(offset);
      if (mayBeNegative) code.emit('ADD', code.octalLiteral(fixedWord(BIAS)), { comment: 'keep it positive' });
    };
    if (tag !== undefined) {
      const namedTerms = terms.map(({ variable, factor }) => ({ variable: this.namedAddressOf(variable), factor }));
      const isAlreadyLoaded = this.registers.ensureLoaded(tag, offset, namedTerms, () => {
        if (loneVariable) return this.emit('LXD', loneVariable, { tag });
        computeSum();
        code.emit('PAX', absolute(0), { tag });
      });
      return { tag, isAlreadyLoaded };
    }
    if (loneVariable) return { tag: scratch, index: { operation: 'LXD', from: loneVariable } };
    computeSum();
    const operand = code.temporary();
    code.emit('STO', operand);
    return { tag: scratch, index: { operation: 'LXA', from: { operand } } };
  }

  private subscriptAccess(variable: Variable): Access {
    if (variable === this.tightLoop?.index) this.tightLoop.needsStore = true;
    return { ...this.directAccess(variable), fetchedVariable: variable };
  }

  /** Attaches a range check of each subscript to the next word, unless the subscript is a constant that is in range. */
  private guardSubscripts(lvalue: LValue): void {
    const array = lvalue.variable;
    lvalue.subscripts.forEach((subscript, dimension) => {
      const stride = strideOf(array, dimension);
      const isLast = dimension === lvalue.subscripts.length - 1;
      // An array that may exceed its bounds is limited only by the size of core. Otherwise the last subscript that is
      // written may run to the array's end, so `A(15)` is allowed for `A(5,3)`.
      const bound = mayExceedBounds(array)
        ? Math.floor(32767 / stride)
        : isLast
          ? sizeOf(array) / stride
          : array.dimensions[dimension];
      const { variable, constant } = subscript;
      if (!variable && constant >= 1 && constant <= bound) return;
      const where =
        variable === undefined
          ? undefined
          : variable === this.tightLoop?.index
            ? 'register'
            : this.locationOf(variable);
      this.code.annotate({ kind: 'subscript', lvalue, subscript, bound, variable: where });
    });
  }

  /** Reaches an element through a tight loop's registers. Returns undefined if that is not possible. */
  private accessInTightLoop(
    array: Variable,
    { terms, displacement, mayBeNegative }: ElementOffset,
  ): Access | undefined {
    const { tightLoop } = this;
    if (!tightLoop) return undefined;
    const invariant = terms.filter(({ variable }) => variable !== tightLoop.index);
    if (invariant.some(({ variable }) => tightLoop.changes(variable))) return undefined;
    const factor = terms.find(({ variable }) => variable === tightLoop.index)?.factor ?? 0;
    if (factor > 1) {
      // Register 2 can follow only one multiple of the index. The first subscript that needs one chooses it.
      tightLoop.stride ??= factor;
      if (tightLoop.stride !== factor) return undefined;
    }

    // Use no register if the subscripts ignore the index, register 1 for the index itself, and 2 for a multiple.
    const tag = Math.min(factor, 2);
    if (invariant.length === 0) return { ...this.directAccess(array, displacement), tag };
    const offset = { terms: invariant, displacement, mayBeNegative };
    const key = `${array.name}:${displacement}:${sumKey(offset)}`;
    const hoisted = tightLoop.hoisted.get(key) ?? { array, offset, patches: [] };
    tightLoop.hoisted.set(key, hoisted);
    return { operand: PATCHED, tag, patches: hoisted.patches };
  }

  private emitOffsetSum({ terms }: ElementOffset): void {
    const written = terms.map(({ variable, factor }) => (factor === 1 ? variable.name : `${factor}*${variable.name}`));
    this.emitSum(
      terms.map(({ variable, factor }) => [this.subscriptAccess(variable), factor]),
      written.join('+'),
    );
  }
}
