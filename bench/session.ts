/** Compiled programs: what the guards cost, how tight the code is, and how the work grows with the input. */
import assert from 'node:assert/strict';
import { Machine, Session } from '../src/index.js';
import { withThousands } from '../src/text/words.js';
import { coreOf, haltOf, medians, milliseconds, type Row } from './measure.js';

const euler = (passes: number, end = '1.'): string => `
   H = 0.00001
   DO 4 K = 1, ${passes}
   X = 0.
   Y = 0.
 3 Y = Y + H*(X*Y + 1.)
   X = X + H
   IF (X - ${end}) 3, 4, 4
 4 CONTINUE`;

const product = (passes: number, rows: number, depth: number): string => `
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

/** Euler's value is the simulators', and there are 2,262 primes below 20,000. */
const PROGRAMS: readonly (readonly [name: string, source: string, y: number])[] = [
  ['Euler', euler(100), 1.41049165],
  ['matrix product', product(100, 60, 60), 60 ** 3],
  ['sieve', SIEVE, 2262],
];

async function guardsRow(name: string, source: string, y: number): Promise<Row> {
  let ended: number[] = [];
  async function guarded(): Promise<number> {
    const session = new Session();
    const time = await milliseconds(async () => haltOf(await session.execute(source)));
    assert.equal(session.variable('Y'), y);
    ended = coreOf(session.machine);
    return time;
  }
  async function bare(): Promise<number> {
    const session = new Session();
    const machine = new Machine();
    await session.execute(`%step\n${source}`);
    coreOf(session.machine).forEach((word, address) => machine.write(address, word));
    machine.setState({ ...session.machine.getState(), halted: false });
    const time = await milliseconds(() => machine.run(Infinity));
    assert.deepEqual(coreOf(machine), ended);
    return time;
  }
  const [withGuards, without] = await medians(guarded, bare);
  return {
    work: `${name}, Session with guards`,
    ours: `${withGuards.toFixed(0)} ms`,
    peer: `no guards ${without.toFixed(0)} ms`,
    ratio: withGuards / without,
  };
}

export async function* guardRows(): AsyncGenerator<Row> {
  for (const [name, source, y] of PROGRAMS) yield await guardsRow(name, source, y);
}

/** The cycles of one more pass of a loop. */
export async function* cycleRows(): AsyncGenerator<Row> {
  const cycles = async (source: string): Promise<number> => haltOf(await new Session().execute(source)).cycles;
  const row = (work: string, ours: number, ibm: number): Row => ({
    work,
    ours: `${ours} cycles`,
    peer: `IBM ${ibm}`,
    ratio: ours / ibm,
  });
  yield row('a point of the Euler loop', (await cycles(euler(1, '.000025'))) - (await cycles(euler(1, '.000015'))), 82);
  yield row('inner loop of a matrix product', (await cycles(product(1, 1, 9))) - (await cycles(product(1, 1, 8))), 34);
}

/** In MB. */
async function heap(): Promise<number> {
  await new Promise(setImmediate);
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** Ten times the input should take about ten times as much. `job` gives a cell, and the S that it must end with. */
async function* growth(
  what: string,
  size: number,
  job: (size: number) => [cell: string, sum: number],
): AsyncGenerator<Row> {
  // None is let go, so that the heap only grows.
  const sessions: Session[] = [];
  async function time(count: number): Promise<number> {
    const session = new Session();
    const [cell, sum] = job(count);
    const taken = await milliseconds(async () => haltOf(await session.execute(cell)));
    assert.equal(session.variable('S'), sum);
    sessions.push(session);
    return taken;
  }
  async function kept(count: number): Promise<number> {
    const before = await heap();
    await time(count);
    return (await heap()) - before;
  }
  for (const [measure, title, unit] of [
    [time, 'time', 'ms'],
    [kept, 'memory kept', 'MB'],
  ] as const) {
    const [small, large] = await medians(
      () => measure(size),
      () => measure(10 * size),
    );
    const shown = (amount: number): string => `${amount.toFixed(unit === 'ms' ? 0 : 1)} ${unit}`;
    yield {
      work: `${withThousands(10 * size)} ${what}, ${title}`,
      ours: shown(large),
      peer: `${withThousands(size)} ${what} ${shown(small)}`,
      ratio: large / small,
    };
  }
}

async function interruptMilliseconds(): Promise<number> {
  const session = new Session();
  const running = session.execute('X = 1.\n5 X = SQRTF(X) + 1.\nGO TO 5');
  // The wait for the timer to get its turn is part of the delay.
  const due = performance.now() + 200;
  setTimeout(() => session.interrupt(), 200);
  assert.ok((await running).some((event) => event.kind === 'halt' && event.reason === 'interrupt'));
  return performance.now() - due;
}

export async function* growthRows(): AsyncGenerator<Row> {
  yield* growth('cards', 10_000, (count) => [
    `S = 0.\n5 READ 1, A, B, C\nS = S + B\nGO TO 5\n%cards\n${'1.25, 2., -3.5E2\n'.repeat(count)}`,
    2 * count,
  ]);
  yield* growth('statements', 500, (count) => [
    `S = 0.\n${Array.from({ length: count }, (_, at) => `${at + 3} S = S + 1.`).join('\n')}`,
    count,
  ]);
  const [delay] = await medians(interruptMilliseconds);
  yield {
    work: 'interrupt of an endless loop',
    ours: `${delay.toFixed(1)} ms`,
  };
}
