// Runs 35 small machine-code programs that work the card reader, punch, printer, tapes, drums and load buttons. The
// expected registers, core and media were recorded from two other 704 simulators, in test/fixtures/io/vectors.jsonl.
// See test/fixtures/README.md.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { wordsToHoles, holesToWords } from '../../dist/src/io/media/card.js';
import { recordFrames, simplifyRecord } from '../../dist/src/io/media/record.js';
import { INSTRUCTIONS, decode } from '../../dist/src/machine/instructions.js';
import { Machine } from '../../dist/src/machine/machine.js';
import { pressLoadButton } from '../../dist/src/runtime/boot/boot.js';
import { Computer } from '../../dist/src/runtime/computer.js';
import { newJob } from '../../dist/src/runtime/job.js';
import { Runner } from '../../dist/src/runtime/runner.js';
import { itemsOf } from '../../dist/src/util/paged-list.js';

const vectors = readFileSync(new URL('../fixtures/io/vectors.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const octal = (text) => parseInt(text, 8);
const wordsIn = (words = {}) => Object.entries(words).map(([address, word]) => [octal(address), octal(word)]);

/** Converts a vector's tape record to its frames. A file mark is null. */
function parseRecord(record) {
  if (record === 'mark') return null;
  return { isBinary: 'binary' in record, frames: Uint8Array.from((record.binary ?? record.bcd).match(/../g), octal) };
}

/** Creates a computer whose devices hold a vector's cards, tapes and drums. */
function createComputer({ cards = [], tapes = {}, drums = {} }) {
  const computer = new Computer(true);
  const { devices } = computer;
  computer.clear();
  devices.feed(cards.map((card) => wordsToHoles(card.map(octal))));
  for (const [unit, records] of Object.entries(tapes)) {
    devices.tape(Number(unit)).mount(records.map(parseRecord).map((block) => block && simplifyRecord(block)));
  }
  for (const [unit, words] of Object.entries(drums)) {
    for (const [address, word] of wordsIn(words)) devices.drum(Number(unit)).store(address, word);
  }
  return computer;
}

/** Runs a vector from its `before` state, and checks everything against its `after` state. */
function replay({ before, after }) {
  const computer = createComputer(before);
  const { cpu, devices } = computer;
  for (const [address, word] of wordsIn(before.mem)) cpu.write(address, word);
  if (before.ic) cpu.state.ic = octal(before.ic);
  if (before.button) pressLoadButton(computer, before.button, assert.fail);
  else computer.job = newJob({ kind: 'booted' });
  const out = [];
  const run = new Runner(computer, {
    report: assert.fail,
    takeBacklog: (backlog) => out.push(...backlog.splice(0)),
  });
  let halt;
  // In the recordings an empty card reader gave an end of file. Ours first halts to wait for cards, so go on.
  while (!halt || halt.reason === 'cards') halt = run.slice(false);
  assert.equal(halt.reason, 'halt');

  const { ic, acSign, ac, mq, xr } = Machine.of(cpu).getState();
  assert.deepEqual([ic, acSign, ac, xr], [octal(after.ic), after.acSign, octal(after.ac), after.xr.map(octal)]);
  if (after.mq) assert.equal(mq, octal(after.mq));
  const core = new Map([...wordsIn(before.mem), ...wordsIn(after.mem)]);
  for (let address = 0; address < 32768; address++) assert.equal(cpu.read(address), core.get(address) ?? 0);
  assert.deepEqual(
    out.flatMap(({ text }) => text || []),
    after.printed ?? [],
  );
  assert.deepEqual(
    itemsOf(devices.state.punched).map(holesToWords),
    (after.punched ?? []).map((card) => card.map(octal)),
  );
  for (let unit = 1; unit <= 10; unit++) {
    assert.deepEqual(
      itemsOf(devices.tape(unit).state.records).map((record) => record && recordFrames(record)),
      (after.tapes?.[unit] ?? before.tapes?.[unit] ?? []).map(parseRecord),
    );
  }
  for (let unit = 1; unit <= 8; unit++) {
    const drum = devices.drum(unit);
    const words = new Map([before, after].flatMap(({ drums }) => wordsIn(drums?.[unit])));
    for (let address = 0; address < 2048; address++) assert.equal(drum.wordAt(address), words.get(address) ?? 0);
  }
}

describe('input and output agree with the recorded vectors', () => {
  it('which are 35, and use every such instruction except SPU and SPT', () => {
    const words = vectors.flatMap(({ before }) => wordsIn(before.mem).map(([, word]) => word));
    const used = new Set(words.map((word) => decode(Math.floor(word / 2 ** 24), word % 2 ** 15)));
    const unused = INSTRUCTIONS.filter((each) => each.device && !used.has(each)).map(({ name }) => name);
    assert.deepEqual([vectors.length, unused], [35, ['SPU', 'SPT']]);
  });
  for (const vector of vectors) it(`${vector.name}: ${vector.about}`, () => replay(vector));
});
