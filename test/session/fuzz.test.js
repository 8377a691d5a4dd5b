// Fuzzes the parsers with mutated programs, FORMATs, data cards, commands and assembly. No particular result is
// expected. A cell must not cause an internal error or a hang, and the session must still work afterwards.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ANGLES } from '../../dist/src/library/angles.js';
import { COMMANDS } from '../../dist/src/commands/index.js';
import { ROOT } from '../support/process.js';
import { forRandomSeeds } from '../support/random.js';
import { clean, sessionWith } from '../support/session.js';

const folder = join(ROOT, 'test/fixtures/programs');
const fixtures = (ending) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => readFileSync(join(folder, name), 'utf8'));
const PROGRAMS = fixtures('.f');
const DECKS = fixtures('.cards');
const FORMATS = PROGRAMS.flatMap((source) => source.match(/(?<=FORMAT *)\(.*\)$/gm) ?? []);

const FRAGMENTS = [
  ...'()(),,==+-*/..0019IJXHEFAOP \t\n\n%"\';\0\u2212\u00e9\ud83d',
  '**',
  '99999999999',
  '1.E38',
  '\n     1',
  '\nEND\n',
  '\nC ',
  'DO 5 I=1,2\n',
  '__proto__',
  'constructor',
];

function mutate({ below, between, pick }, original) {
  let text = original;
  for (let changes = between(1, 4); changes > 0; changes--) {
    const at = below(text.length + 1);
    const other = below(text.length + 1);
    const length = pick([1, 1, 1, 2, 5, 30]);
    const lines = text.split('\n');
    text = pick([
      () => text.slice(0, at) + text.slice(at + length),
      () => text.slice(0, at) + pick(FRAGMENTS) + text.slice(at),
      () => text.slice(0, at) + pick(FRAGMENTS) + text.slice(at + 1),
      () => text.slice(0, at) + text.slice(other, other + length) + text.slice(at),
      () => lines.toSpliced(below(lines.length), below(2), pick(lines)).join('\n'),
    ])();
  }
  return text;
}

const OPERANDS = [
  'A',
  'K',
  'X',
  'S',
  'A(I)',
  'vs',
  'by',
  'on',
  'off',
  '1',
  '5',
  '77777',
  'load',
  'save',
  'out.csv',
  'all',
  'log',
  'instruction',
  'COMMON',
  'SQRTF',
  'core',
  'punch',
];
const RESIDENT =
  'DIMENSION A(3), K(2,2)\nDO 5 I = 1, 3\nA(I) = I\nX = I\nCALL S (X)\n5 PRINT 1, X, A(I)\nEND\nSUBROUTINE S (Y)\nPAUSE\nEND';

/** For each parser, a function that returns a random cell and perhaps its data cards. */
const TARGETS = {
  'card source': (random) => [mutate(random, random.pick(PROGRAMS)), random.pick(DECKS)],
  'typed source': (random) => [
    mutate(
      random,
      random
        .pick(PROGRAMS)
        .replace(/^C.*\n|\n {5}[^ 0]/gm, '')
        .replace(/^ +/gm, '')
        .split('\n')
        .slice(0, random.pick([3, 999]))
        .join('\n'),
    ),
    random.pick(DECKS),
  ],
  FORMAT: (random) => [
    `X = -1.5E9\nI = 12\n${random.pick(['PRINT', 'READ'])} 5, X, I, X\n5 FORMAT ${mutate(random, random.pick(FORMATS))}`,
    random.pick(DECKS),
  ],
  card: (random) => [
    `5 READ ${random.pick([1, 2, 7])}, X, I, Y\nGO TO 5\n7 FORMAT (E9.2, I4, O5, A3)`,
    mutate(random, random.pick([...DECKS, 'a;b\n"1,5";2E3;;-.5 +02\n1,000.5\t2'])),
  ],
  command: (random) => [
    random
      .times(
        3,
        () =>
          `%${random.pick([...COMMANDS.keys()])} ${random.times(random.below(4), () => random.pick(OPERANDS)).join(' ')}`,
      )
      .map((line) => (random.chance(30) ? mutate(random, line) : line))
      .slice(random.below(3))
      .join('\n'),
  ],
  assembly: (random) => [
    `%sap\n${mutate(random, random.chance(10) ? ANGLES : 'TRYF SXD T,4\n LXA =5,1\n FAD T+1 remark\n TIX *-1,1,1\n STO X\n TSX SQRTF,4\n LXD T,4\n TRA 1,4\nT OCT 1,-2\n DEC 1.5,3B17\n BCD 1ABC\nN EQU 3\n BSS N')}\nEND\nY = TRYF(2.)`,
  ],
};

describe('mutated input', () => {
  for (const [name, make] of Object.entries(TARGETS)) {
    it(`never crashes or hangs the ${name} parser, or the machine after it`, async () => {
      const session = sessionWith({ A: '1 2 3' });
      const outcomes = new Set();
      await forRandomSeeds(250, async (random) => {
        const [cell, cards] = make(random);
        await session.execute(`%reset\n${RESIDENT}`);
        if (name.endsWith('source') && random.chance(70)) {
          await session.execute(`%reset\n%system ${random.pick([1, 2, 3, 'all', 'all', 'all'])}`);
        }
        // A mutant may well loop for ever.
        const events = await session.execute(cell, { cards, maxInstructions: 100_000 });
        const error = events.find(({ kind }) => kind === 'error');
        assert.notEqual(error?.name, 'InternalError', `${error?.text}\n${cell}`);
        outcomes.add(error === undefined);

        const cursor = random.below(cell.length + 1);
        assert.ok(session.complete(cell, cursor).start <= cursor);
        assert.ok(session.inspect(cell, cursor)?.data['text/plain'] !== '');
        assert.match(session.completeness(cell), /^(complete|incomplete|invalid)$/);
        assert.equal((await clean('%trace off\n%break off\n%system all\n7*6', session)).result, '42');
      });
      assert.equal(outcomes.size, 2, 'some mutants should run, and some be refused');
    });
  }
});
