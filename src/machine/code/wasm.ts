/**
 * Code as a WebAssembly module of one function, `run`.
 *
 * It works on an imported memory. Where none can be had, it calls imported functions to load and store, which is
 * several times slower. Those pass doubles, so a cell must hold nothing that a double cannot.
 */
import {
  isList,
  locals,
  type Code,
  type Operation,
  type Statement,
  type Place,
  type Table,
  type Value,
} from './builder.js';
import { isMemory, type Storage } from './storage.js';

// prettier-ignore
const OPCODES: Readonly<Record<Operation, number>> = {
  is: 0x51, isNot: 0x52, below: 0x53, above: 0x55, beyond: 0x56,
  plus: 0x7c, minus: 0x7d, times: 0x7e, over: 0x7f, and: 0x83, or: 0x84, xor: 0x85, left: 0x86, right: 0x87,
};
const LOADS = { 1: 0x31, 2: 0x33, 4: 0x35, 8: 0x29 };
const STORES = { 1: 0x3c, 2: 0x3d, 4: 0x3e, 8: 0x37 };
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

/** The imports, in order: a load for each width, and then a store for each. */
const WIDTHS = [1, 2, 4, 8] as const;

/** LEB128, in which the format writes every number. */
function pushUnsigned(bytes: number[], value: number): number[] {
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function pushSigned(bytes: number[], value: number): void {
  for (; value > 63 || value < -64; value = Math.floor(value / 128)) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
}

class Body {
  readonly bytes: number[] = [];
  readonly locals = new Map<string, number>();
  /** The constructs that are open, outermost first. */
  private readonly labels: (string | undefined)[] = [];
  private readonly repeats = new Map<Statement, number[]>();
  private readonly held = new Map<Value, Place>();

  constructor(private readonly hasMemory: boolean) {}

  code(code: Code): void {
    if (isList(code)) for (const each of code) this.code(each);
    else this.statement(code);
  }

  private statement(statement: Statement): void {
    const { bytes } = this;
    switch (statement.kind) {
      case 'set': {
        const { form } = this.held.get(statement.place) ?? statement.place;
        if (form.kind === 'cell') return this.access(form.table, form.index, statement.value);
        this.value(statement.value);
        if (form.kind === 'local') this.instruction(LOCAL_SET, this.local(form.name));
        return;
      }
      case 'holding': {
        const { cells, body } = statement;
        const copies = locals(...cells.map((_, at) => `held${at}`));
        this.code(copies.map((copy, at) => copy.set(cells[at])));
        cells.forEach((each, at) => this.held.set(each, copies[at]));
        this.code(body);
        this.held.clear();
        return this.code(cells.map((each, at) => each.set(copies[at])));
      }
      case 'when': {
        const { test, yes, no } = statement;
        this.test(test);
        if (!no && !isList(yes) && yes.kind === 'go to') return this.instruction(BR_IF, this.depth(yes.label));
        this.open(IF);
        this.code(yes);
        if (no) bytes.push(ELSE);
        this.code(no ?? []);
        return this.close();
      }
      case 'block':
      case 'loop':
        this.open(statement.kind === 'loop' ? LOOP : BLOCK, statement.label);
        this.code(statement.body);
        return this.close();
      case 'repeated': {
        const known = this.repeats.get(statement);
        const start = bytes.length;
        if (known) return void bytes.push(...known);
        this.code(statement.body);
        return void this.repeats.set(statement, bytes.slice(start));
      }
      case 'go to':
        return this.instruction(BR, this.depth(statement.label));
      case 'cases': {
        // Each case follows the end of a block that holds all those before it.
        const { number, cases, otherwise } = statement;
        for (const { label } of cases.toReversed()) this.open(BLOCK, label);
        this.value(number);
        bytes.push(TO_I32);
        this.instruction(BR_TABLE, cases.length, ...cases.keys(), this.depth(otherwise));
        for (const { body } of cases) {
          this.close();
          this.code(body);
        }
      }
    }
  }

  private value(value: Value): void {
    const { bytes } = this;
    const { form } = this.held.get(value) ?? value;
    switch (form.kind) {
      case 'constant':
        bytes.push(I64_CONST);
        return pushSigned(bytes, form.value);
      case 'local':
        return this.instruction(LOCAL_GET, this.local(form.name));
      case 'cell':
        return this.access(form.table, form.index);
      case 'operation':
        this.value(form.a);
        this.value(form.b);
        bytes.push(OPCODES[form.operation]);
        if (value.isTest) bytes.push(TO_I64);
        return;
      case 'leading zeros':
        this.value(form.of);
        bytes.push(I64_CLZ);
        return;
      case 'choice':
        this.value(form.yes);
        this.value(form.no);
        this.test(form.test);
        bytes.push(SELECT);
    }
  }

  /** Leaves an i32, which is what a comparison gives before it is widened. */
  private test(value: Value): void {
    this.value(value.isTest ? value : value.isNot(0));
    this.bytes.pop();
  }

  /** Loads a cell, or else stores a value there. */
  private access({ start, bytes: width }: Table, index: Value, stored?: Value): void {
    const { bytes, hasMemory } = this;
    const offset = start + width * (index.known ?? 0);
    if (index.known === undefined) {
      this.value(index);
      bytes.push(TO_I32, I32_CONST, Math.log2(width), I32_SHL);
    } else bytes.push(I32_CONST, 0);
    if (!hasMemory) {
      bytes.push(I32_CONST);
      pushSigned(bytes, offset);
      bytes.push(I32_ADD);
    }
    if (stored) this.value(stored);
    if (hasMemory) this.instruction((stored ? STORES : LOADS)[width], 0, offset);
    else if (stored) bytes.push(TO_DOUBLE, CALL, WIDTHS.length + WIDTHS.indexOf(width));
    else bytes.push(CALL, WIDTHS.indexOf(width), FROM_DOUBLE);
  }

  private instruction(opcode: number, ...immediates: number[]): void {
    this.bytes.push(opcode);
    for (const each of immediates) pushUnsigned(this.bytes, each);
  }

  private local(name: string): number {
    if (!this.locals.has(name)) this.locals.set(name, this.locals.size);
    return this.locals.get(name) as number;
  }

  private open(opcode: number, label?: string): void {
    this.bytes.push(opcode, NO_RESULT);
    this.labels.push(label);
  }

  private close(): void {
    this.bytes.push(END);
    this.labels.pop();
  }

  private depth(label: string): number {
    const at = this.labels.lastIndexOf(label);
    if (at < 0) throw new Error(`no open construct has the label ${label}`);
    return this.labels.length - 1 - at;
  }
}

const sized = (bytes: readonly number[]): number[] => pushUnsigned([], bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...new TextEncoder().encode(text)]);
const section = (id: number, ...items: (readonly number[])[]): number[] =>
  [id].concat(sized([items.length].concat(...items)));
const imported = (field: string, ...what: number[]): number[] => [...name('machine'), ...name(field), ...what];

export function moduleBytes(code: Code, hasMemory: boolean): Uint8Array<ArrayBuffer> {
  const body = new Body(hasMemory);
  body.code(code);
  const types = [
    [FUNCTION, 0, 0],
    [FUNCTION, 1, I32, 1, DOUBLE],
    [FUNCTION, 2, I32, DOUBLE, 0],
  ];
  const functions = hasMemory
    ? []
    : ['load', 'store'].flatMap((verb, at) => WIDTHS.map((width) => imported(`${verb}${width}`, 0, 1 + at)));
  const declarations = [...pushUnsigned([1], body.locals.size), I64];
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, ...types),
      section(2, ...(hasMemory ? [imported('memory', 2, 0, 1)] : functions)),
      section(3, [0]), // our function has the first type
      section(7, [...name('run'), 0, functions.length]), // and is exported
      section(10, sized(declarations.concat(body.bytes, END))),
    ),
  );
}

function accessors(buffer: ArrayBuffer): Record<string, (address: number, value: number) => unknown> {
  const of1 = new Uint8Array(buffer);
  const of2 = new Uint16Array(buffer);
  const of4 = new Int32Array(buffer);
  return {
    load1: (address) => of1[address],
    load2: (address) => of2[address >> 1],
    load4: (address) => of4[address >> 2] >>> 0,
    load8: (address) => of4[(address >> 2) + 1] * 2 ** 32 + (of4[address >> 2] >>> 0),
    store1: (address, value) => void (of1[address] = value),
    store2: (address, value) => void (of2[address >> 1] = value),
    store4: (address, value) => void (of4[address >> 2] = value),
    store8: (address, value) => {
      of4[address >> 2] = value;
      of4[(address >> 2) + 1] = Math.floor(value / 2 ** 32);
    },
  };
}

export function instantiate(module: WebAssembly.Module, storage: Storage): () => void {
  const machine = isMemory(storage) ? { memory: storage } : accessors(storage);
  return new WebAssembly.Instance(module, { machine }).exports.run as () => void;
}
