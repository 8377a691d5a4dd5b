/** `run -p NAME VALUE`: a cell of formulas, placed and tagged as papermill's is. */
import type { ICodeCell, INotebookContent } from '@jupyterlab/nbformat';
import { v4 as uuid } from 'uuid';
import { variableMode } from '../../src/compiler/intrinsics.js';
import { floatingWord, parseDecimal } from '../../src/machine/decimal.js';
import { LARGEST_FIXED } from '../../src/machine/word.js';
import { toCapitals } from '../../src/text/reading.js';
import { UsageError, printError } from '../node/package.js';
import { hasTag, joined } from './notebook-file.js';

export type Parameter = readonly [name: string, value: string];

const INJECTED = 'injected-parameters';

function formulaFor([typed, value]: Parameter): string {
  const name = toCapitals(typed);
  const wrong = (reason: string): never => {
    throw new UsageError(`-p ${typed} ${value}: ${reason}`);
  };
  if (!/^[A-Z][A-Z\d]{0,5}(\(\d+(,\d+){0,2}\))?$/.test(name)) {
    wrong('a name is a letter and up to five more letters or digits');
  }
  const decimal = parseDecimal(value) ?? wrong('the value must be a number');
  if (variableMode(name) === 'fixed') {
    const isWhole = Number.isInteger(Number(value)) && Math.abs(Number(value)) <= LARGEST_FIXED;
    return isWhole
      ? `${name} = ${Number(value)}`
      : wrong(`${name} is fixed point, and holds whole numbers up to ${LARGEST_FIXED}`);
  }
  if (floatingWord(decimal) === undefined) wrong("that is outside the 704's range of 1E-38 to 1E38");
  // Without its point, a constant would be fixed.
  return `${name} = ${toCapitals(value).replace(/^([-+]?\d+)(?=E|$)/, '$1.')}`;
}

export function injectParameters({ cells, nbformat_minor }: INotebookContent, parameters: readonly Parameter[]): void {
  const injected: ICodeCell = {
    cell_type: 'code',
    ...(nbformat_minor >= 5 && { id: uuid().slice(0, 8) }),
    metadata: { tags: [INJECTED] },
    source: parameters.map(formulaFor).join('\n'),
    outputs: [],
    execution_count: null,
  };
  const code = cells
    .flatMap((cell) => (cell.cell_type === 'code' && !hasTag(cell, INJECTED) ? joined(cell.source) : []))
    .join('\n');
  for (const [name] of parameters) {
    if (!new RegExp(`\\b${name.split('(')[0]}\\b`, 'i').test(code)) {
      printError(`warning: no cell mentions ${toCapitals(name)}`);
    }
  }
  const [old, defaults] = [INJECTED, 'parameters'].map((tag) => cells.findIndex((cell) => hasTag(cell, tag)));
  if (old < 0 && defaults < 0) {
    printError('warning: no cell is tagged parameters, so they are set first, and any cell may set them again');
  }
  if (old >= 0) cells[old] = injected;
  else cells.splice(defaults + 1, 0, injected);
}
