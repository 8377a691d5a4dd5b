// Tests the help that a session gives an editor: completion, inspection, and whether a cell is complete. The expected
// answers are written in the tests.
import assert from 'node:assert/strict';
import { clean } from '../support/session.js';

describe('help while typing', () => {
  let session;
  before(
    async () =>
      ({ session } = await clean(
        'COMMON ROOT\nDIMENSION ROW(2)\nROOT = 3.\nPRINT 1, ROOT\nEND\nSUBROUTINE ROTATE (A, B)\nEND',
      )),
  );

  const completionsOf = (code) => {
    const { matches, start } = session.complete(code, code.length);
    return matches.map(({ text }) => code.slice(0, start) + text);
  };

  it('completes statements, functions, commands and resident names', () => {
    assert.deepEqual(completionsOf('10 dime'), ['10 DIMENSION']);
    assert.deepEqual(completionsOf('WRITE OUT'), ['WRITE OUTPUT TAPE']);
    assert.deepEqual(completionsOf('X = 2.*SQ'), ['X = 2.*SQRTF']);
    assert.deepEqual(completionsOf('X = 1.\n%re'), [
      'X = 1.\n%reader',
      'X = 1.\n%registers',
      'X = 1.\n%reset',
      'X = 1.\n%restore',
    ]);
    assert.deepEqual(completionsOf('X = RO'), ['X = ROOT', 'X = ROW', 'X = ROTATE']);
    assert.deepEqual(completionsOf('%plot ROOT v'), ['%plot ROOT vs']);
    assert.deepEqual(completionsOf('%sap\n FM'), ['%sap\n FMP']);
    assert.deepEqual(completionsOf('%cards\nRO'), []);
  });

  /** Inspects some code, with the cursor where it has a `|`. */
  const inspectAtBar = (codeWithBar) =>
    session.inspect(codeWithBar.replace('|', ''), codeWithBar.indexOf('|'))?.data['text/plain'];

  it("explains a statement, function, command or instruction, and shows a variable's value, address and word", () => {
    assert.match(inspectAtBar('10 GO T|O 5'), /^GO TO n\nGoes on/);
    assert.match(inspectAtBar('X = SQ|RTF(2.)'), /square root/);
    assert.match(inspectAtBar('X = MAXF(1., |'), /the largest/);
    assert.match(inspectAtBar('PRINT 1, ro|ot'), /ROOT +floating, COMMON +3\.0 +77462 +202600000000/);
    assert.match(inspectAtBar('CALL ROTATE|'), /ROTATE \(A, B\)\nThe SUBROUTINE from cell 1/);
    assert.match(inspectAtBar('%pl|ot'), /Plots/);
    assert.match(inspectAtBar('%sap\n FM|P X'), /17 cycles/);
    assert.equal(inspectAtBar('Q = |1.'), undefined);
  });

  it('asks a console for more lines only while the cell is unfinished', () => {
    const cells = {
      complete: [
        '',
        'X = 1.',
        'ROOT',
        'SQRTF(2.)',
        '%vars',
        'DO 5 I = 1, 2\n5 CONTINUE',
        'X = (1. +\n',
        '%cards\n1.\n',
        'SUBROUTINE S\nEND',
        'C the end,',
      ],
      incomplete: [
        'X = (1.',
        'X = 1. +',
        'DO 5 I = 1, 2',
        'GO TO 7',
        'PRINT 7, X',
        'SUBROUTINE S\nX = 1.',
        '%cards',
        '%sap\nF TRA 1,4',
      ],
      invalid: ['X = A*-B', 'PRINT *, X', '%nonsense', `${'?\n'.repeat(1500)}?`, `${'X=1.\n'.repeat(50000)}X=1.`],
    };
    for (const [status, all] of Object.entries(cells)) {
      for (const cell of all) assert.equal(session.completeness(cell), status, cell);
    }
  });
});
