// Finds the tutorial notebooks, and reads the cells and saved outputs of any notebook.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './process.js';

export const TUTORIALS = join(ROOT, 'notebooks');
export const RELEASED = 'test/fixtures/released';
export const TYPESCRIPT_TUTORIAL = '09-typescript.ipynb';
export const FORTRAN_TUTORIALS = readdirSync(TUTORIALS).filter(
  (name) => name.endsWith('.ipynb') && name !== TYPESCRIPT_TUTORIAL,
);

export const codeCells = (path) =>
  JSON.parse(readFileSync(path, 'utf8')).cells.filter((cell) => cell.cell_type === 'code');

export const sourceOf = ({ source }) => [source].flat().join('');
export const hasTag = ({ metadata }, tag) => metadata.tags?.includes(tag) ?? false;

/** A tutorial's code cells, with each exercise replaced by its worked answer. */
export function solvedCells(name) {
  const answers = codeCells(join(TUTORIALS, 'answers', name)).filter((cell) => hasTag(cell, 'answer'));
  const cells = codeCells(join(TUTORIALS, name));
  assert.equal(answers.length, cells.filter((cell) => hasTag(cell, 'exercise')).length);
  return cells.map((cell) => (hasTag(cell, 'exercise') ? answers.shift() : cell));
}

/**
 * Reads a notebook, and returns each code cell's source and the text of its outputs, keyed by kind. Outputs of one kind
 * are joined, because timing decides where printed text is split into chunks.
 */
export function readOutputs(path) {
  return codeCells(path).map(({ source, outputs }) => {
    const shown = { source: [source].flat().join('') };
    for (const { output_type, name, metadata, data, text, traceback } of outputs) {
      const kind = metadata?.fortran704?.kind ?? name ?? output_type;
      // A long run's live console becomes a blank output when the run ends.
      if (kind === 'blank') continue;
      const piece = [traceback?.join('\n') ?? text ?? data['text/plain'] ?? Object.keys(data).join()].flat().join('');
      // Each chunk of a trace has its own heading and column widths.
      const plain = kind === 'trace' ? piece.replace(/^ran .*\n/, '').replace(/ +/g, ' ') : piece;
      shown[kind] = `${shown[kind] ?? ''}${plain}${output_type === 'stream' ? '' : '\n'}`;
    }
    return shown;
  });
}
