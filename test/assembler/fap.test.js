// Tests decks in FAP, the assembly language that FORTRAN II jobs could include, and calls between FAP and FORTRAN. The
// expected words and values are written in the tests. They follow from the 704's instruction formats and each program's
// arithmetic.
import assert from 'node:assert/strict';
import { clean, fails, gives } from '../support/session.js';

/** Lays out a FAP deck in its card columns. Each card is given as `LABEL OP FIELD`, or ` OP FIELD` with no label. */
const fap = (...cards) =>
  ['*     FAP', ...cards, ' END']
    .map((card) => card.replace(/^(?!\*)(\S*) (\S*) ?/, (_, label, operation) => label.padEnd(7) + operation.padEnd(8)))
    .join('\n');
/** A FORTRAN program on cards, followed by other decks. */
const job = (main, ...rest) => [...main.map((card) => `      ${card}`), '      END', ...rest].join('\n');

describe('FAP', () => {
  it('assembles its own notation', async () => {
    const WORDS = [
      ['T OCT 17,,-1', '000000000017 000000000000 400000000001'],
      [' PON N*2+1,N-1,LAST-T', '100021200007'],
      [' BCI 2,A B,C', '216022732360 606060606060'],
      [' DUP 1,2'],
      [' SVN M', '700000000077 700000000077'],
      [' PSE 97', '076000000141'],
      [' PXD ,4', '475400400000'],
      [' CLA                REMARK', '050000000000'],
      [' ZAC', '475400000000'],
      [' CHS REMARK', '076000000002'],
      [' TXI **+1,1,-1', '177777100001'],
      [' *** *-*', '000000000000'],
      ['ADD BES 2', '000000000000 000000000000'],
      ['LAST DEC 5', '000000000005'],
    ];
    const expected = WORDS.flatMap(([, words]) => words?.split(' ') ?? []);
    const deck = fap(
      ' COUNT 30',
      ' TTL A TITLE',
      ' ENTRY GET',
      'N SYN 3',
      'M BOOL 77',
      'GET EQU *',
      ' PDX 0,1',
      ' CAL ADD+1,1',
      ' TRA 1,4',
      '* DATA FOLLOW',
      ...WORDS.map(([card]) => card),
    );
    const { lines } = await clean(
      ['      DO 5 I = 1, 18', 'B     R = GETF(I)', '    5 PRINT 9, R', '    9 FORMAT (O12)', '      END', deck].join(
        '\n',
      ),
    );
    assert.deepEqual(lines.toReversed(), expected);
  });

  it('can use COMMON, literals, and an address in a decrement', () =>
    gives(
      job(
        ['COMMON A, B', 'A = 2.', 'CALL S'],
        fap(
          ' ENTRY S',
          'S CLA A',
          ' FAD =1.5',
          ' STO B',
          ' CLA P',
          ' ARS 18',
          ' STA *+1',
          ' TRA **',
          'P PZE 0,0,OUT',
          'OUT TRA 1,4',
          'A COMMON 1',
          'B COMMON 1',
        ),
      ),
      { B: 3.5 },
    ));

  it('calls the library and FORTRAN, which leaves its index registers as they were', () =>
    gives(
      job(
        ['COMMON N', 'N = 0', 'Y = ROOTF(9.)', 'CALL THRICE', 'N = 0'],
        fap(
          ' ENTRY ROOT',
          ' ENTRY THRICE',
          'ROOT TRA $SQRT',
          'THRICE LXA =3,1',
          'L CALL ADD,TWO',
          ' TIX L,1,1',
          ' CALL EXIT',
          'TWO DEC 2B17',
        ),
        job(['SUBROUTINE ADD(K)', 'COMMON N', 'DO 5 I = 1, 10'], '').replace(
          '      END\n',
          '    5 N = N + K\n      END',
        ),
      ),
      { Y: 3, N: 60 },
    ));

  it('may come first, and have sequence numbers', () =>
    gives(
      `${fap(' ENTRY NEG', 'NEG CHS', ' TRA 1,4')}\n      Y = NEGF(2.)`.replace(
        /^.+/gm,
        (card) => `${card.padEnd(72)}NEG00010`,
      ),
      { Y: -2 },
    ));

  it('names what the 704 lacked, once for a deck', async () => {
    const { error } = await fails(fap(' ENTRY S', 'S SXA X,4', ' CLA* 1,4', 'X AXT **,4', ' TRA 2,4'), [
      'SXA is an instruction of the 709',
      'CLA* and AXT',
    ]);
    assert.equal(error.errors.length, 1);
    await fails('%sap\nS XCA\n  TRA 1,4', '709');
  });

  it('refuses what it cannot assemble, by name', async () => {
    await fails(fap(' ENTRY S', 'S VFD 36/1'), 'VFD');
    await fails(fap('S HPR'), 'no ENTRY');
    await fails(fap(' ENTRY S', 'S TSX $(FPT),4'), '(FPT) is not a subprogram');
    await fails(job(['X = 1.'], fap(' ENTRY S', 'S CLA X')), 'X is not a label');
    await fails(fap(' ENTRY S', 'S HPR').replace(/\n.*$/, ''), 'no END');
    await fails(fap(' ENTRY S', 'S DUP 1,99999999', ' PZE'), 'more words than core');
  });
});
