// A script that does things which once ran out of memory, and prints what each gave as JSON. runtime/memory.test.js
// runs it in a process whose heap is 128 MB.
import { attempt, runs, sessionWith } from './session.js';

const WORK = {
  /** Writes 990,000 different words on a tape in each of 17 cells, and then undoes as many cells as it can. */
  async tape() {
    const session = sessionWith({});
    await runs('DIMENSION K(30000)\nDO 3 I = 1, 30000\n3 K(I) = I\nN = 0', session);
    for (let run = 1; run <= 17; run++) {
      await runs('N = N + 1\nK(1) = N\nREWIND 2\nDO 5 I = 1, 33\n5 WRITE TAPE 2, K', session);
    }
    let outcome;
    while (!(outcome = await attempt('%undo', session)).error);
    await runs('REWIND 2\nREAD TAPE 2, M', session);
    return { message: outcome.error.text, N: session.variable('N'), M: session.variable('M') };
  },

  /** Prints 700,000 values in one run, which takes seven presses of Start. */
  async table() {
    const files = {};
    const session = sessionWith(files);
    const program = 'DO 5 I = 1, 70000\n5 PRINT 6, (J, J = 1, 10)\n6 FORMAT (10I3)';
    let { halt } = await runs(`%printer plain\n${program}`, session);
    while (halt.reason === 'paper') ({ halt } = await runs('%continue', session));
    const { shown } = await runs('%table\n%export all.csv', session);
    return { shown, lines: files['all.csv'].split('\n').length };
  },
};

console.log(JSON.stringify(await WORK[process.argv[2]]()));
