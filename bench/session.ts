/**
 * Benchmarks that go through a `Session`. They measure the cost of guards (run-time checks, such as those of
 * subscripts), the 704 cycles in compiled inner loops, and how time and memory grow with the size of the input.
 */
import assert from 'node:assert/strict';
import { Machine, Session } from '../src/index.js';
import { withThousands } from '../src/text/words.js';
import { expectCleanHalt, measureMedians, readCore, timeMilliseconds, type ReportRow } from './measure.js';

/** Solves y' = xy + 1 by Euler's method, from x = 0 to `end` in steps of 0.00001, and does so `passes` times. */
const eulerProgram = (passes: number, end = '1.'): string => `
   H = 0.00001
   DO 4 K = 1, ${passes}
   X = 0.
   Y = 0.
 3 Y = Y + H*(X*Y + 1.)
   X = X + H
   IF (X - ${end}) 3, 4, 4
 4 CONTINUE`;

/** Works out `rows` by `rows` elements of a matrix product, each a sum of `depth` terms, and does so `passes` times. */
const matrixProgram = (passes: number, rows: number, depth: number): string => `
   DIMENSION A(60,60), B(60,60), C(60,60)
   DO 3 I = 1, 60
   DO 3 J = 1, 60
   A(I,J) = I
 3 B(I,J) = J
   N = ${depth}
   DO 4 L = 1, ${passes}
   DO 4 I = 1, ${rows}
   DO 4 J = 1, ${rows}
   C(I,J) = 0.
   DO 4 K = 1, N
 4 C(I,J) = C(I,J) + A(I,K)*B(K,J)
   Y = C(${rows},${rows})`;

const SIEVE = `
   DIMENSION MARK(20000)
   DO 7 L = 1, 500
   DO 3 I = 1, 20000
 3 MARK(I) = 1
   N = 0
   DO 6 I = 2, 20000
   IF (MARK(I)) 6, 6, 4
 4 N = N + 1
   IF (I - 141) 5, 5, 6
 5 M = I*I
   DO 8 J = M, 20000, I
 8 MARK(J) = 0
 6 CONTINUE
 7 Y = N`;

/**
 * Each program must leave the value `y` in Y. The Euler program's value comes from other simulators, and the sieve's is
 * the number of primes below 20,000.
 */
const PROGRAMS: readonly (readonly [name: string, source: string, y: number])[] = [
  ['Euler', eulerProgram(100), 1.41049165],
  ['matrix product', matrixProgram(100, 60, 60), 60 ** 3],
  ['sieve', SIEVE, 2262],
];

/** Times a program in a session, and then the same machine code on a bare `Machine`, which has no guards. */
async function measureGuards(name: string, source: string, expectedY: number): Promise<ReportRow> {
  let finalCore: number[] = [];
  async function timeWithGuards(): Promise<number> {
    const session = new Session();
    const time = await timeMilliseconds(async () => expectCleanHalt(await session.execute(source)));
    assert.equal(session.variable('Y'), expectedY);
    finalCore = readCore(session.machine);
    return time;
  }
  async function timeBareMachine(): Promise<number> {
    const session = new Session();
    const machine = new Machine();
    // Load the program and stop after its first statement. Then copy the session's machine to the bare one.
    await session.execute(`%step\n${source}`);
    readCore(session.machine).forEach((word, address) => machine.write(address, word));
    machine.setState({ ...session.machine.getState(), halted: false });
    const time = await timeMilliseconds(() => machine.run(Infinity));
    assert.deepEqual(readCore(machine), finalCore);
    return time;
  }
  const [withGuards, withoutGuards] = await measureMedians(timeWithGuards, timeBareMachine);
  return {
    work: `${name}, Session with guards`,
    ours: `${withGuards.toFixed(0)} ms`,
    peer: `no guards ${withoutGuards.toFixed(0)} ms`,
    ratio: withGuards / withoutGuards,
  };
}

export async function* guardRows(): AsyncGenerator<ReportRow> {
  for (const [name, source, expectedY] of PROGRAMS) yield await measureGuards(name, source, expectedY);
}

/** Finds the cycles in one pass of a loop, from two runs that differ by a pass, and compares them with IBM's code. */
export async function* cycleRows(): AsyncGenerator<ReportRow> {
  const cycles = async (source: string): Promise<number> => expectCleanHalt(await new Session().execute(source)).cycles;
  const row = (work: string, ours: number, ibm: number): ReportRow => ({
    work,
    ours: `${ours} cycles`,
    peer: `IBM ${ibm}`,
    ratio: ours / ibm,
  });
  // With steps of .00001, these two ends give three points and two.
  yield row(
    'a point of the Euler loop',
    (await cycles(eulerProgram(1, '.000025'))) - (await cycles(eulerProgram(1, '.000015'))),
    82,
  );
  yield row(
    'inner loop of a matrix product',
    (await cycles(matrixProgram(1, 1, 9))) - (await cycles(matrixProgram(1, 1, 8))),
    34,
  );
}

/** The size of the JavaScript heap after a garbage collection. */
async function heapMegabytes(): Promise<number> {
  await new Promise(setImmediate);
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/**
 * Measures time and memory at `size` and at ten times `size`, which should cost about ten times as much. `buildCell`
 * returns a cell, and the value that the cell must leave in S.
 */
async function* measureGrowth(
  what: string,
  size: number,
  buildCell: (size: number) => [cell: string, sum: number],
): AsyncGenerator<ReportRow> {
  // Keep every session alive, so that the heap only grows.
  const sessions: Session[] = [];
  async function time(count: number): Promise<number> {
    const session = new Session();
    const [cell, sum] = buildCell(count);
    const elapsed = await timeMilliseconds(async () => expectCleanHalt(await session.execute(cell)));
    assert.equal(session.variable('S'), sum);
    sessions.push(session);
    return elapsed;
  }
  async function memoryKept(count: number): Promise<number> {
    const before = await heapMegabytes();
    await time(count);
    return (await heapMegabytes()) - before;
  }
  for (const [measure, title, unit] of [
    [time, 'time', 'ms'],
    [memoryKept, 'memory kept', 'MB'],
  ] as const) {
    const [small, large] = await measureMedians(
      () => measure(size),
      () => measure(10 * size),
    );
    const format = (amount: number): string => `${amount.toFixed(unit === 'ms' ? 0 : 1)} ${unit}`;
    yield {
      work: `${withThousands(10 * size)} ${what}, ${title}`,
      ours: format(large),
      peer: `${withThousands(size)} ${what} ${format(small)}`,
      ratio: large / small,
    };
  }
}

/** Measures how long an endless loop takes to stop after an interrupt is due. */
async function interruptMilliseconds(): Promise<number> {
  const session = new Session();
  const running = session.execute('X = 1.\n5 X = SQRTF(X) + 1.\nGO TO 5');
  // Measure from when the timer is due, because its wait for the event loop is part of the delay.
  const due = performance.now() + 200;
  setTimeout(() => session.interrupt(), 200);
  assert.ok((await running).some((event) => event.kind === 'halt' && event.reason === 'interrupt'));
  return performance.now() - due;
}

export async function* growthRows(): AsyncGenerator<ReportRow> {
  yield* measureGrowth('cards', 10_000, (count) => [
    `S = 0.\n5 READ 1, A, B, C\nS = S + B\nGO TO 5\n%cards\n${'1.25, 2., -3.5E2\n'.repeat(count)}`,
    2 * count,
  ]);
  yield* measureGrowth('statements', 500, (count) => [
    `S = 0.\n${Array.from({ length: count }, (_, at) => `${at + 3} S = S + 1.`).join('\n')}`,
    count,
  ]);
  const [delay] = await measureMedians(interruptMilliseconds);
  yield {
    work: 'interrupt of an endless loop',
    ours: `${delay.toFixed(1)} ms`,
  };
}
