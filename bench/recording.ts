/** Benchmarks what it costs to record a run, and how fast a recorded run is replayed. */
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { Session } from '../src/index.js';
import { Machine } from '../src/machine/machine.js';
import {
  expectCleanHalt,
  geometricMean,
  measureMedians,
  median,
  readCore,
  timeMilliseconds,
  type ReportRow,
} from './measure.js';
import { WORKLOADS_FOLDER, runInNewProcess } from './programs.js';

/** The difference that is looked for is far smaller than the noise of one timing, so it takes many pairs. */
const PAIRS = 41;

/** Times a program in new processes, with and without a history. The ratio is the median of those of the pairs. */
function measureRecording(work: string, source: string): ReportRow & { ratio: number } {
  const pairs = Array.from({ length: PAIRS }, () => {
    const [recorded, plain] = [[], ['no-history']].map((flags) => runInNewProcess(source, ...flags));
    assert.deepEqual(recorded.core, plain.core);
    return { recorded: recorded.milliseconds, plain: plain.milliseconds };
  });
  return {
    work: `${work}, recorded`,
    ours: `${median(pairs.map(({ recorded }) => recorded)).toFixed(0)} ms`,
    peer: `no history ${median(pairs.map(({ plain }) => plain)).toFixed(0)} ms`,
    ratio: median(pairs.map(({ recorded, plain }) => recorded / plain)),
  };
}

/** The time of a replay through every instruction of a program, over the time of its run. */
async function replayRatio(source: string): Promise<number> {
  let session: Session;
  async function timeRun(): Promise<number> {
    session = new Session();
    return timeMilliseconds(async () => expectCleanHalt(await session.execute(source)));
  }
  async function timeReplay(): Promise<number> {
    const replay = session.replay();
    // A watch keeps the replay from skipping to a checkpoint. No program stores into word 1.
    const time = await timeMilliseconds(() =>
      replay.runTo(replay.last, { addresses: [1], onStore: () => assert.fail() }),
    );
    assert.deepEqual(readCore(Machine.of(replay.computer.cpu)), readCore(session.machine));
    return time;
  }
  const [run, replay] = await measureMedians(timeRun, timeReplay);
  return replay / run;
}

export async function* recordingRows(): AsyncGenerator<ReportRow> {
  const files = readdirSync(WORKLOADS_FOLDER);
  const sources = files.map((file) => readFileSync(`${WORKLOADS_FOLDER}/${file}`, 'utf8'));
  const ratios: number[] = [];
  for (const [at, file] of files.entries()) {
    const row = measureRecording(file.replace('.f', ''), sources[at]);
    ratios.push(row.ratio);
    yield row;
  }
  yield { work: '**recording, geometric mean**', ratio: geometricMean(ratios) };
  const replayRatios: number[] = [];
  for (const source of sources) replayRatios.push(await replayRatio(source));
  yield { work: '**a replay over its run, geometric mean**', ratio: geometricMean(replayRatios) };
}
