/** Reads a notebook with nothing lost, and writes one just as nbformat would, so that the next save changes no line. */
import type { ICell, INotebookContent, MultilineString } from '@jupyterlab/nbformat';
import { LosslessNumber, parse } from 'lossless-json';
import { decodeText } from '../../src/text/reading.js';
import { messageOf } from '../../src/text/words.js';
import { readBytes, writeAtomically } from '../node/files.js';
import { PACKAGE_NAME, UsageError } from '../node/package.js';
import { isObject, type JsonObject } from '../protocol/messages.js';

export const joined = (text: MultilineString): string => (Array.isArray(text) ? text.join('') : text);

export const hasTag = ({ metadata }: ICell, tag: string): boolean =>
  isObject(metadata) && Array.isArray(metadata.tags) && metadata.tags.includes(tag);

const isText = (value: unknown): value is MultilineString => [value].flat().every((line) => typeof line === 'string');

/** As Python writes it. */
function numberText(value: number): string {
  const isTiny = value !== 0 && Math.abs(value) < 1e-4;
  return (isTiny ? value.toExponential() : JSON.stringify(value)).replace(/e-(\d)$/, 'e-0$1');
}

/** What is wrong with running a notebook that says this of itself, if anything. */
function otherLanguage({ kernelspec, language_info }: JsonObject): string | undefined {
  const { name, language } = isObject(kernelspec) ? kernelspec : {};
  const said = [language, isObject(language_info) && language_info.name].find(
    (each) => each && typeof each === 'string',
  );
  if (name === PACKAGE_NAME || /^fortran/i.test(String(said))) return undefined;
  if (name) return `it is for the ${JSON.stringify(name)} kernel`;
  return said ? `it is in ${JSON.stringify(said)}` : undefined;
}

export async function readNotebook(path: string): Promise<INotebookContent> {
  try {
    // A number such as 1.0, or one of 20 digits, keeps its text.
    const exact = (text: string): unknown =>
      numberText(Number(text)) === text ? Number(text) : new LosslessNumber(text);
    const notebook = parse(decodeText(await readBytes(path)), undefined, {
      parseNumber: exact,
      onDuplicateKey: ({ newValue }) => newValue,
    });
    if (!isObject(notebook) || notebook.nbformat !== 4 || !Array.isArray(notebook.cells)) {
      throw new Error('it is not a notebook of format 4');
    }
    const broken = notebook.cells.findIndex((cell) => !isObject(cell) || !isText(cell.source));
    if (broken >= 0) throw new Error(`its cell ${broken + 1} has no source`);
    const trouble = isObject(notebook.metadata) && otherLanguage(notebook.metadata);
    if (trouble) throw new Error(trouble);
    return notebook as unknown as INotebookContent;
  } catch (thrown) {
    throw new UsageError(`cannot run ${path}: ${messageOf(thrown)}`);
  }
}

/** Each with its ending, by all that Python takes to end a line. */
const inLines = (text: MultilineString): string[] =>
  joined(text)
    // eslint-disable-next-line no-control-regex -- Python's choice
    .split(/(?<=[\n\v\f\x1c-\x1e\x85\u2028\u2029]|\r(?!\n))/)
    .filter((line) => line !== '');

const mapped = (fields: unknown, change: (value: unknown, key: string) => unknown): unknown =>
  isObject(fields)
    ? Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, change(value, key)]))
    : fields;

const bundleInLines = (bundle: unknown): unknown =>
  mapped(bundle, (value, type) => {
    if (!isText(value) || /[/+]json$/.test(type)) return value;
    return /^(text\/|image\/svg\+xml$|application\/javascript$)/.test(type) ? inLines(value) : joined(value);
  });

/** A cell or an output. */
const partInLines = (part: unknown): unknown =>
  mapped(part, (value, key) => {
    if (key === 'source' || key === 'text') return isText(value) ? inLines(value) : value;
    if (key === 'outputs') return Array.isArray(value) ? value.map(partInLines) : value;
    if (key === 'attachments') return mapped(value, bundleInLines);
    return key === 'data' ? bundleInLines(value) : value;
  });

/** Keys are sorted, and each level is indented by one blank. */
function laidOut(value: unknown, indent = ''): string {
  if (typeof value === 'number') return numberText(value);
  if (value instanceof LosslessNumber) return value.value;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent} `;
  const items = Array.isArray(value)
    ? value.map((each) => laidOut(each, inner))
    : Object.entries(value)
        .filter(([, each]) => each !== undefined)
        .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
        .map(([key, each]) => `${JSON.stringify(key)}: ${laidOut(each, inner)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return items.length === 0 ? open + close : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

export async function writeNotebook(path: string, notebook: INotebookContent): Promise<void> {
  await writeAtomically(path, `${laidOut({ ...notebook, cells: notebook.cells.map(partInLines) })}\n`).catch(
    (thrown: unknown) => {
      throw new UsageError(`cannot write ${path}: ${messageOf(thrown)}`);
    },
  );
}
