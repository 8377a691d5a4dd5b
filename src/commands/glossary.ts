/** The words of 1957 that our messages and docs use. `%help words` and docs/glossary.md show this table. */

export const GLOSSARY: ReadonlyMap<string, string> = new Map([
  ['IBM 704', 'A room-sized computer of 1954, and the first to run FORTRAN. The 709 and the 7090 were its successors.'],
  [
    'card',
    'A piece of stiff paper with one line of text punched in it. It has 80 columns, and each holds one character as holes in 12 rows.',
  ],
  [
    'deck',
    'A stack of cards, such as a program with its data. Control cards in a deck were orders to the operating system.',
  ],
  ['hopper', "The card reader's tray. Data cards wait there until a READ takes them, and %cards fills it."],
  [
    'statement number',
    'A label in front of a statement, which GO TO, IF and DO refer to. You choose the numbers, in any order.',
  ],
  ['format', 'The layout of a card or a printed line. READ 1 and PRINT 1 use the built-in format number 1.'],
  [
    'mode',
    'The type of a value: fixed point (a whole number) or floating point. A name that starts with I to N is fixed point.',
  ],
  ['subprogram', 'A SUBROUTINE or a FUNCTION. Its parameters are called dummies.'],
  ['core', "The 704's memory, which was made of tiny magnetic rings. It has 32,768 words."],
  ['word', 'The 36 bits that hold one number or one instruction. Its address is its place in core.'],
  ['octal', 'Base 8, in which words and addresses are shown. Each digit stands for three bits.'],
  ['resident', 'Kept in core from one cell to the next, as variables and subprograms are.'],
  [
    'console',
    "The operator's panel, with lamps for the registers, and a Start button that lets a halted program go on.",
  ],
  ['register', 'A word inside the processor. The 704 has the AC, the MQ, the IC and three index registers.'],
  [
    'AC',
    'The accumulator, where sums are made. It has a sign, 35 bits, and two more bits called P and Q for overflow.',
  ],
  ['MQ', 'The multiplier-quotient register, which is used in multiplying and dividing.'],
  ['IC', 'The instruction counter, which holds the address of the next instruction.'],
  [
    'index register',
    'XR1, XR2 or XR4. It is subtracted from the address in an instruction, to reach an element of an array.',
  ],
  ['tag', 'The three bits of an instruction that choose an index register.'],
  [
    'decrement',
    'A field of 15 bits in the left half of a word. It holds a count, and FORTRAN keeps an integer there and in the two bits above.',
  ],
  ['indicator', 'A lamp that an overflow or a division by zero turns on, and that a program can test.'],
  [
    'sense switch',
    'One of six switches on the console. A program can test them, so the operator can steer it as it runs.',
  ],
  ['sense light', 'One of four lamps on the console, which a program can turn on and test.'],
  [
    'tape',
    'A reel of magnetic tape, which is read in order. It holds records: decimal ones of text, or binary ones of words.',
  ],
  ['file mark', 'A mark on a tape that ends a file.'],
  ['drum', 'A spinning magnetic cylinder that stores 2,048 words by address, like a small disk.'],
  [
    'carriage control',
    'The first character of a line that is sent to the printer. It moves the paper, and is not printed.',
  ],
  [
    'system',
    'One of the three growing subsets of FORTRAN that the manual teaches. They have nothing to do with FORTRAN II or IV.',
  ],
]);
