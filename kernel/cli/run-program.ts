/**
 * Implements `fortran704 run FILE.f`, which runs a FORTRAN source file in this process, with no Jupyter kernel. What
 * the program prints goes to stdout, and everything else to stderr. A file with `%cell` lines runs cell by cell, as a
 * notebook does.
 */
import { readText } from '../../src/commands/files.js';
import { MACHINE } from '../../src/commands/machine.js';
import { formatRunCost } from '../../src/display/console.js';
import type { HaltReason, SessionEvent } from '../../src/index.js';
import { messageOf } from '../../src/text/words.js';
import { UsageError, printError } from '../node/errors.js';
import { diskFiles, readBytes } from '../node/files.js';
import { Session } from '../node/session.js';

/** Reads a text file or a pipe that the command line names. Throws a `UsageError` if it cannot be read. */
export async function readArgumentFile(path: string): Promise<string> {
  return readText({ ...diskFiles, read: (each) => readBytes(each, true) }, path).catch((thrown: unknown) => {
    throw new UsageError(messageOf(thrown));
  });
}

export interface ProgramOptions {
  /** The path of a file of data for READ, with one card (input record) on each line. */
  readonly cards?: string;
  readonly columns?: string;
  /** Keeps column 1 of each printed line. The 704's printer took that character as a line-spacing code. */
  readonly raw?: boolean;
  /** Settings for the `%machine` command, such as `underflow=zero`. */
  readonly machine?: readonly string[];
}

interface ScriptCell {
  readonly code: string;
  /** The cell's marker is `%cell raises-exception`, so an error in the cell does not end the run. */
  readonly mayFail: boolean;
}

/**
 * Splits a file at its `%cell` lines, or returns undefined if it has none. Each cell is padded at the top with blank
 * lines, so that diagnostics give the line numbers of the file.
 */
function splitIntoCells(source: string): ScriptCell[] | undefined {
  const markers = [...source.matchAll(/^%cell(?:[ \t]+(raises-exception))?[ \t]*$/gim)];
  if (markers.length === 0) return undefined;
  let linesBefore = 0;
  // The first cell is whatever stands before the first marker.
  return [undefined, ...markers].map((marker, at) => {
    const text = source.slice(marker ? marker.index + marker[0].length : 0, markers.at(at)?.index);
    const code = '\n'.repeat(linesBefore) + text;
    linesBefore += text.split('\n').length - 1;
    return { code, mayFail: marker?.[1] !== undefined };
  });
}

/** Runs a source file, and returns the exit status: 0, 1 after an error, or 130 after control-C. */
export async function runProgram(path: string, { cards, columns, raw, machine = [] }: ProgramOptions): Promise<number> {
  const source = await readArgumentFile(path);
  const dataCards = cards === undefined ? undefined : await readArgumentFile(cards);
  const cells = splitIntoCells(source);
  const session = new Session({
    paper: Infinity, // No limit on the lines printed.
    printsTapes: !cells,
    // Keep the printed values only if a % command could ask for them. A long run can print more than memory holds.
    keepsHistory: /^\s*%/m.test(source),
  });
  const outcome: { status: number; halt?: HaltReason } = { status: 0 };

  function onEvent(event: SessionEvent): void {
    if (event.kind === 'print') process.stdout.write(`${(raw ? event.records : event.lines).join('\n')}\n`);
    else if (event.kind === 'halt') {
      outcome.halt = event.reason;
      if (event.display) {
        printError(
          `${event.headline}${event.reason === 'pause' && !cells ? ' Continuing.' : ''} ${formatRunCost(event)}`,
        );
      }
    } else if ('text' in event) printError(event.text);
    else if (event.kind !== 'progress') printError(event.display.data['text/plain']);
    if (event.kind === 'error') outcome.status ||= 1;
  }

  for (const setting of machine) {
    const events = await session.execute(`%machine ${setting.replace(/[\s=]+/g, ' ')}`);
    // %machine is silent when it accepts a setting.
    if (events.length > 0) {
      // Turns the command's syntax, `[a] [b]`, into `a, or b`.
      const choices = MACHINE.operands.slice(1, -1).replace('] [', ', or ');
      throw new UsageError(`--machine takes ${choices}, not ${setting}`);
    }
  }
  process.once('SIGINT', () => {
    outcome.status = 130;
    session.interrupt();
  });
  if (cells) {
    for (const [at, { code, mayFail }] of cells.entries()) {
      // The data cards go into the hopper once, with the first cell.
      const cardOptions = at === 0 ? { cards: dataCards, columns } : {};
      await session.execute(code, { name: path, onEvent, ...cardOptions });
      if (mayFail && outcome.status === 1) outcome.status = 0;
      if (outcome.status !== 0) break;
    }
    return outcome.status;
  }
  await session.execute(source, { name: path, cards: dataCards, columns, onEvent });
  if (!outcome.halt && outcome.status === 0) printError(`note: ${path} has no main program, so nothing ran`);
  // PAUSE waits for the operator to press Start. There is no operator here, so continue at once.
  while (outcome.halt === 'pause' && outcome.status === 0) {
    await new Promise(setImmediate); // Let control-C be handled.
    await session.execute('%continue', { onEvent });
  }
  // Print each tape that was written and never read. At a real 704, an output tape was taken to a printer when the job
  // was over, however the job had ended.
  for (const unit of session.tapesToPrint()) {
    printError(`note: tape ${unit} was written and never read, so it is printed now`);
    await session.execute(`%tape ${unit} print`, { onEvent });
  }
  return outcome.status;
}
