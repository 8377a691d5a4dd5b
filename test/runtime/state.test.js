// Tests that the record of a session's state is whole. Each test runs the same cells in two sessions. One is left alone
// and gives the expected events. The other is thrown away after every cell, and only its state is carried to a new one.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { isEqual } from '../../dist/src/util/plain-data.js';
import { loadCases } from '../support/cases.js';
import { CELLS, STORIES, filesForCells, observe, runCell } from '../support/cell-sequences.js';
import { ROOT } from '../support/process.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, clean, outcomeOf, sessionWith } from '../support/session.js';

/** The two ways of carrying a state from one session to another. */
const CARRIERS = {
  structuredClone: (from, to) => to.computer.restore(structuredClone(from.computer.snapshot())),
  'a saved file': async (from, to) => assert.deepEqual(outcomeOf(await to.restore(await from.save())).warnings, []),
};

/** The data that the machine works on, read without a snapshot. Some of it would show in an event only rarely. */
const workingDataOf = ({ computer: { cpu, devices, settings, printouts, halt } }) => [
  { ...cpu.state },
  devices.state,
  settings,
  printouts.states,
  halt,
];

const coreOf = ({ machine }) => Array.from({ length: 32768 }, (_, address) => machine.read(address)).join();

async function assertSameWhenCarried(cells, chooseCarrier, files = filesForCells()) {
  const reference = sessionWith({ ...files });
  const disk = { ...files };
  let carried = sessionWith(disk);
  for (const [at, cell] of cells.entries()) {
    const log = cells.slice(0, at + 1).join('\n----\n');
    const expected = outcomeOf(await runCell(reference, cell)).events;
    assert.deepEqual(await runCell(carried, cell), expected, log);
    const next = sessionWith(disk);
    await chooseCarrier()(carried, next);
    assert.ok(isEqual(workingDataOf(next), workingDataOf(reference)), log);
    carried = next;
  }
  assert.deepEqual(await observe(carried), await observe(reference), cells.join('\n----\n'));
  assert.ok(coreOf(carried) === coreOf(reference), cells.join('\n----\n'));
}

describe("a session's state", () => {
  for (const [name, carrier] of Object.entries(CARRIERS)) {
    for (const [subject, cells] of Object.entries(STORIES)) {
      it(`keeps ${subject} through ${name}`, () => assertSameWhenCarried(cells, () => carrier));
    }
  }

  it('gives the same events for random cells, carried now one way and now the other', () =>
    forRandomSeeds(12, ({ pick, times }) =>
      assertSameWhenCarried(
        times(30, () => pick(CELLS)),
        () => pick(Object.values(CARRIERS)),
      ),
    ));

  for (const [name, carrier] of Object.entries(CARRIERS)) {
    it(`keeps the lines that there was no paper for through ${name}`, () =>
      assertSameWhenCarried(
        ['%printer plain\nDO 4 I = 1, 4\n4 PRINT 3\n3 FORMAT (1500(2H A/2H B/))', '%continue'],
        () => carrier,
      ));
  }

  it('keeps the cases of resident.jsonl through a saved file', async () => {
    for (const { cells, files } of loadCases('resident.jsonl')) {
      if (!cells.join().includes('%undo')) await assertSameWhenCarried(cells, () => CARRIERS['a saved file'], files);
    }
  });

  it('keeps each recorded program and deck through a saved file, halted part of the way', async () => {
    for (const folder of ['programs', 'decks'].map((name) => join(ROOT, 'test/fixtures', name))) {
      for (const file of readdirSync(folder).filter((name) => name.endsWith('.f'))) {
        const cardFile = join(folder, file.replace(/f$/, 'cards'));
        const files = {
          source: readFileSync(join(folder, file)),
          data: existsSync(cardFile) ? readFileSync(cardFile) : '',
        };
        const cells = [
          `${files.data.length > 0 ? '%cards data\n' : ''}%step 37 instruction\n%load source`,
          '%continue',
        ];
        await assertSameWhenCarried(cells, () => CARRIERS['a saved file'], files);
      }
    }
  });

  it('can be restored forward as well as back, in any order, and is not changed by what runs afterward', () =>
    forRandomSeeds(6, async ({ pick, times }) => {
      const session = sessionWith(filesForCells());
      const moments = [];
      for (const cell of times(40, () => pick(CELLS))) {
        await runCell(session, cell);
        moments.push({ state: session.computer.snapshot(moments.at(-1)?.state), text: await session.save() });
        const { state, text } = pick(moments);
        session.computer.restore(state);
        assert.ok((await session.save()) === text);
      }
    }));

  it('has no function or class in it, even in the middle of a run', async () => {
    const session = new Session();
    const states = [];
    await clean('%reader ask\nDIMENSION A(2)\nX = 1.\nPRINT 1, X\nREAD 5, A\n5 FORMAT (2HAB, F3.0)', session, {
      ask: async () => states.push(session.computer.snapshot()) && 'CD 1.',
    });
    assert.equal(states[1].job.transfer.progress.texts[0], 'CD');
    for (const state of states) assert.deepStrictEqual(structuredClone(state), state);
  });
});
