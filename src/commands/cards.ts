/** `%cards`, which fills the card reader's hopper, and `%reader`, which says what happens when the hopper is empty. */
import { FAINT, display, paragraph } from '../display/display.js';
import { checkDeckSize } from '../io/devices/hopper.js';
import { encodeBin, encodeCbn, parseDeckImage } from '../io/media/card-file.js';
import { textOn, textsOn, type Card } from '../io/media/card.js';
import { fail, note, warning, type Diagnostic } from '../text/diagnostic.js';
import { splitLines } from '../text/reading.js';
import { spanOfLine, type Line } from '../text/source.js';
import { pluralize } from '../text/words.js';
import { itemsOf } from '../util/paged-list.js';
import { settingCommand, type Action, type Command, type CommandContext, type CommandLine } from './command.js';
import { decodeTextFile, parsePath, readBytes, writeBytes, writeText } from './files.js';

/** Matches a line that can hardly be data, such as `PRINT 1, X`, `GO TO 5` or `IF (X) 1, 2, 3`. */
const LOOKS_LIKE_FORTRAN = /^\s*(\d+\s+)?((READ|PRINT)\s*\d+\s*,\s*[A-Z(]|GO\s*TO\s*\d+\s*$|IF\s*\(.*\)\s*\d+\s*,)/i;

/** Matches a line of nothing but numbers, such as `1.5, -2.E3`. */
const LOOKS_LIKE_DATA = /^\s*[-+.]*\d[-+\d.,E\s]*$/i;

export interface CardsOperands {
  /** The cards go behind those in the hopper, and do not replace them. */
  readonly adds?: true;
  /** A file's name, or `punch`. It is empty if the cards are the lines below the command. */
  readonly from: string;
  /** Takes only the last card, or all the others. */
  readonly part?: 'last' | 'but last';
  readonly columns?: string;
  /** The file to write the punched cards to. */
  readonly save?: string;
}

export function parseCardsOperands(text: string): CardsOperands {
  const [, save] = /^punch\s+save\s+(\S.*)$/i.exec(text) ?? [];
  if (save) return { from: 'punch', save };
  const [, afterAdd] = /^add(\s.*|)$/i.exec(text) ?? [];
  const source = afterAdd?.trim() ?? text;
  const adds = afterAdd === undefined ? undefined : true;
  // Splits `data.csv columns A, B` into the file, which may be quoted or missing, and the list of columns.
  const [, from, columns] = /^("[^"]*"|'[^']*'|(?!["']).*?)\s*(?<!\S)columns?(?:\s+(.*))?$/i.exec(source) ?? [];
  // In `%cards columns` or `%cards column data.csv`, the word is part of a file's name.
  const isFileName = from === '' && /^$|\.[a-z]+$/i.test(columns ?? '');
  if (from !== undefined && !isFileName) return { adds, from, columns: columns ?? '' };
  const [, beforeLast, but] = /^(\S.*?)\s+(but\s+)?last$/i.exec(source) ?? [];
  return beforeLast ? { adds, from: beforeLast, part: but ? 'but last' : 'last' } : { adds, from: source };
}

/** Warns of numbers just below `%cards FILE`. The user meant them as data, but the cell goes on with FORTRAN there. */
export function strayDataWarnings(commandLines: readonly CommandLine[], fortran: readonly Line[]): Diagnostic[] {
  const line = fortran.find(({ text }) => text.trim() !== '');
  const above = line && commandLines.findLast(({ span }) => span.start < line.start);
  const text = line?.text.slice(0, 200) ?? '';
  if (!line || above?.name !== 'cards' || above.body.length > 0 || !LOOKS_LIKE_DATA.test(text)) return [];
  const details = { span: spanOfLine(above.span.source, line), help: 'put a line %cards add above it' };
  return [warning('this looks like a data card, but after %cards FILE it was taken for FORTRAN', details)];
}

/**
 * The cards that were last punched. A program that punches in binary ends with blank cards, to push its last card out
 * of the punch, and those are left out.
 */
function lastPunched({ computer: { devices }, output }: CommandContext): readonly Card[] {
  const punched = itemsOf(devices.state.punched);
  if (punched.length === 0) fail('no cards have been punched');
  if (devices.state.wasBootedSincePunching) {
    output.report(
      warning('the program that was last booted has punched nothing, so these cards are from an earlier job'),
    );
  }
  const texts = textsOn(punched);
  if (texts) return texts;
  const end = punched.findLastIndex((card) => textOn(card) !== '') + 1;
  if (end < punched.length) {
    output.report(note(`left out ${pluralize(punched.length - end, 'blank card')} at the end of the deck`));
  }
  return punched.slice(0, end);
}

async function readCardFile({ files }: CommandContext, path: string): Promise<readonly Card[]> {
  const bytes = await readBytes(files, path);
  return parseDeckImage(bytes, path) ?? splitLines(decodeTextFile(bytes, path));
}

async function saveCards(context: CommandContext, path: string): Promise<void> {
  const { files, output } = context;
  const cards = lastPunched(context);
  const isBin = /\.bin$/i.test(path);
  const texts = /\.(cbn|bin)$/i.test(path) ? undefined : textsOn(cards);
  await (texts
    ? writeText(files, path, texts.map((text) => `${text}\n`).join(''))
    : writeBytes(files, path, (isBin ? encodeBin : encodeCbn)(cards)));
  output.report(
    note(`wrote ${pluralize(cards.length, 'card')} to ${path}${texts ? '' : `, as a ${isBin ? 'BIN' : 'CBN'} image`}`),
  );
}

/** The cards that a `%cards` line names, together with its operands. */
async function loadDeck(
  context: CommandContext,
  { text, body }: CommandLine,
): Promise<[readonly Card[], CardsOperands]> {
  const operands = parseCardsOperands(text);
  const { from } = operands;
  if (from === '') return [body.map((line) => line.text), operands];
  try {
    return [
      from.toLowerCase() === 'punch' ? lastPunched(context) : await readCardFile(context, parsePath(from)),
      operands,
    ];
  } catch (thrown) {
    // A word such as `add` or `last` may be part of the file's name, so try the whole text as a name.
    const fileCards = from === text ? undefined : await readCardFile(context, parsePath(text)).catch(() => undefined);
    if (!fileCards) throw thrown;
    return [fileCards, { from: text }];
  }
}

function prepareCards(commandLine: CommandLine): Action {
  const { text, body, span } = commandLine;
  checkDeckSize(body);
  const { save } = parseCardsOperands(text);
  if (save) return (context) => saveCards(context, parsePath(save));
  return async (context) => {
    const { computer, output, nextRunKind } = context;
    const { devices } = computer;
    const [deck, { adds, part, columns }] = await loadDeck(context, commandLine);
    checkDeckSize(deck);
    if (adds && columns !== undefined) {
      fail('columns cannot be used with add, because the choice of columns applies to the whole hopper');
    }
    const cards = part === 'last' ? deck.slice(-1) : part ? deck.slice(0, -1) : deck;
    if (adds) devices.feedMore(cards);
    else devices.feed(cards, columns);
    const fortranLine = body.find((line) => LOOKS_LIKE_FORTRAN.test(line.text.slice(0, 200)));
    // FORTRAN is proper data for a compiler. So do not warn if the cell boots next, or if tape 1 has an image to boot.
    if (fortranLine && nextRunKind !== 'boot' && !devices.state.tapes.get(1)?.isImage) {
      output.report(
        warning('this line is below %cards, so it was taken as a data card', {
          span: spanOfLine(span.source, fortranLine),
          help: 'put the program above %cards, or close the cards with %end',
        }),
      );
    }
    if (!nextRunKind) {
      const { remaining } = devices.hopper;
      output.show(
        display('cards', [paragraph(`${pluralize(remaining, 'card')} in the hopper.`, FAINT)], { cards: remaining }),
      );
    }
  };
}

export const CARDS: Command = {
  name: 'cards',
  operands: '[add] [FILE | punch] [columns A, B, ... | [but] last | save FILE]',
  help: {
    summary: 'Gives the program its data cards, from the lines below or from a file.',
    details: [
      'The cards are the lines below the command, up to the next % line. They replace what is in the hopper before the program runs, wherever the command stands in the cell.',
    ],
    options: [
      ['add', 'Puts the cards behind those in the hopper, and does not replace them.'],
      ['FILE', 'Takes the cards from a text file, a CSV file or a binary deck.'],
      ['punch', 'Takes the cards that were last punched.'],
      ['columns A, B', 'Picks columns of a spreadsheet, by heading or by number, in the order given.'],
      ['last', 'Takes only the last card of the file or of the punched cards.'],
      ['but last', 'Takes all but the last card.'],
      ['punch save FILE', 'Writes the cards that were last punched to a file.'],
    ],
    example: ['10 READ 1, R\n   AREA = 3.1416*R*R\n   PRINT 1, R, AREA\n   GO TO 10\n%cards\n1.\n2.'],
  },
  words: ['add', 'punch', 'columns', 'last', 'save'],
  role: ({ text }) => (parseCardsOperands(text).save ? undefined : 'cards'),
  prepare: prepareCards,
};

export const READER = settingCommand(
  'reader',
  'promptsForCards',
  { ask: true, off: false },
  {
    summary: 'Lets you type cards at a prompt when the hopper is empty.',
    options: [
      ['ask', 'A READ with no cards left prompts for one. An empty line ends the run.'],
      ['off', 'A READ with no cards left ends the run. This is the default.'],
    ],
    example: ['%reader ask\nREAD 1, X\nPRINT 1, X'],
  },
);
