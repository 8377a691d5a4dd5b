/** Cards and tapes. */
import { FAINT, display, paragraph } from '../display/display.js';
import { table } from '../display/table.js';
import { READER_TAPE, type Devices } from '../io/devices.js';
import { checkDeckSize } from '../io/hopper.js';
import { TAPE_UNITS, Tape, checkTapeUnit, parseTapeFile, tapeFile, type TapeRecord } from '../io/tape.js';
import { octal } from '../machine/word.js';
import { note, refuse, warning } from '../text/diagnostic.js';
import { splitLines } from '../text/reading.js';
import { spanOfLine } from '../text/source.js';
import { brief, count } from '../text/words.js';
import {
  misused,
  pathOf,
  readText,
  settingCommand,
  writeText,
  type Action,
  type Command,
  type Context,
  type Request,
} from './command.js';

const MOST_RECORDS = 50;
const STATEMENT = /^\s*(\d+\s+)?((READ|PRINT)\s*\d+\s*,\s*[A-Z(]|GO\s*TO\s*\d+\s*$|IF\s*\(.*\)\s*\d+\s*,)/i;

/** `from` is empty if the cards are the lines below. */
export function cardsOperands(text: string): { from: string; columns?: string } {
  const [, from, columns] = /^("[^"]*"|'[^']*'|(?!["']).*?)\s*(?<!\S)columns?(?:\s+(.*))?$/i.exec(text) ?? [];
  const isFile = from === undefined || (from === '' && /^$|\.[a-z]+$/i.test(columns ?? ''));
  return isFile ? { from: text } : { from, columns: columns ?? '' };
}

function prepareCards({ text, body, span }: Request): Action {
  const typed = body.map((line) => line.text);
  checkDeckSize(typed);
  return async ({ computer: { devices }, output, files, ahead }) => {
    const deck = async (from: string): Promise<readonly string[]> => {
      if (from.toLowerCase() === 'punch') {
        return devices.punched.length > 0 ? devices.punched : refuse('no cards have been punched');
      }
      return from === '' ? typed : splitLines(await readText(files, pathOf(from)));
    };
    const { from, columns } = cardsOperands(text);
    const [cards, chosen] = await deck(from).then(
      (found) => [found, columns] as const,
      async (thrown: unknown) => {
        // The word may also be part of a file's name.
        const whole = columns === undefined ? undefined : await deck(text).catch(() => undefined);
        if (!whole) throw thrown;
        return [whole, undefined] as const;
      },
    );
    checkDeckSize(cards);
    devices.feed(cards, chosen);
    const statement = body.find((line) => STATEMENT.test(line.text.slice(0, 200)));
    if (statement) {
      output.tell(
        warning('this line is below %cards, so it was taken as a data card', {
          span: spanOfLine(span.source, statement),
          help: 'put the program above %cards, or close the cards with %end',
        }),
      );
    }
    if (!ahead) {
      output.show(
        display('cards', [paragraph(`${count(cards.length, 'card')} in the hopper.`, FAINT)], { cards: cards.length }),
      );
    }
  };
}

function recordCells(record: TapeRecord): string[] {
  if (record === null) return ['file mark', ''];
  if (typeof record === 'string') return ['decimal', record];
  return [
    `binary, ${count(record.length, 'word')}`,
    brief(
      record
        .slice(0, 7)
        .map((word) => octal(word))
        .join(' '),
      80,
    ),
  ];
}

function tapeState({ tapes, standIns }: Devices, unit: number): string {
  const tape = tapes.get(unit);
  if (standIns.has(unit)) return unit === READER_TAPE ? 'stands for the card reader' : 'stands for the printer';
  if (!tape?.records.length) return 'blank';
  const place =
    tape.position === 0
      ? 'rewound'
      : tape.position === tape.records.length
        ? 'at its end'
        : `after record ${tape.position}`;
  return `${count(tape.records.length, 'record')} in ${count(tape.words, 'word')}, ${place}`;
}

function showTapes({ computer: { devices }, output }: Context): void {
  const rows = Array.from({ length: TAPE_UNITS }, (_, at) => [String(at + 1), tapeState(devices, at + 1)]);
  output.show(display('tape', [table([{ title: 'tape', holds: 'numbers' }, { title: 'state' }], rows)]));
}

function showTape({ computer: { devices }, output }: Context, unit: number): void {
  const records = devices.standIns.has(unit) ? [] : (devices.tapes.get(unit)?.records ?? []);
  const rows = records.slice(0, MOST_RECORDS).map((record, at) => [String(at + 1), ...recordCells(record)]);
  const views = [paragraph(`Tape ${unit}: ${tapeState(devices, unit)}.`)];
  if (rows.length > 0) {
    views.push(
      table([{ title: 'record', holds: 'numbers' }, { title: 'kind', faint: true }, { title: 'holds' }], rows),
    );
  }
  if (records.length > rows.length) {
    views.push(paragraph(`These are the first ${MOST_RECORDS}. %tape ${unit} save FILE writes them all.`, FAINT));
  }
  output.show(display('tape', views));
}

function mount({ computer: { devices } }: Context, unit: number, records: readonly TapeRecord[]): void {
  // A trial reel first, so that a file too long for one leaves the old tape as it was.
  const trial = new Tape(unit, () => undefined);
  for (const record of records) trial.write(record);
  devices.tapes.delete(unit);
  devices.standIns.delete(unit);
  const tape = devices.tape(unit);
  for (const record of records) tape.write(record);
  tape.rewind();
}

const TAPE_LINE = /^(\d{1,9})(?:\s+(?:(load|save)\s+(\S.*)|(rewind|clear)))?$/i;

function prepareTape(request: Request): Action {
  if (request.text === '') return showTapes;
  const [, digits, transfer, file = '', motion] = (TAPE_LINE.exec(request.text) ?? misused(request)) as (
    string | undefined
  )[];
  const [unit, path] = [Number(digits), pathOf(file)];
  checkTapeUnit(unit);
  switch ((transfer ?? motion)?.toLowerCase()) {
    case 'load':
      return async (context) => mount(context, unit, parseTapeFile(await readText(context.files, path), path));
    case 'save':
      return async ({ computer: { devices }, files, output }) => {
        const { records = [] } = devices.tapes.get(unit) ?? {};
        if (records.length === 0) refuse(`tape ${unit} has nothing on it, so ${path} was left alone`);
        await writeText(files, path, tapeFile(records));
        output.tell(note(`wrote ${count(records.length, 'record')} to ${path}`));
      };
    case 'rewind':
      return ({ computer: { devices } }) =>
        (unit === READER_TAPE && devices.standIns.has(unit) ? devices.hopper : devices.tapes.get(unit))?.rewind();
    case 'clear':
      return (context) => mount(context, unit, []);
    default:
      return (context) => showTape(context, unit);
  }
}

export const CARDS: Command = {
  name: 'cards',
  operands: '[FILE | punch] [columns A, B, ...]',
  meaning:
    'Replaces the hopper before the cell runs: with the lines below, up to the next % line, or a file, or the cards last punched. columns picks those of a spreadsheet, by heading or by number.',
  words: ['punch', 'columns'],
  prepare: prepareCards,
};

export const TAPE: Command = {
  name: 'tape',
  operands: '[N [load FILE | save FILE | rewind | clear]]',
  meaning: 'Shows the tapes, or one of them, or moves one to or from a file.',
  words: ['load', 'save', 'rewind', 'clear'],
  role: ({ text }) => (/^\d+\s+load\s/i.test(text) ? 'setting' : undefined),
  prepare: prepareTape,
};

export const READER = settingCommand(
  'reader',
  'asks',
  { ask: true, off: false },
  'Whether an empty hopper prompts for a card, or ends the run.',
);
