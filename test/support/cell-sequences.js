// Cells for the tests that run the same cells in two sessions and expect the same events: those of %undo, of copying
// a session's state, and of saving it.
import { binaryRecord, cbn, columnsFor, p7b, selfLoading } from './decks.js';

const [WRS, CPY, HPR] = [0o766, 0o700, 0o420].map((code) => code * 2 ** 24);

/** The deck punches a card, with a halt in the middle of it. The tape holds a program that only halts. */
export const filesForCells = () => ({
  reel: '8.\n9.',
  tabs: '\t2\nname\tsize',
  deck: cbn(columnsFor(selfLoading(WRS + 0o341, CPY + 1, HPR, CPY + 2, HPR + 1))),
  system: p7b(binaryRecord(...selfLoading(HPR + 5))),
});

/** A cell with a routine in assembly that has these lines, and a program that calls it. */
const calling = (...lines) => `%sap\nWORK NOP\n ${lines.join('\n ')}\n TRA 1,4\nW OCT 400000000001\n END\nCALL WORK`;

/**
 * Each story is a few cells in which a later one depends on what an earlier one left. Between them, they halt in the
 * middle of every kind of input and output, and use every device and setting.
 */
export const STORIES = {
  'variables and COMMON': [
    'DIMENSION A(4)\nDO 5 I = 1, 4\n5 A(I) = I\nX = 1.\nN = 0',
    '20 N = N + 1\nX = A(2)',
    'DIMENSION A(6)\nCOMMON X, N',
    'GO TO 20',
    'EQUIVALENCE (P, Q)\nP = 2.',
    'Q = 3.',
    'P = 4.\nA = P',
    '%forget X',
    '%reset',
  ],
  'printed results': [
    'X = 1.\nH = 2.',
    'X = X + 1.\nPRINT 1, X\nPUNCH 1, X',
    'DIMENSION B(2)\nREAD 1, G\nDO 3 I = 1, 2\nB(I) = H\nZ = I\nPRINT 1, B(I), X\n3 PAUSE\n%cards\n7.',
    '%continue',
    'H = 3.\nB(1) = 0.',
    '%table B(I), X*Z, X*H',
    '%table X runs 2',
  ],
  'a READ of numbers': [
    'DIMENSION A(4)',
    '%cards\n1 2 3 4 5',
    '6 READ 1, X, (A(I), I = 1, 4), Y, Z\nPRINT 1, X, Z\nGO TO 6',
    '%cards\n67 89 1\n2 3 4 5 6 7',
    '%continue',
    '%cards\n1 2\nbad 3%',
    '%continue',
  ],
  'a spreadsheet': [
    '%cards columns b\na\tb\n\t2\n3\t4\nx\ty',
    'READ 1, X',
    'READ 1, Y',
    '%cards\n1\nname\n2',
    'READ 1, X',
    'READ 1, X',
  ],
  'a READ under a FORMAT': [
    '%cards\nXYZ 12',
    'DIMENSION A(4)\nREAD 7, A\nPRINT 7, A\n7 FORMAT (3HABC, 1PF3.0/F3.0)',
    'PRINT 7, X',
    '%cards\n 34\nUVW 56\n 78',
    '%continue',
  ],
  'a FORMAT in an array': [
    'DIMENSION F(3)\nREAD 11, F\n11 FORMAT (3A6)\n%cards\n(I1/4HNAME,I2)\n1',
    'READ F, J, K\nPRINT F, J, K',
    '%cards\nOSLO 5\n%continue',
  ],
  'text that was read': ['READ 12, T, U\n12 FORMAT (2A6)\n%cards\nIIIIIIZZZZZZ', 'V = T - U\nW = U - T'],
  'a PRINT': [
    'DIMENSION A(4)\nDO 5 I = 1, 4\n5 A(I) = I\nX = 1.\nN = 0',
    '%step 9 instruction\nPRINT 8, (A(I), X, I = 1, 4)\n8 FORMAT (1H0, 3F5.1)',
    '%step 3 instruction',
    '%continue',
    '%step 6 instruction\nPUNCH 2, X, N',
    '%continue',
    '%cards punch',
  ],
  tapes: [
    'X = 1.\nN = 2',
    '%step 8 instruction\nWRITE TAPE 2, X, N, X\nBACKSPACE 2\nREAD TAPE 2, Y, K, Z',
    '%step 21 instruction',
    '%continue',
    'WRITE OUTPUT TAPE 3, 1, X\nPAUSE\nEND FILE 2',
    '%continue',
    '%tape 3 print',
    'REWIND 3\nREAD INPUT TAPE 3, 1, Y',
    'REWIND 2\nWRITE TAPE 2, A',
    '%tape 3 load reel',
    'WRITE OUTPUT TAPE 6, 1, X\nREAD INPUT TAPE 7, 1, X',
    'READ INPUT TAPE 6, 1, X',
  ],
  'a READ that fails after a halt': [
    'X = 7.\n%cards\n1 2 3 4 5\n6%',
    '%step 9 instruction\nREAD 1, X, Y, Y, Y, Y, Z',
    '%continue',
    'X',
  ],
  'a tape with tabs': ['%tape 3 load tabs', 'READ INPUT TAPE 3, 1, X, Y', 'READ INPUT TAPE 3, 1, X'],
  'a punched deck': ['PUNCH 1, X\nPAUSE\nPUNCH 2, X', 'PUNCH 1, X, X', '%continue', '%cards punch'],
  drums: [
    'X = 1.',
    '%step 9 instruction\nWRITE DRUM 1, 5, X, X\nREAD DRUM 1, 5, Y, Z',
    '%step 16 instruction',
    '%continue',
    'READ DRUM 1, 5, Y',
  ],
  'a halt in a subprogram': [
    'X = 1.\nN = 0',
    'SUBROUTINE S (V)\nDO 9 J = 1, 3\nV = V + 1.\nPRINT 1, J\n9 PAUSE\nEND',
    'DO 4 I = 1, 2\n4 CALL S (X)',
    'DO 4 I = 1, 7\n4 N = N + I\nSENSE LIGHT 2',
    '%continue',
    'SUBROUTINE S (V)\nV = 0.\nEND',
    '%continue',
    '%forget X',
    '%continue',
  ],
  settings: [
    '%break 4\n%switch 1\n%machine underflow zero',
    '%printer plain\n%trace',
    'X = 1.E-30\nY = X*X\nPRINT 1, Y\n4 CONTINUE',
    '%console off\n%reader ask\n%system 3',
    'READ 1, X',
    'CALL EXIT',
  ],
  'what functions remember': [
    'FUNCTION TOT (V)\nS = S + V\nTOT = S\nEND',
    '%sap\nNEXTF CLA S\n FAD =1.\n STO S\n TRA 1,4\nS DEC 0\n END',
    'X = TOT(NEXTF(0.))\nPRINT 1, X',
    'TOT(NEXTF(0.))',
    '%deck',
    '%cards punch\n%boot cards',
  ],
  "the 704's own output": [
    calling('WPR', 'SPR 4', 'CPY W', 'WTB 4', 'CPY W', 'WDR 2', 'CPY W', 'CPY W', 'WPU', 'CPY W', 'ETT', 'NOP'),
    '%step 5 instruction\nCALL WORK',
    '%step 2 instruction',
    '%step 2 instruction',
    '%step 3 instruction',
    '%continue',
    calling('REW 4', 'RTD 4', 'CPY W'),
    calling('RTT', 'HPR', 'RCD', 'CPY W', 'RCD'),
    '%continue',
    '%continue',
  ],
  booting: [
    '%cards deck\n%boot cards',
    '%continue',
    '%tape 1 load system\n%boot tape',
    '%cards punch',
    '%step',
    'X = 1.',
  ],
};

export const CELLS = Object.values(STORIES).flat();

export const runCell = (session, cell) => session.execute(cell, { name: 'cell', maxInstructions: 200_000 });

/** Commands that show the state. Each is a cell of its own, since some of them fail if nothing has been compiled. */
const SHOW_STATE = ['%vars\n%tape\n%tape 2\n%tape 3\n%tape 4\n%registers\n%memory', '%listing all'];

/** All that a user can see of a session without changing it. */
export async function observe(session) {
  const shown = [];
  for (const cell of SHOW_STATE) shown.push(await runCell(session, cell));
  const { machine } = session;
  return [shown, session.runs(), machine.instructions, machine.cycles, machine.halt];
}
