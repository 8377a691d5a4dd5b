/**
 * Reads and writes `.ipynb` files. Reading loses nothing, not even the spelling of a number. Writing gives the same
 * text as Python's nbformat, so that saving the notebook again in Jupyter changes no line.
 */
import type { ICell, INotebookContent, MultilineString } from '@jupyterlab/nbformat';
import { LosslessNumber, parse } from 'lossless-json';
import { decodeText } from '../../src/text/reading.js';
import { messageOf } from '../../src/text/words.js';
import { UsageError } from '../node/errors.js';
import { readBytes, writeAtomically } from '../node/files.js';
import { PACKAGE_NAME } from '../node/package.js';
import { isObject, type JsonObject } from '../protocol/messages.js';

/** A notebook may store a text as one string or as a list of lines. Returns it as one string. */
export const joinLines = (text: MultilineString): string => (Array.isArray(text) ? text.join('') : text);

export const hasTag = ({ metadata }: ICell, tag: string): boolean =>
  isObject(metadata) && Array.isArray(metadata.tags) && metadata.tags.includes(tag);

const isText = (value: unknown): value is MultilineString => [value].flat().every((line) => typeof line === 'string');

/** Formats a number as Python's `json` does, such as `1e-05` for 0.00001. */
function formatNumber(value: number): string {
  const isTiny = value !== 0 && Math.abs(value) < 1e-4;
  return (isTiny ? value.toExponential() : JSON.stringify(value)).replace(/e-(\d)$/, 'e-0$1');
}

/** Takes a notebook's metadata. If the notebook is for another kernel or language, returns a message that says so. */
function describeWrongLanguage({ kernelspec, language_info }: JsonObject): string | undefined {
  const { name, language } = isObject(kernelspec) ? kernelspec : {};
  // The language is the kernelspec's, or else the one in `language_info`.
  const languageName = [language, isObject(language_info) && language_info.name].find(
    (each) => each && typeof each === 'string',
  );
  if (name === PACKAGE_NAME || /^fortran/i.test(String(languageName))) return undefined;
  if (name) return `it is for the ${JSON.stringify(name)} kernel`;
  return languageName ? `it is in ${JSON.stringify(languageName)}` : undefined;
}

/** Reads a notebook, and throws a `UsageError` if it is malformed or is not in FORTRAN. */
export async function readNotebook(path: string): Promise<INotebookContent> {
  try {
    // Keep the text of any number that would not be written back the same, such as 1.0 or one of 20 digits.
    const parseNumber = (text: string): unknown =>
      formatNumber(Number(text)) === text ? Number(text) : new LosslessNumber(text);
    const notebook = parse(decodeText(await readBytes(path)), undefined, {
      parseNumber,
      onDuplicateKey: ({ newValue }) => newValue,
    });
    if (!isObject(notebook) || notebook.nbformat !== 4 || !Array.isArray(notebook.cells)) {
      throw new Error('it is not a notebook of format 4');
    }
    const brokenIndex = notebook.cells.findIndex((cell) => !isObject(cell) || !isText(cell.source));
    if (brokenIndex >= 0) throw new Error(`its cell ${brokenIndex + 1} has no source`);
    const problem = isObject(notebook.metadata) && describeWrongLanguage(notebook.metadata);
    if (problem) throw new Error(problem);
    return notebook as unknown as INotebookContent;
  } catch (thrown) {
    throw new UsageError(`cannot run ${path}: ${messageOf(thrown)}`);
  }
}

/** Splits a text as Python's `splitlines(keepends=True)` does. */
const splitLinesLikePython = (text: MultilineString): string[] =>
  joinLines(text)
    // eslint-disable-next-line no-control-regex -- Python counts these control characters as line ends
    .split(/(?<=[\n\v\f\x1c-\x1e\x85\u2028\u2029]|\r(?!\n))/)
    .filter((line) => line !== '');

const mapValues = (fields: unknown, transform: (value: unknown, key: string) => unknown): unknown =>
  isObject(fields)
    ? Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, transform(value, key)]))
    : fields;

/** Puts a MIME bundle in nbformat's form: text types become lists of lines, JSON stays, and the rest are strings. */
const splitBundleText = (bundle: unknown): unknown =>
  mapValues(bundle, (value, type) => {
    if (!isText(value) || /[/+]json$/.test(type)) return value;
    return /^(text\/|image\/svg\+xml$|application\/javascript$)/.test(type)
      ? splitLinesLikePython(value)
      : joinLines(value);
  });

/** Splits the text in a cell or an output into lists of lines, as nbformat stores it. */
const splitTextFields = (cellOrOutput: unknown): unknown =>
  mapValues(cellOrOutput, (value, key) => {
    if (key === 'source' || key === 'text') return isText(value) ? splitLinesLikePython(value) : value;
    if (key === 'outputs') return Array.isArray(value) ? value.map(splitTextFields) : value;
    if (key === 'attachments') return mapValues(value, splitBundleText);
    return key === 'data' ? splitBundleText(value) : value;
  });

/** Writes JSON as nbformat does: keys are sorted, and each level is indented by one space. */
function formatJson(value: unknown, indent = ''): string {
  if (typeof value === 'number') return formatNumber(value);
  if (value instanceof LosslessNumber) return value.value;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent} `;
  const items = Array.isArray(value)
    ? value.map((each) => formatJson(each, inner))
    : Object.entries(value)
        .filter(([, each]) => each !== undefined)
        // Python sorts by code point. UTF-8 bytes have that order, and JavaScript's strings do not.
        .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
        .map(([key, each]) => `${JSON.stringify(key)}: ${formatJson(each, inner)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return items.length === 0 ? open + close : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

export async function writeNotebook(path: string, notebook: INotebookContent): Promise<void> {
  await writeAtomically(path, `${formatJson({ ...notebook, cells: notebook.cells.map(splitTextFields) })}\n`).catch(
    (thrown: unknown) => {
      throw new UsageError(`cannot write ${path}: ${messageOf(thrown)}`);
    },
  );
}
