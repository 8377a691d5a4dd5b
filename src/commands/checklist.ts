/** The checklist that closes Section I of the manual, pages 27 to 31, in our own words. */

export interface ChecklistItem {
  readonly rule: string;
  /** A statement that breaks the rule, and the same statement corrected. */
  readonly example?: readonly [wrong: string, right: string];
}

export const CHECKLIST: ReadonlyMap<string, ChecklistItem> = new Map<string, ChecklistItem>([
  [
    '1.1',
    { rule: 'A statement is made only of the characters that a card can hold.', example: ['X = A^2.', 'X = A**2.'] },
  ],
  ['1.1.1', { rule: 'A card has the letters A to Z.' }],
  ['1.1.2', { rule: 'It has the digits 0 to 9.' }],
  ['1.1.3', { rule: 'It has nine signs: + - * / ( ) , = and the decimal point.' }],
  ['1.2', { rule: 'A card has only capitals, so a small letter means the same as its capital.' }],
  [
    '1.3',
    {
      rule: 'The letters I and O look like the digits 1 and 0, but are punched differently.',
      example: ['X = 1O.', 'X = 10.'],
    },
  ],
  [
    '1.4',
    {
      rule: 'Write each constant with a decimal point. Without one it is an integer, which needs System II.',
      example: ['X = 2*A', 'X = 2.*A'],
    },
  ],
  ['1.5', { rule: "A variable's name has at most six characters.", example: ['VOLTAGE = 1.', 'VOLT = 1.'] }],
  ['1.5.1', { rule: 'It starts with a letter.', example: ['2X = 1.', 'X2 = 1.'] }],
  ['1.5.2', { rule: 'That letter is not one of I to N, which mark integers.', example: ['LOAD = 1.', 'ALOAD = 1.'] }],
  ['1.5.3', { rule: 'Only letters and digits follow.', example: ['A_B = 1.', 'AB = 1.'] }],
  ['1.5.4', { rule: "It is not a function's name, with or without the final F.", example: ['SIN = 1.', 'SINE = 1.'] }],
  [
    '1.6',
    {
      rule: 'Spell a function just as the list has it. %help functions gives the list.',
      example: ['X = SQRT(A)', 'X = SQRTF(A)'],
    },
  ],
  ['1.7', { rule: "Put a function's argument in parentheses.", example: ['X = SQRTF A', 'X = SQRTF(A)'] }],
  ['1.8', { rule: 'Put a comma between one argument and the next.', example: ['X = MAXF(A B)', 'X = MAXF(A, B)'] }],
  [
    '1.9',
    {
      rule: 'The left side of a formula is where the result goes, so it is one variable.',
      example: ['A + B = X', 'X = A + B'],
    },
  ],
  ['1.10', { rule: 'Every operation needs its sign, even a product.', example: ['X = 2.(A + B)', 'X = 2.*(A + B)'] }],
  ['1.11', { rule: 'Two operation signs never stand side by side.', example: ['X = A*-B', 'X = A*(-B)'] }],
  ['1.11.1', { rule: 'The ** of a power counts as one sign.' }],
  ['1.12', { rule: 'Blanks mean nothing, even inside a word or a number: GOTO25 is GO TO 25.' }],
  [
    '1.13',
    {
      rule: 'The other statements have fixed forms, down to each comma and parenthesis.',
      example: ['READ 1A, B', 'READ 1, A, B'],
    },
  ],
  [
    '1.14',
    {
      rule: 'Every constant and every result must be zero, or lie between 1.E-38 and 1.E38 in size.',
      example: ['X = 1.E39', 'X = 1.E37'],
    },
  ],
  ['1.15', { rule: 'A number on a card for READ 1 has at most ten digits.' }],
  [
    '1.16',
    {
      rule: 'A number on a card for READ 2 has at most eight digits, and then an exponent of a sign and two digits: 6.02+23.',
    },
  ],
  ['1.17', { rule: 'PRINT 1 has no room for a million or more. PRINT 2 takes a number of any size.' }],
  [
    '1.18',
    {
      rule: 'The last statement is a STOP, a GO TO or an IF, so that the machine never runs off the end of the program.',
    },
  ],
]);
