/**
 * Encodes a tree from builder.ts as a WebAssembly module, which exports one function, `run`.
 *
 * The function normally works on an imported WebAssembly memory. If none could be allocated, it instead calls imported
 * JavaScript functions for every load and store, which is several times slower. Those functions pass values as doubles,
 * so an entry in memory must never hold a value that a double cannot represent.
 */
import {
  isList,
  locals,
  type AssignableExpr,
  type Code,
  type Expr,
  type MemoryTable,
  type Operation,
  type Stmt,
} from './builder.js';
import { isWasmMemory, type BackingStore } from './storage.js';

/** The i64 opcode for each binary operation. */
// prettier-ignore
const OPCODES: Readonly<Record<Operation, number>> = {
  is: 0x51, isNot: 0x52, below: 0x53, above: 0x55, aboveUnsigned: 0x56,
  plus: 0x7c, minus: 0x7d, times: 0x7e, dividedBy: 0x7f,
  and: 0x83, or: 0x84, xor: 0x85, shiftLeft: 0x86, shiftRight: 0x87,
};
/** The opcodes that load and store an i64, by the width in bytes of the entry in memory. */
const LOADS = { 1: 0x31, 2: 0x33, 4: 0x35, 8: 0x29 };
const STORES = { 1: 0x3c, 2: 0x3d, 4: 0x3e, 8: 0x37 };

// Other opcodes and type codes, from the WebAssembly specification.
const BLOCK = 2;
const LOOP = 3;
const IF = 4;
const ELSE = 5;
const END = 0x0b;
const BR = 0x0c;
const BR_IF = 0x0d;
const BR_TABLE = 0x0e;
const SELECT = 0x1b;
const LOCAL_GET = 0x20;
const LOCAL_SET = 0x21;
const I32_CONST = 0x41;
const I64_CONST = 0x42;
const I32_SHL = 0x74;
const I64_CLZ = 0x79;
const TO_I32 = 0xa7;
const TO_I64 = 0xad;
const TO_DOUBLE = 0xb9;
const FROM_DOUBLE = 0xb0;
const I32_ADD = 0x6a;
const CALL = 0x10;
const NO_RESULT = 0x40;
const I32 = 0x7f;
const I64 = 0x7e;
const DOUBLE = 0x7c;
const FUNCTION = 0x60;
const NO_ALIGNMENT_HINT = 0;

/** The magic number `\0asm`, and version 1. */
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
/** The kinds of thing that a module can import or export. */
const KIND = { function: 0, memory: 2 };

/**
 * The widths of loads and stores, in bytes. The imported functions are a load for each width, then a store for each.
 */
const WIDTHS = [1, 2, 4, 8] as const;

/** Appends a number in LEB128, the variable-length encoding that WebAssembly uses for all integers. */
function pushUnsigned(bytes: number[], value: number): number[] {
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

/** Appends a number in signed LEB128. The value may need more than 32 bits, so this divides instead of shifting. */
function pushSigned(bytes: number[], value: number): void {
  for (; value > 63 || value < -64; value = Math.floor(value / 128)) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
}

/** Encodes the body of the function into `bytes`. */
class BodyEncoder {
  readonly bytes: number[] = [];
  readonly localIndices = new Map<string, number>();
  /** The labels of the blocks, loops and ifs that are open, outermost first. */
  private readonly labels: (string | undefined)[] = [];
  /** The bytes of each `encodeOnce` statement that has been encoded so far. */
  private readonly encodedBytes = new Map<Stmt, number[]>();
  /** Inside `cacheInLocals`, the local that stands for each cached table entry. */
  private readonly cachedInLocal = new Map<Expr, AssignableExpr>();

  constructor(private readonly hasWasmMemory: boolean) {}

  emitCode(code: Code): void {
    if (isList(code)) for (const each of code) this.emitCode(each);
    else this.emitStatement(code);
  }

  private emitStatement(statement: Stmt): void {
    const { bytes } = this;
    switch (statement.kind) {
      case 'set': {
        const { node } = this.cachedInLocal.get(statement.target) ?? statement.target;
        if (node.kind === 'table entry') return this.emitAccess(node.table, node.index, statement.value);
        this.emitExpr(statement.value);
        if (node.kind === 'local') this.emitInstruction(LOCAL_SET, this.localIndex(node.name));
        return;
      }
      case 'cache in locals': {
        const { entries, body } = statement;
        const copies = locals(...entries.map((_, at) => `cached${at}`));
        this.emitCode(copies.map((copy, at) => copy.set(entries[at])));
        entries.forEach((each, at) => this.cachedInLocal.set(each, copies[at]));
        this.emitCode(body);
        this.cachedInLocal.clear();
        return this.emitCode(entries.map((each, at) => each.set(copies[at])));
      }
      case 'when': {
        const { test, yes, no } = statement;
        this.emitCondition(test);
        // `if (test) goto label` takes only one instruction.
        if (!no && !isList(yes) && yes.kind === 'go to') return this.emitInstruction(BR_IF, this.depthOf(yes.label));
        this.open(IF);
        this.emitCode(yes);
        if (no) bytes.push(ELSE);
        this.emitCode(no ?? []);
        return this.close();
      }
      case 'block':
      case 'loop':
        this.open(statement.kind === 'loop' ? LOOP : BLOCK, statement.label);
        this.emitCode(statement.body);
        return this.close();
      case 'encode once': {
        const encoded = this.encodedBytes.get(statement);
        if (encoded) bytes.push(...encoded);
        else {
          const start = bytes.length;
          this.emitCode(statement.body);
          this.encodedBytes.set(statement, bytes.slice(start));
        }
        return;
      }
      case 'go to':
        return this.emitInstruction(BR, this.depthOf(statement.label));
      case 'switch': {
        // Open one nested block for each case. Leaving a block runs its case, whose code follows the block's end.
        const { selector, cases, otherwise } = statement;
        for (const { label } of cases.toReversed()) this.open(BLOCK, label);
        this.emitExpr(selector);
        bytes.push(TO_I32);
        // Case n is n levels out, so the table of depths is just 0, 1, 2 and so on.
        this.emitInstruction(BR_TABLE, cases.length, ...cases.keys(), this.depthOf(otherwise));
        for (const { body } of cases) {
          this.close();
          this.emitCode(body);
        }
      }
    }
  }

  private emitExpr(expr: Expr): void {
    const { bytes } = this;
    const { node } = this.cachedInLocal.get(expr) ?? expr;
    switch (node.kind) {
      case 'constant':
        bytes.push(I64_CONST);
        return pushSigned(bytes, node.value);
      case 'local':
        return this.emitInstruction(LOCAL_GET, this.localIndex(node.name));
      case 'table entry':
        return this.emitAccess(node.table, node.index);
      case 'operation':
        this.emitExpr(node.a);
        this.emitExpr(node.b);
        bytes.push(OPCODES[node.operation]);
        if (expr.isComparison) bytes.push(TO_I64);
        return;
      case 'leading zeros':
        this.emitExpr(node.of);
        bytes.push(I64_CLZ);
        return;
      case 'select':
        this.emitExpr(node.yes);
        this.emitExpr(node.no);
        this.emitCondition(node.test);
        bytes.push(SELECT);
    }
  }

  /** Emits a condition as the i32 that WebAssembly needs, by emitting a comparison and dropping its final `TO_I64`. */
  private emitCondition(value: Expr): void {
    this.emitExpr(value.isComparison ? value : value.isNot(0));
    this.bytes.pop();
  }

  /** Emits a load from a table entry or, if `stored` is given, a store to it. */
  private emitAccess({ start, entryBytes: width }: MemoryTable, index: Expr, stored?: Expr): void {
    const { bytes, hasWasmMemory } = this;
    // The address is a constant offset plus, if the index is not a constant, the index times the width.
    const offset = start + width * (index.constant ?? 0);
    if (index.constant === undefined) {
      this.emitExpr(index);
      bytes.push(TO_I32, I32_CONST, Math.log2(width), I32_SHL);
    } else bytes.push(I32_CONST, 0);
    if (!hasWasmMemory) {
      bytes.push(I32_CONST);
      pushSigned(bytes, offset);
      bytes.push(I32_ADD);
    }
    if (stored) this.emitExpr(stored);
    if (hasWasmMemory) this.emitInstruction((stored ? STORES : LOADS)[width], NO_ALIGNMENT_HINT, offset);
    else if (stored) bytes.push(TO_DOUBLE, CALL, WIDTHS.length + WIDTHS.indexOf(width));
    else bytes.push(CALL, WIDTHS.indexOf(width), FROM_DOUBLE);
  }

  private emitInstruction(opcode: number, ...immediates: number[]): void {
    this.bytes.push(opcode);
    for (const each of immediates) pushUnsigned(this.bytes, each);
  }

  private localIndex(name: string): number {
    if (!this.localIndices.has(name)) this.localIndices.set(name, this.localIndices.size);
    return this.localIndices.get(name) as number;
  }

  private open(opcode: number, label?: string): void {
    this.bytes.push(opcode, NO_RESULT);
    this.labels.push(label);
  }

  private close(): void {
    this.bytes.push(END);
    this.labels.pop();
  }

  /** How many levels out a label is, which is how a WebAssembly branch names its target. */
  private depthOf(label: string): number {
    const at = this.labels.lastIndexOf(label);
    if (at < 0) throw new Error(`no open construct has the label ${label}`);
    return this.labels.length - 1 - at;
  }
}

const withLength = (bytes: readonly number[]): number[] => pushUnsigned([], bytes.length).concat(bytes);
const encodeName = (text: string): number[] => withLength([...new TextEncoder().encode(text)]);
const encodeSection = (id: number, ...items: (readonly number[])[]): number[] =>
  [id].concat(withLength([items.length].concat(...items)));
const encodeImport = (field: string, ...descriptor: number[]): number[] => [
  ...encodeName('machine'),
  ...encodeName(field),
  ...descriptor,
];

/** Encodes a whole module whose `run` function executes `code`. */
export function encodeModule(code: Code, hasWasmMemory: boolean): Uint8Array<ArrayBuffer> {
  const body = new BodyEncoder(hasWasmMemory);
  body.emitCode(code);
  // Each signature is a count of parameters and their types, and then a count of results and their types.
  const types = [
    [FUNCTION, 0, 0], // type 0: `run`
    [FUNCTION, 1, I32, 1, DOUBLE], // type 1: a load
    [FUNCTION, 2, I32, DOUBLE, 0], // type 2: a store
  ];
  const accessorImports = hasWasmMemory
    ? []
    : ['load', 'store'].flatMap((verb, at) =>
        WIDTHS.map((width) => encodeImport(`${verb}${width}`, KIND.function, 1 + at)),
      );
  const memoryImport = encodeImport('memory', KIND.memory, 0, 1); // no maximum size, and at least one page
  const runIndex = accessorImports.length; // imported functions are numbered first
  const declarations = [...pushUnsigned([1], body.localIndices.size), I64]; // one group of locals, all i64
  return new Uint8Array(
    HEADER.concat(
      encodeSection(SECTION.type, ...types),
      encodeSection(SECTION.import, ...(hasWasmMemory ? [memoryImport] : accessorImports)),
      encodeSection(SECTION.function, [0]), // `run` has type 0
      encodeSection(SECTION.export, [...encodeName('run'), KIND.function, runIndex]),
      encodeSection(SECTION.code, withLength(declarations.concat(body.bytes, END))),
    ),
  );
}

/** Makes the load and store functions that a module imports when it has no WebAssembly memory. */
function makeAccessors(buffer: ArrayBuffer): Record<string, (address: number, value: number) => unknown> {
  const view8 = new Uint8Array(buffer);
  const view16 = new Uint16Array(buffer);
  const view32 = new Int32Array(buffer);
  return {
    load1: (address) => view8[address],
    load2: (address) => view16[address >> 1],
    load4: (address) => view32[address >> 2] >>> 0,
    load8: (address) => view32[(address >> 2) + 1] * 2 ** 32 + (view32[address >> 2] >>> 0),
    store1: (address, value) => void (view8[address] = value),
    store2: (address, value) => void (view16[address >> 1] = value),
    store4: (address, value) => void (view32[address >> 2] = value),
    store8: (address, value) => {
      view32[address >> 2] = value;
      view32[(address >> 2) + 1] = Math.floor(value / 2 ** 32);
    },
  };
}

/** Binds a module to one machine's memory, and returns its `run` function. */
export function instantiate(module: WebAssembly.Module, store: BackingStore): () => void {
  const machine = isWasmMemory(store) ? { memory: store } : makeAccessors(store);
  return new WebAssembly.Instance(module, { machine }).exports.run as () => void;
}
