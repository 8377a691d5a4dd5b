/** `fortran704 run FILE.ipynb`: every code cell through a real kernel, in the notebook's own folder. */
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { ICodeCell, INotebookContent, IOutput, MultilineString } from '@jupyterlab/nbformat';
import type { KernelMessage } from '@jupyterlab/services';
import type { Display } from '../../src/index.js';
import { decodeText } from '../../src/text/reading.js';
import { messageOf } from '../../src/text/words.js';
import { readBytes, writeWhole } from '../node/files.js';
import { NAME, VERSION, WrongCall, say } from '../node/package.js';
import { isObject } from '../protocol/messages.js';
import { kernelInfo } from '../protocol/requests.js';
import { KernelProcess } from './client.js';
import { kernelSpec } from './install.js';

const joined = (text: MultilineString): string => (Array.isArray(text) ? text.join('') : text);
const isText = (value: unknown): boolean => [value].flat().every((line) => typeof line === 'string');

async function readNotebook(path: string): Promise<INotebookContent> {
  try {
    const notebook: unknown = JSON.parse(decodeText(await readBytes(path)));
    if (!isObject(notebook) || notebook.nbformat !== 4 || !Array.isArray(notebook.cells)) {
      throw new Error('it is not a notebook of format 4');
    }
    const broken = notebook.cells.findIndex((cell) => !isObject(cell) || !isText(cell.source));
    if (broken >= 0) throw new Error(`its cell ${broken + 1} has no source`);
    const { kernelspec } = isObject(notebook.metadata) ? notebook.metadata : {};
    if (
      isObject(kernelspec) &&
      kernelspec.name &&
      kernelspec.name !== NAME &&
      !/^fortran/i.test(String(kernelspec.language))
    ) {
      throw new Error(`it is for the ${JSON.stringify(kernelspec.name)} kernel`);
    }
    return notebook as unknown as INotebookContent;
  } catch (thrown) {
    throw new WrongCall(`cannot run ${path}: ${messageOf(thrown)}`);
  }
}

/** Shows a message in the terminal. A console shows as its one line, once its run has ended. */
function echo({ header: { msg_type: type }, content }: KernelMessage.IIOPubMessage): void {
  const stream = content as KernelMessage.IStreamMsg['content'];
  if (type === 'error') {
    say(stripVTControlCharacters((content as KernelMessage.IErrorMsg['content']).traceback.join('\n')));
  } else if (type === 'stream') process[stream.name].write(stream.text);
  else if ('data' in content) {
    const { data, metadata } = content as unknown as Display;
    const { kind, reason } = metadata.fortran704;
    if (kind === 'printer') process.stdout.write(`${data['text/plain']}\n`);
    else if (reason !== 'running') say(kind === 'console' ? data['text/plain'].split('\n')[0] : data['text/plain']);
  }
}

/** Keeps a cell's outputs as a front end would. */
class Outputs {
  readonly all: IOutput[] = [];
  private readonly live = new Map<string | undefined, IOutput>();

  take({ header: { msg_type: type }, content }: KernelMessage.IIOPubMessage): void {
    const { transient, ...fields } = content as Partial<
      KernelMessage.IDisplayDataMsg['content'] & KernelMessage.IStreamMsg['content']
    >;
    const last = this.all.at(-1);
    if (type === 'update_display_data') Object.assign(this.live.get(transient?.display_id) ?? {}, fields);
    else if (type === 'stream' && last && last.name === fields.name) last.text = `${last.text as string}${fields.text}`;
    else if (['stream', 'display_data', 'execute_result', 'error'].includes(type)) {
      const output = { output_type: type, ...fields };
      this.all.push(output);
      this.live.set(transient?.display_id, output);
    }
  }
}

/** True if the notebook should go on. */
async function runCell(kernel: KernelProcess, cell: ICodeCell): Promise<boolean> {
  const outputs = new Outputs();
  const future = kernel.client.requestExecute({ code: joined(cell.source), allow_stdin: false, stop_on_error: false });
  future.onIOPub = (message) => {
    outputs.take(message);
    echo(message);
  };
  const { content } = await kernel.whileAlive(future.done);
  [cell.outputs, cell.execution_count] = [outputs.all, content.execution_count];
  return (
    content.status === 'ok' ||
    (hasTag(cell, 'raises-exception') && !('ename' in content && content.ename === 'Interrupted'))
  );
}

const hasTag = ({ metadata }: ICodeCell, tag: string): boolean =>
  isObject(metadata) && Array.isArray(metadata.tags) && metadata.tags.includes(tag);

/** Gives the exit status. To `narrate` is to show the prose and the cells too. */
export async function runNotebook(
  path: string,
  { output, narrate }: { output?: string; narrate?: boolean },
): Promise<number> {
  const notebook = await readNotebook(path);
  const cells = notebook.cells.filter(
    (cell): cell is ICodeCell =>
      cell.cell_type === 'code' && joined(cell.source).trim() !== '' && !hasTag(cell as ICodeCell, 'skip-execution'),
  );
  for (const cell of cells) [cell.outputs, cell.execution_count] = [[], null];
  const kernel = await KernelProcess.launch({ cwd: dirname(path) });
  process.once('SIGINT', () => kernel.child.kill('SIGINT'));
  let isSound = true;
  try {
    for (const cell of notebook.cells) {
      if (narrate) console.log(`\n${joined(cell.source).replace(/^/gm, cell.cell_type === 'code' ? '  | ' : '')}\n`);
      if (cells.includes(cell as ICodeCell)) isSound &&= await runCell(kernel, cell as ICodeCell);
    }
  } finally {
    await kernel.shutDown();
  }
  if (output !== undefined) {
    const { display_name, language } = kernelSpec();
    notebook.metadata = {
      ...notebook.metadata,
      kernelspec: { name: NAME, display_name, language },
      language_info: { ...kernelInfo({ name: NAME, version: VERSION }).language_info },
    };
    await writeWhole(output, `${JSON.stringify(notebook, undefined, 1)}\n`).catch((thrown: unknown) => {
      throw new WrongCall(`cannot write ${output}: ${messageOf(thrown)}`);
    });
  }
  return isSound ? 0 : 1;
}
