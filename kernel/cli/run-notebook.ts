/**
 * Implements `fortran704 run FILE.ipynb`. The command starts a real kernel in the notebook's folder, runs the code
 * cells in order, and prints their outputs. It can also save the executed notebook.
 */
import type { ICodeCell, IOutput } from '@jupyterlab/nbformat';
import type { KernelMessage } from '@jupyterlab/services';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Display } from '../../src/index.js';
import { printError, UsageError } from '../node/errors.js';
import { expandHome } from '../node/files.js';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../node/package.js';
import { kernelInfo } from '../protocol/requests.js';
import { KernelProcess } from './client.js';
import { buildKernelSpec } from './install.js';
import { hasTag, joinLines, readNotebook, writeNotebook } from './notebook-file.js';
import { injectParameters, type Parameter } from './parameters.js';

export interface NotebookOptions {
  /** Where to save the executed notebook. */
  readonly output?: string;
  readonly parameters?: readonly Parameter[];
  /** Also prints the source of each cell, including Markdown cells. */
  readonly narrate?: boolean;
}

/**
 * Prints an output in the terminal. Lines from the 704's printer go to stdout, and other displays to stderr. A display
 * of the 704's console is cut down to its first line.
 */
function printOutput(output: IOutput): void {
  if (output.output_type === 'error') printError(stripVTControlCharacters((output.traceback as string[]).join('\n')));
  else if (output.output_type === 'stream') process[output.name as 'stdout' | 'stderr'].write(output.text as string);
  else {
    const { data, metadata } = output as unknown as Display;
    const { kind } = metadata.fortran704;
    if (kind === 'printer') process.stdout.write(`${data['text/plain']}\n`);
    else printError(kind === 'console' ? data['text/plain'].split('\n')[0] : data['text/plain']);
  }
}

/** Runs a cell and fills in its outputs. Returns whether the cell ran without an error. */
async function runCell(kernel: KernelProcess, cell: ICodeCell): Promise<boolean> {
  const future = kernel.client.requestExecute({
    code: joinLines(cell.source),
    allow_stdin: false,
    stop_on_error: false,
  });
  future.onIOPub = ({ header: { msg_type: type }, content }: KernelMessage.IIOPubMessage) => {
    // Skip transient displays. The only one is the progress display of a program that is still running.
    if (!['stream', 'display_data', 'execute_result', 'error'].includes(type) || 'transient' in content) return;
    const output = { output_type: type, ...content } as IOutput;
    const last = cell.outputs.at(-1);
    printOutput(output);
    // Join consecutive writes to one stream into one output, as Jupyter does.
    if (type === 'stream' && last && last.name === output.name) {
      last.text = `${last.text as string}${output.text as string}`;
    } else cell.outputs.push(output);
  };
  const { content } = await kernel.whileAlive(future.done);
  cell.execution_count = content.execution_count;
  return content.status === 'ok';
}

/**
 * Finds the first cell whose program was left unfinished because it "ran out of paper", that is, reached the limit on
 * printed lines. A later `%continue` finishes such a program, unless another program has halted in between.
 */
function findTruncatedCell(cells: readonly ICodeCell[]): ICodeCell | undefined {
  let truncated: ICodeCell | undefined;
  for (const cell of cells) {
    const haltReasons = cell.outputs.map(
      ({ metadata }) => (metadata as Display['metadata'] | undefined)?.fortran704.reason,
    );
    const resumeCommand = /^\s*%%?(continue|step|trace)\b/im.exec(joinLines(cell.source))?.[1].toLowerCase();
    const anotherProgramHalted = !resumeCommand && haltReasons.some((reason) => reason && reason !== 'end');
    if (resumeCommand === 'continue') truncated = undefined;
    else if (truncated && anotherProgramHalted) break;
    // Look for the warning, because after `%console off` there is no display to give the reason for a halt.
    const isOutOfPaper = cell.outputs.some(
      ({ name, text }) => name === 'stderr' && /^warning: out of paper/m.test(text as string),
    );
    if (isOutOfPaper && !hasTag(cell, 'raises-exception')) truncated ??= cell;
  }
  return truncated;
}

/** Runs a notebook. Returns the exit status: 0, 1 if a cell failed or was cut short, or 130 after control-C. */
export async function runNotebook(
  path: string,
  { output, parameters = [], narrate }: NotebookOptions,
): Promise<number> {
  const notebook = await readNotebook(path);
  if (output !== undefined && !existsSync(dirname(expandHome(output)))) {
    throw new UsageError(`cannot write ${output}: there is no folder ${dirname(output)}`);
  }
  if (parameters.length > 0) injectParameters(notebook, parameters);
  const codeCells = notebook.cells.filter(
    (cell): cell is ICodeCell => cell.cell_type === 'code' && !hasTag(cell, 'skip-execution'),
  );
  for (const cell of codeCells) {
    cell.outputs = [];
    cell.execution_count = null;
  }

  let status = 0;
  let kernel: KernelProcess | undefined;
  process.once('SIGINT', () => {
    status = 130;
    kernel?.child.kill('SIGINT');
  });
  try {
    kernel = await KernelProcess.launch({ cwd: dirname(expandHome(path)) });
    for (const cell of notebook.cells) {
      const source = joinLines(cell.source);
      if (narrate) console.log(`\n${source.replace(/^/gm, cell.cell_type === 'code' ? '  | ' : '')}\n`);
      if (status !== 0 || !codeCells.includes(cell as ICodeCell) || source.trim() === '') continue;
      const succeeded = await runCell(kernel, cell as ICodeCell);
      // `||=` keeps the status of a control-C that came while the cell ran.
      if (!succeeded && !hasTag(cell, 'raises-exception')) status ||= 1;
    }
  } catch (thrown) {
    // Control-C in a terminal also reaches the kernel, and kills it if it is still starting.
    if (status === 130) return status;
    throw thrown;
  } finally {
    await kernel?.shutDown();
  }

  const truncated = status === 0 && findTruncatedCell(codeCells);
  if (truncated) {
    printError(
      `error: the program of cell ${truncated.execution_count} ran out of paper, and no %continue finished it`,
    );
  }
  if (output !== undefined) {
    const { display_name, language } = buildKernelSpec();
    const language_info = { ...kernelInfo({ name: PACKAGE_NAME, version: PACKAGE_VERSION }).language_info };
    const metadata = {
      ...notebook.metadata,
      kernelspec: { name: PACKAGE_NAME, display_name, language },
      language_info,
    };
    await writeNotebook(output, { ...notebook, metadata });
  }
  return truncated ? 1 : status;
}
