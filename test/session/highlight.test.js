// Tests syntax highlighting. The expected colours are marked in the sample cells. A random test also checks that the
// ranges stay valid in a half-typed program.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { highlightCell } from '../../dist/src/session/editor/highlight.js';
import { ROOT } from '../support/process.js';
import { SEED, createRandom } from '../support/random.js';

/** The lines of each sample cell, with `<colour:text>` around each piece that should be coloured. */
const CELLS = {
  typed: [
    "<comment:C  Ann's, and C = 1. is not>",
    'C = <number:1.5E-3>',
    '<label:5> <keyword:read> <label:1>, A',
    '  <keyword:DO><label:10>I2=<number:1>,N',
    '<label:10> X = <function:SIN>(A) + <function:OWNF>(V(I2)) +',
    '   C',
    '<keyword:IF> (X) <label:5>, <label:10>, <label:5>',
    '<keyword:ASSIGN> <label:5> <keyword:TO> K',
    'DO5I = <number:1.9>',
    '<keyword:CALL> P (<text:4HC, (>)',
  ],
  cards: [
    '<aside:*     XEQ>',
    '<comment:CALL ME A COMMENT>',
    `${' '.repeat(6)}Y = A${' '.repeat(61)}<aside:DECK0010>`,
    '     <mark:C> + B',
    '<mark:B>   <label:7> Z = Y',
    "    <label:8> <keyword:FORMAT> (<text:5HIT'S >, 2X<text:3HEND>,",
    '     <mark:1> F8.2)',
    '      <keyword:END>',
    '<aside:*     DATA>',
    '<data:C 1.5>',
  ],
  commands: [
    '<command:%cards>',
    '<data:X = 1.>',
    '<command:%end>',
    '<command:%plot> Y vs X title "it\'s"',
    '<command:%sap>',
    '<comment:* a remark>',
    '<label:TWICEF> <keyword:FAD> =1.<comment:  adds one>',
    '  <keyword:TRA> 1,4',
    '  NOSUCH 5',
    '<keyword:END>',
    '<function:TWICEF>(<number:2.>)',
  ],
  listing: ['<aside:1: >X = <number:1.>', '<aside:2: ><keyword:PRINT> <label:1>, X'],
};

const withColourMarkup = (text) =>
  highlightCell(text).ranges.reduceRight(
    (whole, { start, end, colour }) =>
      `${whole.slice(0, start)}<${colour}:${whole.slice(start, end)}>${whole.slice(end)}`,
    text,
  );

describe('the colours of a cell', () => {
  for (const [name, lines] of Object.entries(CELLS)) {
    it(`follow the compiler's reading: ${name}`, () => {
      const text = lines.join('\n').replace(/<\w+:([^>]*)>/g, '$1');
      assert.deepEqual(withColourMarkup(text).split('\n'), lines);
      assert.equal(highlightCell(text).ruler !== undefined, name === 'cards');
    });
  }

  it('put the ruler where an indented deck has its columns', () => {
    const { margin, end, lines } = highlightCell(
      '    C     A DECK\n          X = 1.\n         1 + 2.\n          STOP\n%vars',
    ).ruler;
    assert.deepEqual([margin, end, lines], [10, 76, [0, 17, 34, 50]]);
  });

  it('stay in order and within their lines while a deck is being typed and cut about', () => {
    const folder = join(ROOT, 'test/fixtures/programs');
    const { below } = createRandom(SEED);
    for (const name of readdirSync(folder).filter((each) => each.endsWith('.f'))) {
      const whole = readFileSync(join(folder, name), 'utf8');
      for (let round = 0; round < 6; round++) {
        const cut = below(whole.length);
        const gap = below(30);
        const text =
          whole.slice(0, cut) +
          ['', '\n', '9H', '\n%sap\n', '\t😀', '\n* FAP\n'][round] +
          whole.slice(cut + gap, cut + below(900));
        highlightCell(text).ranges.reduce((last, { start, end }) => {
          assert.ok(last <= start && start < end && end <= text.length && !text.slice(start, end).includes('\n'), text);
          return end;
        }, 0);
      }
    }
  });
});
