/** `%tape` shows tapes, prints them, and loads them from files and saves them. */
import { FAINT, display, paragraph } from '../display/display.js';
import { table } from '../display/table.js';
import type { Devices } from '../io/devices/devices.js';
import { blankTape, checkTapeUnit } from '../io/devices/tape.js';
import { recordText, recordWords, type TapeRecord } from '../io/media/record.js';
import { encodeTapeFile, encodeTapeImage, parseTapeFile, parseTapeImage } from '../io/media/tape-file.js';
import { P7B, SIMH } from '../io/media/tape-image.js';
import { LIMITS } from '../limits.js';
import { octal } from '../machine/word.js';
import { fail, note, warning } from '../text/diagnostic.js';
import { pluralize, truncate } from '../text/words.js';
import { countOf, itemsOf } from '../util/paged-list.js';
import { failMisused, type Action, type Command, type CommandContext, type CommandLine } from './command.js';
import { decodeTextFile, parsePath, readBytes, writeBytes, writeText } from './files.js';

const MAX_RECORDS_SHOWN = 50;
const USUAL_DRIVES = 10;

function recordColumns(record: TapeRecord): string[] {
  if (record === null) return ['file mark', ''];
  const text = recordText(record);
  if (text !== undefined) return ['decimal', truncate(text.trimEnd(), LIMITS.record)];
  const words = recordWords(record, true);
  return [
    `binary, ${pluralize(words.length, 'word')}`,
    truncate(
      words
        .slice(0, 7)
        .map((word) => octal(word))
        .join(' '),
      80,
    ),
  ];
}

function describeTape({ state: { tapes, tapeAliases } }: Devices, unit: number): string {
  const tape = tapes.get(unit);
  if (tapeAliases.has(unit)) return `stands for the ${tapeAliases.get(unit)}`;
  const length = tape ? countOf(tape.records) : 0;
  if (!tape || length === 0) return 'blank';
  const position =
    tape.position === 0 ? 'rewound' : tape.position === length ? 'at its end' : `after record ${tape.position}`;
  return `${pluralize(length, 'record')} in ${pluralize(tape.words, 'word')}, ${position}`;
}

function showTapes({ computer: { devices }, output }: CommandContext): void {
  const units = new Set([
    ...Array.from({ length: USUAL_DRIVES }, (_, at) => at + 1),
    ...devices.state.usedTapes,
    ...devices.state.tapeAliases.keys(),
  ]);
  const rows = [...units].sort((a, b) => a - b).map((unit) => [String(unit), describeTape(devices, unit)]);
  output.show(display('tape', [table([{ title: 'tape', holds: 'numbers' }, { title: 'state' }], rows)]));
}

function showTape({ computer: { devices }, output }: CommandContext, unit: number): void {
  const { records } = devices.state.tapeAliases.has(unit) ? blankTape() : devices.tape(unit).state;
  const rows = itemsOf(records, 0, MAX_RECORDS_SHOWN).map((record, at) => [String(at + 1), ...recordColumns(record)]);
  const views = [paragraph(`Tape ${unit}: ${describeTape(devices, unit)}.`)];
  if (rows.length > 0) {
    views.push(
      table([{ title: 'record', holds: 'numbers' }, { title: 'kind', faint: true }, { title: 'holds' }], rows),
    );
  }
  if (countOf(records) > rows.length) {
    views.push(paragraph(`These are the first ${MAX_RECORDS_SHOWN}. %tape ${unit} save FILE writes them all.`, FAINT));
  }
  output.show(display('tape', views));
}

function mount(
  { computer: { devices } }: CommandContext,
  unit: number,
  records: readonly TapeRecord[],
  isImage = false,
): void {
  devices.tape(unit).mount(records, isImage);
  devices.state.tapeAliases.delete(unit);
  devices.state.usedTapes.add(unit);
}

function printTape({ computer: { devices }, output }: CommandContext, unit: number): void {
  const lines = devices.state.tapeAliases.has(unit) ? [] : devices.tape(unit).lines();
  if (lines.length === 0) {
    fail(`tape ${unit} has no decimal records to print`, { help: '%tape shows what each holds' });
  }
  // This removes from `lines` all that there is paper for.
  output.takeBacklog(lines);
  if (lines.length > 0) {
    output.reportAlways(
      warning(`out of paper, with ${pluralize(lines.length, 'line')} of tape ${unit} still to print`, {
        help: `%tape ${unit} save FILE writes them all`,
      }),
    );
  } else devices.tape(unit).state.isRead = true;
}

async function loadTape(context: CommandContext, unit: number, path: string): Promise<void> {
  const bytes = await readBytes(context.files, path);
  const image = parseTapeImage(bytes, path);
  mount(context, unit, image ?? parseTapeFile(decodeTextFile(bytes, path), path), image !== undefined);
}

const IMAGE_FORMATS = { p7b: P7B, simh: SIMH, text: undefined };

/**
 * Saves a tape in the format that `as` names. Otherwise a name that ends in .p7b gives P7B, and .tap gives SIMH if the
 * tape came from an image. Anything else is saved as text, since only text keeps every character.
 */
async function saveTape(
  { computer: { devices }, files, output }: CommandContext,
  unit: number,
  operands: string,
): Promise<void> {
  const [, file, askedFormat] = /^(.*?)(?:\s+as\s+(p7b|simh|text))?$/i.exec(operands) as (string | undefined)[];
  const path = parsePath(file ?? '');
  const { state } = devices.tape(unit);
  const records = itemsOf(state.records);
  if (records.length === 0) fail(`tape ${unit} has nothing on it, so ${path} was left alone`);
  const isTap = /\.tap$/i.test(path);
  const formatName =
    askedFormat?.toLowerCase() ?? (/\.p7b$/i.test(path) ? 'p7b' : isTap && state.isImage ? 'simh' : 'text');
  const format = IMAGE_FORMATS[formatName as keyof typeof IMAGE_FORMATS];
  await (format
    ? writeBytes(files, path, encodeTapeImage(records, format))
    : writeText(files, path, encodeTapeFile(records)));
  state.isRead = true;
  const asImage = format ? `, as a ${formatName.toUpperCase()} image` : '';
  const help =
    isTap && !format && !askedFormat
      ? 'it was saved as text; for a simulator, add `as simh` to the command'
      : undefined;
  output.report(note(`wrote ${pluralize(records.length, 'record')} to ${path}${asImage}`, { help }));
}

/** Matches operands such as `3`, `3 load FILE` and `3 rewind`. */
const TAPE_LINE = /^(\d{1,9})(?:\s+(?:(load|save)\s+(\S.*)|(print|rewind|clear)))?$/i;

function prepareTape(commandLine: CommandLine): Action {
  if (commandLine.text === '') return showTapes;
  const [, digits, fileVerb, file = '', plainVerb] = (TAPE_LINE.exec(commandLine.text) ?? failMisused(commandLine)) as (
    string | undefined
  )[];
  const unit = Number(digits);
  checkTapeUnit(unit);
  switch ((fileVerb ?? plainVerb)?.toLowerCase()) {
    case 'load':
      return (context) => loadTape(context, unit, parsePath(file));
    case 'save':
      return (context) => saveTape(context, unit, file);
    case 'print':
      return (context) => printTape(context, unit);
    case 'rewind':
      return ({ computer: { devices } }) => devices.seekableDevice(unit)?.rewind();
    case 'clear':
      return (context) => mount(context, unit, []);
    default:
      return (context) => showTape(context, unit);
  }
}

export const TAPE: Command = {
  name: 'tape',
  operands: '[N [load FILE | save FILE [as p7b | simh | text] | print | rewind | clear]]',
  help: {
    summary: 'Shows a tape, or loads it from a file or saves it.',
    details: [
      "With nothing after it, the command shows the state of every tape. With only a number, it shows that tape's records.",
    ],
    options: [
      ['load FILE', 'Mounts a text file, or a P7B or SIMH tape image.'],
      ['save FILE', 'Writes the tape to a file. To choose the format, add "as p7b", "as simh" or "as text".'],
      ['print', "Prints the tape's decimal records, which are the ones that hold text."],
      ['rewind', 'Goes back to the start of the tape.'],
      ['clear', 'Mounts a blank tape.'],
    ],
    example: ['X = 1.5\nWRITE OUTPUT TAPE 3, 1, X\n%tape 3 print'],
  },
  words: ['load', 'save', 'print', 'rewind', 'clear'],
  role: ({ text }) => (/^\d+\s+load\s/i.test(text) ? 'setting' : undefined),
  prepare: prepareTape,
};
