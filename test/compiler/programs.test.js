// Runs the programs in test/fixtures/programs, as they are and in other layouts. The expected output is what IBM's
// FORTRAN II printed for them on a simulated 7090. See test/fixtures/README.md.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, fortran704 } from '../support/process.js';
import { runs } from '../support/session.js';
import { assertSameSheet } from '../support/sheets.js';

const folder = join(ROOT, 'test/fixtures/programs');
const names = readdirSync(folder).flatMap((file) => /^(.*)\.f$/.exec(file)?.[1] ?? []);

/** These four programs get warnings, for things that they do on purpose. */
const WARNED = ['card_layout', 'format_input', 'format_narrow', 'integer_wrap'];

describe("programs recorded from IBM's FORTRAN II", () => {
  it('are 47', () => assert.equal(names.length, 47));

  it('are compared to one unit in the last digit, and no further', () => {
    assertSameSheet(' 1.25  0.10E 00  7', ' 1.24  0.10E-00  7');
    for (const other of [' 1.27  7', '1.25   7', ' 1.25  8', '-1.25  7', ' 1.25  7\n']) {
      assert.throws(() => assertSameSheet(' 1.25  7', other));
    }
  });

  const withoutComments = (deck) => deck.replace(/^C.*\n/gm, '');
  const FORMS = {
    'in small letters': (deck) => deck.toLowerCase(),
    'with sequence numbers': (deck) =>
      deck.replace(/^.+/gm, (card, at) => card.slice(0, 72).padEnd(72) + `DECK${String(at).padStart(4, '0')}`),
    indented: (deck) => deck.replace(/^(?=.)/gm, '    '),
    ...Object.fromEntries(
      [1, 2, 3, 4, 8].map((indent) => [
        `indented by ${indent} with no comment to go by`,
        (deck) => withoutComments(deck).replace(/^(?=.)/gm, ' '.repeat(indent)),
      ]),
    ),
  };
  for (const [form, transform] of Object.entries(FORMS)) {
    it(`print the same ${form}`, async () => {
      const read = (file) => (existsSync(join(folder, file)) ? readFileSync(join(folder, file), 'utf8') : undefined);
      for (const name of names) {
        const { records } = await runs(transform(read(`${name}.f`)), undefined, { cards: read(`${name}.cards`) });
        assertSameSheet(`${records.join('\n')}\n`, read(`${name}.out`));
      }
    });
  }

  for (const name of names) {
    it(name, async () => {
      const cards = existsSync(join(folder, `${name}.cards`)) ? ['--cards', `${name}.cards`] : [];
      const { status, stdout, stderr } = await fortran704(['run', `${name}.f`, '--raw', ...cards], { cwd: folder });
      assert.equal(status, 0, stderr);
      assertSameSheet(stdout, readFileSync(join(folder, `${name}.out`), 'utf8'));
      assert.equal(/^warning/m.test(stderr), WARNED.includes(name), stderr);
    });
  }
});
