/** `fortran704 run FILE.ipynb`: every code cell through a real kernel, in the notebook's own folder. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { ICodeCell, IOutput } from '@jupyterlab/nbformat';
import type { KernelMessage } from '@jupyterlab/services';
import type { Display } from '../../src/index.js';
import { expandHome } from '../node/files.js';
import { PACKAGE_NAME, VERSION, UsageError, printError } from '../node/package.js';
import { kernelInfo } from '../protocol/requests.js';
import { KernelProcess } from './client.js';
import { kernelSpec } from './install.js';
import { hasTag, joined, readNotebook, writeNotebook } from './notebook-file.js';
import { injectParameters, type Parameter } from './parameters.js';

export interface NotebookOptions {
  readonly output?: string;
  readonly parameters?: readonly Parameter[];
  /** Shows the prose and the cells too. */
  readonly narrate?: boolean;
}

/** Shows an output in the terminal. A console shows as its one line. */
function echo(output: IOutput): void {
  if (output.output_type === 'error') printError(stripVTControlCharacters((output.traceback as string[]).join('\n')));
  else if (output.output_type === 'stream') process[output.name as 'stdout' | 'stderr'].write(output.text as string);
  else {
    const { data, metadata } = output as unknown as Display;
    const { kind } = metadata.fortran704;
    if (kind === 'printer') process.stdout.write(`${data['text/plain']}\n`);
    else printError(kind === 'console' ? data['text/plain'].split('\n')[0] : data['text/plain']);
  }
}

/** Says whether the cell ran without an error. */
async function runCell(kernel: KernelProcess, cell: ICodeCell): Promise<boolean> {
  const future = kernel.client.requestExecute({ code: joined(cell.source), allow_stdin: false, stop_on_error: false });
  future.onIOPub = ({ header: { msg_type: type }, content }: KernelMessage.IIOPubMessage) => {
    // Only the console of a run that is not over is transient.
    if (!['stream', 'display_data', 'execute_result', 'error'].includes(type) || 'transient' in content) return;
    const output = { output_type: type, ...content } as IOutput;
    const last = cell.outputs.at(-1);
    echo(output);
    if (type === 'stream' && last && last.name === output.name) {
      last.text = `${last.text as string}${output.text as string}`;
    } else cell.outputs.push(output);
  };
  const { content } = await kernel.whileAlive(future.done);
  cell.execution_count = content.execution_count;
  return content.status === 'ok';
}

/** The first cell whose program ran out of paper, and was not continued before another took its place. */
function cutShort(cells: readonly ICodeCell[]): ICodeCell | undefined {
  let waiting: ICodeCell | undefined;
  for (const cell of cells) {
    const reasons = cell.outputs.map(
      ({ metadata }) => (metadata as Display['metadata'] | undefined)?.fortran704.reason,
    );
    const resumes = /^\s*%%?(continue|step|trace)\b/im.exec(joined(cell.source))?.[1].toLowerCase();
    if (resumes === 'continue') waiting = undefined;
    else if (waiting && !resumes && reasons.some((reason) => reason && reason !== 'end')) break;
    // The warning comes even after %console off.
    const isOut = cell.outputs.some(
      ({ name, text }) => name === 'stderr' && /^warning: out of paper/m.test(text as string),
    );
    if (isOut && !hasTag(cell, 'raises-exception')) waiting ??= cell;
  }
  return waiting;
}

/** Gives the exit status. */
export async function runNotebook(
  path: string,
  { output, parameters = [], narrate }: NotebookOptions,
): Promise<number> {
  const notebook = await readNotebook(path);
  if (output !== undefined && !existsSync(dirname(expandHome(output)))) {
    throw new UsageError(`cannot write ${output}: there is no folder ${dirname(output)}`);
  }
  if (parameters.length > 0) injectParameters(notebook, parameters);
  const code = notebook.cells.filter(
    (cell): cell is ICodeCell => cell.cell_type === 'code' && !hasTag(cell, 'skip-execution'),
  );
  for (const cell of code) {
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
      const source = joined(cell.source);
      if (narrate) console.log(`\n${source.replace(/^/gm, cell.cell_type === 'code' ? '  | ' : '')}\n`);
      if (status !== 0 || !code.includes(cell as ICodeCell) || source.trim() === '') continue;
      if (!(await runCell(kernel, cell as ICodeCell)) && !hasTag(cell, 'raises-exception')) status ||= 1;
    }
  } catch (thrown) {
    // A terminal's control-C also reaches a kernel that is not ready for it.
    if (status === 130) return status;
    throw thrown;
  } finally {
    await kernel?.shutDown();
  }

  const unfinished = status === 0 && cutShort(code);
  if (unfinished) {
    printError(
      `error: the program of cell ${unfinished.execution_count} ran out of paper, and no %continue finished it`,
    );
  }
  if (output !== undefined) {
    const { display_name, language } = kernelSpec();
    const language_info = { ...kernelInfo({ name: PACKAGE_NAME, version: VERSION }).language_info };
    const metadata = {
      ...notebook.metadata,
      kernelspec: { name: PACKAGE_NAME, display_name, language },
      language_info,
    };
    await writeNotebook(output, { ...notebook, metadata });
  }
  return unfinished ? 1 : status;
}
