/** Code as a JavaScript function on BigInts, for where WebAssembly or its memory cannot be had. */
import { isList, type Code, type Operation, type Statement, type Value } from './builder.js';

// V8 keeps a BigInt in a register only while each step is seen to fit 64 bits.
const wrapped = (text: string): string => `BigInt.asIntN(64, ${text})`;

const OPERATORS: Readonly<Record<Operation, (a: string, b: string) => string>> = {
  plus: (a, b) => wrapped(`${a} + ${b}`),
  minus: (a, b) => wrapped(`${a} - ${b}`),
  times: (a, b) => wrapped(`${a} * ${b}`),
  over: (a, b) => wrapped(`${a} / ${b}`),
  and: (a, b) => wrapped(`${a} & ${b}`),
  or: (a, b) => wrapped(`${a} | ${b}`),
  xor: (a, b) => wrapped(`${a} ^ ${b}`),
  left: (a, b) => wrapped(`${a} << ${b}`),
  right: (a, b) => wrapped(`${a} >> ${b}`),
  is: (a, b) => `${a} === ${b}`,
  isNot: (a, b) => `${a} !== ${b}`,
  below: (a, b) => `${a} < ${b}`,
  above: (a, b) => `${a} > ${b}`,
  beyond: (a, b) => `BigInt.asUintN(64, ${a}) > BigInt.asUintN(64, ${b})`,
};

function leadingZeros(value: bigint): bigint {
  const high = Number(value >> 32n);
  return BigInt(high === 0 ? 32 + Math.clz32(Number(value)) : Math.clz32(high));
}

class Source {
  readonly locals = new Set<string>();
  private readonly loops = new Set<string>();

  code(code: Code): string {
    return isList(code) ? code.map((each) => this.code(each)).join('\n') : this.statement(code);
  }

  private statement(statement: Statement): string {
    switch (statement.kind) {
      case 'set': {
        const { form } = statement.place;
        const value = this.value(statement.value);
        const isNarrow = form.kind === 'cell' && form.table.bytes < 8;
        return `${this.bare(statement.place)} = ${isNarrow ? `Number(${value})` : value};`;
      }
      case 'when':
        return `if (${this.test(statement.test)}) { ${this.code(statement.yes)} } else { ${this.code(statement.no ?? [])} }`;
      case 'block':
        return `$${statement.label}: { ${this.code(statement.body)} }`;
      case 'loop':
        this.loops.add(statement.label);
        return `$${statement.label}: for (;;) { ${this.code(statement.body)} break; }`;
      case 'go to':
        return this.goTo(statement.label);
      case 'cases': {
        const { number, cases, otherwise } = statement;
        return `${cases
          .toReversed()
          .map(({ label }) => `$${label}: {`)
          .join(' ')}
          switch (Number(${this.value(number)})) {
            ${cases.map(({ label }, at) => `case ${at}: ${this.goTo(label)}`).join(' ')}
            default: ${this.goTo(otherwise)}
          }
          ${cases.map(({ body }) => `} ${this.code(body)}`).join('\n')}`;
      }
    }
  }

  private goTo(label: string): string {
    return `${this.loops.has(label) ? 'continue' : 'break'} $${label};`;
  }

  private value(value: Value): string {
    if (value.isTest) return `(${this.bare(value)} ? 1n : 0n)`;
    return value.form.kind === 'cell' && value.form.table.bytes < 8 ? `BigInt(${this.bare(value)})` : this.bare(value);
  }

  private test(value: Value): string {
    return this.bare(value.isTest ? value : value.isNot(0));
  }

  /** As JavaScript has it: a test is a boolean, and a narrow cell a number. */
  private bare({ form }: Value): string {
    switch (form.kind) {
      case 'constant':
        return `(${form.value}n)`;
      case 'local':
        this.locals.add(`$${form.name}`);
        return `$${form.name}`;
      case 'cell': {
        const { start, bytes } = form.table;
        return `of${bytes}[${start / bytes} + ${form.index.known ?? `Number(${this.value(form.index)})`}]`;
      }
      case 'operation': {
        const isShift = form.operation === 'left' || form.operation === 'right';
        return OPERATORS[form.operation](this.value(form.a), this.value(isShift ? form.b.and(63) : form.b));
      }
      case 'leading zeros':
        return `leadingZeros(${this.value(form.of)})`;
      case 'choice':
        return `(${this.test(form.test)} ? ${this.value(form.yes)} : ${this.value(form.no)})`;
    }
  }
}

export function compileToJavaScript(code: Code): (buffer: ArrayBuffer) => () => void {
  const source = new Source();
  const statements = source.code(code);
  const body = `let ${[...source.locals].map((name) => `${name} = 0n`).join(', ')}; ${statements}`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- making code at run time is this file's job
  const run = new Function('of1', 'of2', 'of4', 'of8', 'leadingZeros', body) as (...given: unknown[]) => void;
  return (buffer) => {
    const views = [Uint8Array, Uint16Array, Uint32Array, BigInt64Array].map((View) => new View(buffer));
    return run.bind(undefined, ...views, leadingZeros);
  };
}
