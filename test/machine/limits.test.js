// Tests the emulator where resources are short: little address space, saved bytecode that does not suit the system, and
// very many watches (conditional breakpoints). The expected values follow from the arithmetic of each test.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Cpu } from '../../dist/src/machine/cpu.js';
import { ROOT, folderWith, runOrThrow } from '../support/process.js';

const [MAIN, ENTRY] = ['main', 'index'].map((name) => join(ROOT, `dist/kernel/${name}.js`));

const MANY_MACHINES = `
  const { Machine, Session } = await import(process.argv[1]);
  const machines = Array.from({ length: 2000 }, () => new Machine());
  machines.forEach((machine, at) => (machine.write(0, 0o050000000005), machine.write(5, at), machine.run(5)));
  const session = new Session();
  await session.execute('N = 0\\nDO 5 I = 1, 300\\nDO 5 J = 1, 400\\n5 N = N + 1');
  console.log(machines.reduce((sum, machine) => sum + machine.getState().ac, 0), session.variable('N'));`;

describe('a process', () => {
  for (const limit of ['unlimited', 4_000_000, 12_000_000]) {
    const node = (...args) =>
      runOrThrow('sh', ['-c', `ulimit -v ${limit} && exec "$@"`, 'sh', process.execPath, ...args]);
    // Only Linux enforces the limit.
    const onLinux = process.platform === 'linux' ? it : it.skip;

    onLinux(`holds 2,000 machines under ulimit -v ${limit}`, async () => {
      assert.equal(await node('--input-type=module', '-e', MANY_MACHINES, ENTRY), `${(2000 * 1999) / 2} 120000\n`);
    });

    if (limit !== 4_000_000) continue;
    onLinux(`runs a program and a notebook under ulimit -v ${limit}`, async () => {
      const source = 'X = SQRTF(16.)\nPRINT 1, X';
      const cell = { cell_type: 'code', id: 'a', source, metadata: {}, outputs: [], execution_count: null };
      const notebook = JSON.stringify({ cells: [cell], metadata: {}, nbformat: 4, nbformat_minor: 5 });
      const folder = folderWith({ 'root.f': source, 'root.ipynb': notebook });
      for (const file of ['root.f', 'root.ipynb']) {
        assert.match(await node(MAIN, 'run', join(folder, file)), /\+4\.00000/);
      }
    });
  }

  // Loads the engine in a new process, and prints V8's `cachedDataRejected` and the result of a cell. That flag is
  // undefined if V8 was given no bytecode.
  const loadEngine = (preamble = '') => {
    const script = `${preamble}
      const { script, engine } = await import(process.argv[1]);
      const session = new engine.Session();
      await session.execute('N = 6*7');
      console.log(script.cachedDataRejected, session.variable('N'));`;
    return runOrThrow(process.execPath, [
      '--input-type=module',
      '-e',
      script,
      join(ROOT, 'dist/kernel/node/engine.js'),
    ]);
  };

  it('takes the bytecode that the build saved', async () => assert.equal(await loadEngine(), 'false 42\n'));

  for (const property of ['platform', 'arch', 'version']) {
    it(`runs without it on another ${property}`, async () => {
      const preamble = `Object.defineProperty(process, '${property}', { value: 'another' });`;
      assert.equal(await loadEngine(preamble), 'undefined 42\n');
    });
  }
});

describe('more watches than the interpreter has room for', () => {
  it('all still trip', () => {
    const cpu = new Cpu({ compileCost: Infinity });
    const words = 20_000;
    const nop = 0o076100000000;
    const tra = 0o002000000000;
    for (let at = 0; at < words; at++) {
      cpu.write(at, nop);
      cpu.setWatches(at, [{ on: 'index', min: 0, max: words - at }]);
    }
    cpu.write(words, tra);
    assert.equal(cpu.run(2 * (words + 1)), 'limit');
    for (const xr1 of [2, 9000, 19_999]) {
      Object.assign(cpu.state, { ic: 0, xr1 });
      assert.deepEqual([cpu.run(words), cpu.stoppedAt], ['watch', words + 1 - xr1]);
    }
  });
});

describe('a watch for a list of allowed words', () => {
  it('passes those words and no others', () => {
    const cpu = new Cpu();
    cpu.write(0, 0o076100000000);
    for (const among of [[9], [20, 7, 8, 20, 32767]]) {
      cpu.setWatches(0, [{ on: 'choice', address: 5, indirect: false, among }]);
      for (const word of [undefined, 0, 6, 7, 8, 9, 10, 19, 20, 21, 32767, 32768 + 9, 2 ** 35 + 9]) {
        cpu.restoreWord(5, word);
        cpu.state.ic = 0;
        assert.equal(cpu.run(1), among.includes(word) ? 'limit' : 'watch', `${word} among ${among}`);
      }
    }
  });
});
