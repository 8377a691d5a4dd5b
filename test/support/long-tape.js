// A script that measures whether the undo history keeps a copy of a long tape or deck for each cell. For each case, it
// prints what 20 more cells add to the heap, as a multiple of what the tape or deck itself takes. commands/undo.test.js
// runs it with `node --expose-gc`.
import { clean, sessionWith } from './session.js';

const WRITE = 'DIMENSION K(100)\nDO 4 I = 1, 100\n4 K(I) = I\nREWIND 2\nDO 5 I = 1, 1500\n5 WRITE TAPE 2, K';
/** For each case, a cell that sets up the tape or deck, and a function that gives each later cell. */
const CASES = {
  'a change at the end': [WRITE, (at) => `N = ${at}\nBACKSPACE 2\nWRITE TAPE 2, N`],
  'the same program': [WRITE, () => WRITE],
  'the same reel': ['%tape 3 load file', () => '%tape 3 load file\nREAD INPUT TAPE 3, 1, X'],
  'the same deck': ['%cards file', () => '%cards file\nREAD 1, X'],
};
const file = Array.from({ length: 25_000 }, (_, at) => `${at}.`.padStart(60)).join('\n');

function measureHeap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const growth = {};
/** Keeps every session alive, so that none is collected during a later measurement. */
const kept = [];
for (const [name, [first, laterCell]] of Object.entries(CASES)) {
  const session = kept[kept.push(sessionWith({ file })) - 1];
  await clean('X = 1.\nPRINT 1, X', session);
  const empty = measureHeap();
  await clean(first, session);
  const afterFirst = measureHeap();
  for (let at = 0; at < 20; at++) await clean(laterCell(at), session);
  growth[name] = (measureHeap() - afterFirst) / (afterFirst - empty);
}
console.log(JSON.stringify(growth));
