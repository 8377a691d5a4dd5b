/** Code as a WebAssembly module of one function, `run`, on an imported memory. */
import { isList, type Code, type Operation, type Statement, type Table, type Value } from './builder.js';

// prettier-ignore
const OPCODES: Readonly<Record<Operation, number>> = {
  is: 0x51, isNot: 0x52, below: 0x53, above: 0x55, beyond: 0x56,
  plus: 0x7c, minus: 0x7d, times: 0x7e, over: 0x7f, and: 0x83, or: 0x84, xor: 0x85, left: 0x86, right: 0x87,
};
const LOADS = { 1: 0x31, 2: 0x33, 4: 0x35, 8: 0x29 };
const STORES = { 1: 0x3c, 2: 0x3d, 4: 0x3e, 8: 0x37 };
const [BLOCK, LOOP, IF, ELSE, END, BR, BR_IF, BR_TABLE, SELECT] = [2, 3, 4, 5, 0x0b, 0x0c, 0x0d, 0x0e, 0x1b];
const [LOCAL_GET, LOCAL_SET, I32_CONST, I64_CONST, I32_SHL, I64_CLZ] = [0x20, 0x21, 0x41, 0x42, 0x74, 0x79];
const [TO_I32, TO_I64, NO_RESULT, I64] = [0xa7, 0xad, 0x40, 0x7e];

/** LEB128, in which the format writes every number. */
function pushUnsigned(bytes: number[], value: number): number[] {
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function pushSigned(bytes: number[], value: bigint): void {
  for (; value > 63n || value < -64n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  bytes.push(Number(value & 0x7fn));
}

class Body {
  readonly bytes: number[] = [];
  readonly locals = new Map<string, number>();
  /** The constructs that are open, outermost first. */
  private readonly labels: (string | undefined)[] = [];

  code(code: Code): void {
    if (isList(code)) for (const each of code) this.code(each);
    else this.statement(code);
  }

  private statement(statement: Statement): void {
    const { bytes } = this;
    switch (statement.kind) {
      case 'set': {
        const { form } = statement.place;
        const offset = form.kind === 'cell' ? this.address(form.table, form.index) : 0;
        this.value(statement.value);
        if (form.kind === 'cell') this.instruction(STORES[form.table.bytes], 0, offset);
        else if (form.kind === 'local') this.instruction(LOCAL_SET, this.local(form.name));
        return;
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
    const { form } = value;
    switch (form.kind) {
      case 'constant':
        bytes.push(I64_CONST);
        return pushSigned(bytes, form.value);
      case 'local':
        return this.instruction(LOCAL_GET, this.local(form.name));
      case 'cell':
        return this.instruction(LOADS[form.table.bytes], 0, this.address(form.table, form.index));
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

  /** Leaves the part of an address that varies, and returns the part that does not. */
  private address({ start, bytes: width }: Table, index: Value): number {
    if (index.known !== undefined) {
      this.bytes.push(I32_CONST, 0);
      return start + width * Number(index.known);
    }
    this.value(index);
    this.bytes.push(TO_I32, I32_CONST, Math.log2(width), I32_SHL);
    return start;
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
const sectionOfOne = (id: number, item: readonly number[]): number[] => [id].concat(sized([1].concat(item)));

function moduleBytes(code: Code): Uint8Array<ArrayBuffer> {
  const body = new Body();
  body.code(code);
  const declarations = [...pushUnsigned([1], body.locals.size), I64];
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      sectionOfOne(1, [0x60, 0, 0]), // a type: no arguments, no results
      sectionOfOne(2, [...name('machine'), ...name('memory'), 2, 0, 1]), // an import: a memory of a page or more
      sectionOfOne(3, [0]), // a function of that type
      sectionOfOne(7, [...name('run'), 0, 0]), // its export
      sectionOfOne(10, sized(declarations.concat(body.bytes, END))),
    ),
  );
}

export function compileToWasm(code: Code): (memory: WebAssembly.Memory) => () => void {
  const module = new WebAssembly.Module(moduleBytes(code));
  return (memory) => new WebAssembly.Instance(module, { machine: { memory } }).exports.run as () => void;
}
