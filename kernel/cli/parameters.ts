/**
 * Implements `fortran704 run -p NAME VALUE`. The parameters become a cell of FORTRAN assignments. The cell is placed
 * and tagged as it would be by papermill, the usual tool for running a notebook with parameters.
 */
import type { ICodeCell, INotebookContent } from '@jupyterlab/nbformat';
import { v4 as uuid } from 'uuid';
import { variableMode } from '../../src/compiler/intrinsics.js';
import { decimalToWord, parseDecimal } from '../../src/machine/decimal.js';
import { MAX_FIXED } from '../../src/machine/word.js';
import { toCapitals } from '../../src/text/reading.js';
import { UsageError, printError } from '../node/errors.js';
import { hasTag, joinLines } from './notebook-file.js';

export type Parameter = readonly [name: string, value: string];

const INJECTED_TAG = 'injected-parameters';

/**
 * Returns a statement such as `X = 2.`, or throws a `UsageError`. The first letter of a name decides its mode: I to N
 * are fixed point (integer), and the others are floating point.
 */
function buildAssignment([typedName, value]: Parameter): string {
  const name = toCapitals(typedName);
  const reject = (reason: string): never => {
    throw new UsageError(`-p ${typedName} ${value}: ${reason}`);
  };
  // A name, with up to three constant subscripts, such as A(1,2).
  if (!/^[A-Z][A-Z\d]{0,5}(\(\d+(,\d+){0,2}\))?$/.test(name)) {
    reject('a name is a letter and up to five more letters or digits');
  }
  const decimal = parseDecimal(value) ?? reject('the value must be a number');
  if (variableMode(name) === 'fixed') {
    const isWhole = Number.isInteger(Number(value)) && Math.abs(Number(value)) <= MAX_FIXED;
    return isWhole
      ? `${name} = ${Number(value)}`
      : reject(`${name} is fixed point, and holds whole numbers up to ${MAX_FIXED}`);
  }
  if (decimalToWord(decimal) === undefined) reject("that is outside the 704's range of 1E-38 to 1E38");
  // Add a decimal point if there is none, or FORTRAN would read the constant as fixed point.
  return `${name} = ${toCapitals(value).replace(/^([-+]?\d+)(?=E|$)/, '$1.')}`;
}

/**
 * Adds the cell of assignments after the cell tagged `parameters`, or at the top if there is none. If an earlier run
 * left such a cell, the new one replaces it.
 */
export function injectParameters({ cells, nbformat_minor }: INotebookContent, parameters: readonly Parameter[]): void {
  const injected: ICodeCell = {
    cell_type: 'code',
    // A cell has an id only from format 4.5 on.
    ...(nbformat_minor >= 5 && { id: uuid().slice(0, 8) }),
    metadata: { tags: [INJECTED_TAG] },
    source: parameters.map(buildAssignment).join('\n'),
    outputs: [],
    execution_count: null,
  };
  const code = cells
    .flatMap((cell) => (cell.cell_type === 'code' && !hasTag(cell, INJECTED_TAG) ? joinLines(cell.source) : []))
    .join('\n');
  for (const [name] of parameters) {
    if (!new RegExp(`\\b${name.split('(')[0]}\\b`, 'i').test(code)) {
      printError(`warning: no cell mentions ${toCapitals(name)}`);
    }
  }
  const [injectedIndex, defaultsIndex] = [INJECTED_TAG, 'parameters'].map((tag) =>
    cells.findIndex((cell) => hasTag(cell, tag)),
  );
  if (injectedIndex < 0 && defaultsIndex < 0) {
    printError(
      'warning: no cell is tagged "parameters", so the -p values are set first and any cell may overwrite them',
    );
  }
  if (injectedIndex >= 0) cells[injectedIndex] = injected;
  else cells.splice(defaultsIndex + 1, 0, injected); // With no `parameters` cell, this is index 0.
}
