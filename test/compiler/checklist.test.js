// Tests the checklist of mistakes in Section I of IBM's 1957 Introductory Manual, and %system, which limits a cell to
// one of the manual's three subsets of FORTRAN. The rules and their item numbers come from the manual.
import assert from 'node:assert/strict';
import { CHECKLIST } from '../../dist/src/commands/checklist.js';
import { attempt, clean, fails, gives, warns } from '../support/session.js';

const citesItem = (number) => new RegExp(`checklist item [^\\n]*${number.replaceAll('.', '\\.')}\\b`);
const inSystemOne = (statement) => `%system 1\nA = 1.\nB = 2.\n${statement}\nSTOP`;

/**
 * Each row has an item's number, a statement that breaks it in System I, the corrected statement if one is offered, and
 * whether the statement is also an error in the whole language.
 */
const ERRORS = [
  ['1.1', 'X = A^2.', 'X = A**2.', true],
  ['1.1', 'X = A\u00d7B', 'X = A*B', true],
  ['1.3', 'PRINT I, A', 'PRINT 1, A', true],
  ['1.3', 'X = 1O.', 'X = 10.', true],
  ['1.3', 'X = O.5', 'X = 0.5', true],
  ['1.3', '5 GO T0 5', '5 GO TO 5', true],
  ['1.3', 'PR1NT 1, A', 'PRINT 1, A', true],
  ['1.4', 'X = 3', 'X = 3.', false],
  ['1.4', 'X = 2*A', 'X = 2.*A', true],
  ['1.4', 'X = A**2', 'X = A**2.', false],
  ['1.5', 'VOLTAGE = 1.', 'VOLTAE = 1.', true],
  ['1.5.1', '2X = 1.', undefined, true],
  ['1.5.2', 'LOAD = 1.', 'ALOAD = 1.', false],
  ['1.5.3', 'A_B = 1.', undefined, true],
  ['1.5.3', 'A.B = 1.', undefined, true],
  ['1.5.4', 'SIN = 1.', 'VSIN = 1.', false],
  ['1.5.4', 'SINF = 1.', undefined, true],
  ['1.6', 'X = SQRT(A)', 'X = SQRTF(A)', false],
  ['1.6', 'X = SINEF(A)', 'X = SINF(A)', true],
  ['1.7', 'X = SQRTF A', 'X = SQRTF(A)', true],
  ['1.7', 'X = SQRTF 2.', 'X = SQRTF(2.)', true],
  ['1.8', 'X = MAXF(A B)', 'X = MAXF(A, B)', true],
  ['1.8', 'X = MAXF(1. 2.)', 'X = MAXF(1., 2.)', true],
  ['1.9', 'A + B = X', 'X = A + B', true],
  ['1.9', '3. = X', 'X = 3.', true],
  ['1.10', 'X = 2.A', 'X = 2.*A', true],
  ['1.10', 'X = A(B + 1.)', 'X = A*(B + 1.)', true],
  ['1.10', 'X = (A)(B)', 'X = (A)*(B)', true],
  ['1.10', 'X = AB', 'X = A*B', false],
  ['1.10', 'X = A B', 'X = A*B', false],
  ['1.11', 'X = A*-B', 'X = A*(-B)', true],
  ['1.13', 'READ 1A, B', 'READ 1,A, B', true],
  ['1.13', '5 IF A - B, 5, 5, 5', '5 IF (A - B) 5, 5, 5', true],
  ['1.13', '5 IF (A - B), 5, 5, 5', '5 IF (A - B) 5, 5, 5', true],
  ['1.14', 'X = 1.E39', undefined, true],
  ['1.14', 'X = 1.E-40', undefined, true],
];

describe("the manual's checklist", () => {
  for (const [number, wrong, right, isAlwaysWrong] of ERRORS) {
    it(`catches ${wrong} as item ${number}`, async () => {
      await fails(inSystemOne(wrong), [citesItem(number), /line 4, column/, ...(right ? [`4 | ${right}\n`] : [])]);
      const { error } = await attempt(`A = 1.\nB = 2.\n${wrong}`);
      if (isAlwaysWrong) assert.match(error.text, citesItem(number));
      else assert.equal(error, undefined);
    });
  }

  for (const [number, { example }] of CHECKLIST) {
    it(`explains item ${number} in %help${example ? ', with an example that is true' : ''}`, async () => {
      assert.ok((await clean(`%help ${number}`)).shown.includes(`\n${number} `));
      if (!example) return;
      await fails(inSystemOne(example[0]), citesItem(number));
      await clean(inSystemOne(example[1]));
    });
  }

  it('explains an item with its parts, and no others', async () => {
    const { shown } = await clean('%help 1.1');
    assert.deepEqual(shown.match(/^[\d.]+/gm), ['1.1', '1.1.1', '1.1.2', '1.1.3']);
    await fails('%help 1.19', '1.1 to 1.18');
  });

  it('forbids a power of a power, on a last line too', () => fails('2.**3.**2.', 'needs parentheses'));

  it('allows either case and any blanks, as items 1.2 and 1.12 say', () =>
    gives('%system 1\na = 0 . 5\nGOTO25\n25 stop', { A: 0.5 }));

  it('sees the product in AB in the whole language too, when the run gets there', () =>
    warns('A = 1.\nB = 2.\nX = AB', [citesItem('1.10'), 'X = A*B']));

  it('sees a result out of range when the run gets there', () =>
    warns(inSystemOne('X = 1.E30*1.E30'), citesItem('1.14')));

  it('only warns of items 1.15 to 1.18', async () => {
    await warns(`${inSystemOne('READ 1, X')}\n%cards\n1.23456789012`, [citesItem('1.15'), 'data card 1']);
    await warns(`${inSystemOne('READ 2, X')}\n%cards\n1.23456789 +02`, citesItem('1.16'));
    await warns(`${inSystemOne('READ 2, X')}\n%cards\n1.5E2`, [citesItem('1.16'), '1.5+02']);
    await warns(inSystemOne('X = 1.E6\nPRINT 1, X'), citesItem('1.17'));
    await warns('%system 1\nX = 1.', citesItem('1.18'));
    await clean('READ 1, X\nREAD 2, Y\n%cards\n1.23456789012\n1.5E2');
  });

  /** Each row has a system, some source that it does not allow, and the first system that does. */
  const LATER_FEATURES = [
    [1, 'DIMENSION A(5)', 'System II'],
    [1, 'DO 5 I = 1, 2\n5 X = 1.', 'System II'],
    [1, 'FUNF(X) = X', 'System II'],
    [2, 'DIMENSION A(5,5)', 'System III'],
    [2, 'DO 5 I = 1, 2\nDO 5 J = 1, 2\n5 X = 1.', 'System III'],
    [2, 'K = 1\nGO TO (5, 5), K\n5 STOP', 'System III'],
    [3, 'PAUSE', 'the complete FORTRAN'],
    [3, 'SUBROUTINE S\nEND', 'the complete FORTRAN'],
  ];
  for (const [system, source, owner] of LATER_FEATURES) {
    it(`says that ${source.split('\n').at(system === 2 && source.includes('\n') ? 1 : 0)} belongs to ${owner}`, async () => {
      await fails(`%system ${system}\n${source}`, `belongs to ${owner},`);
      await clean(`%system ${system === 3 ? 'all' : system + 1}\n${source}`);
    });
  }

  it('holds later cells to the system too', async () => {
    const { session } = await clean('%system 1');
    await fails('X = 3', citesItem('1.4'), session);
    await clean('%system all\nX = 3', session);
  });
});
