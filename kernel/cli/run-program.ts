/** `fortran704 run FILE.f`: printed lines on stdout, and all else on stderr. */
import { readText } from '../../src/commands/command.js';
import { MACHINE } from '../../src/commands/machine.js';
import { clockText } from '../../src/display/console.js';
import type { HaltReason, SessionEvent } from '../../src/index.js';
import { messageOf } from '../../src/text/words.js';
import { diskFiles, readBytes } from '../node/files.js';
import { UsageError, printError } from '../node/package.js';
import { Session } from '../node/session.js';

/** Reads a file that the command line names. */
export async function readNamed(path: string): Promise<string> {
  return readText({ ...diskFiles, read: (each) => readBytes(each, true) }, path).catch((thrown: unknown) => {
    throw new UsageError(messageOf(thrown));
  });
}

export interface ProgramOptions {
  readonly cards?: string;
  readonly columns?: string;
  readonly raw?: boolean;
  /** Each is what would follow `%machine`. */
  readonly machine?: readonly string[];
}

interface Part {
  readonly code: string;
  readonly mayFail: boolean;
}

/** The cells of a file that has `%cell` lines. Blank lines before each keep its line numbers those of the file. */
function cellsOf(source: string): Part[] | undefined {
  const marks = [...source.matchAll(/^%cell(?:[ \t]+(raises-exception))?[ \t]*$/gim)];
  if (marks.length === 0) return undefined;
  let lines = 0;
  return [undefined, ...marks].map((mark, at) => {
    const text = source.slice(mark ? mark.index + mark[0].length : 0, marks.at(at)?.index);
    const code = '\n'.repeat(lines) + text;
    lines += text.split('\n').length - 1;
    return { code, mayFail: mark?.[1] !== undefined };
  });
}

/** Gives the exit status. */
export async function runProgram(path: string, { cards, columns, raw, machine = [] }: ProgramOptions): Promise<number> {
  const source = await readNamed(path);
  const deck = cards === undefined ? undefined : await readNamed(cards);
  const cells = cellsOf(source);
  // Only a command could ask for the printed values again, and a long run prints more than memory holds.
  const session = new Session({
    paper: Infinity,
    printsTapes: !cells,
    remembers: /^\s*%/m.test(source),
  });
  const outcome: { status: number; halt?: HaltReason } = { status: 0 };

  function onEvent(event: SessionEvent): void {
    if (event.kind === 'print') process.stdout.write(`${(raw ? event.records : event.lines).join('\n')}\n`);
    else if (event.kind === 'halt') {
      outcome.halt = event.reason;
      if (event.display) {
        printError(`${event.headline}${event.reason === 'pause' && !cells ? ' Going on.' : ''} ${clockText(event)}`);
      }
    } else if ('text' in event) printError(event.text);
    else if (event.kind !== 'progress') printError(event.display.data['text/plain']);
    if (event.kind === 'error') outcome.status ||= 1;
  }

  for (const setting of machine) {
    const events = await session.execute(`%machine ${setting.replace(/[\s=]+/g, ' ')}`);
    if (events.length > 0) {
      throw new UsageError(`--machine takes ${MACHINE.operands.slice(1, -1).replace('] [', ', or ')}, not ${setting}`);
    }
  }
  process.once('SIGINT', () => {
    outcome.status = 130;
    session.interrupt();
  });
  if (cells) {
    for (const [at, { code, mayFail }] of cells.entries()) {
      await session.execute(code, { name: path, onEvent, ...(at === 0 && { cards: deck, columns }) });
      if (mayFail && outcome.status === 1) outcome.status = 0;
      if (outcome.status !== 0) break;
    }
    return outcome.status;
  }
  await session.execute(source, { name: path, cards: deck, columns, onEvent });
  if (!outcome.halt && outcome.status === 0) printError(`note: ${path} has no main program, so nothing ran`);
  // There is no operator to press Start.
  while (outcome.halt === 'pause' && outcome.status === 0) {
    await new Promise(setImmediate);
    await session.execute('%continue', { onEvent });
  }
  // An output tape was taken to a printer when the job was over, however it had ended.
  for (const unit of session.tapesToPrint()) {
    printError(`note: tape ${unit} was written and never read, so it is printed now`);
    await session.execute(`%tape ${unit} print`, { onEvent });
  }
  return outcome.status;
}
