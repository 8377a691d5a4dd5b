// An ESLint rule that keeps the project in layers. It takes a list of parts (folders or files), highest first. A file
// may import only from its own part or a later one, and imports must not form a cycle. Imports of types count too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const toProjectPath = (path) => relative(ROOT, path).replaceAll('\\', '/');

/** Lists the relative imports in a file's text. Each has the imported file's path, and its position in the text. */
function findImports(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({
      pos,
      target: toProjectPath(join(ROOT, dirname(file), fileName.replace(/js$/, 'ts'))),
    }));
}

const importCache = new Map();

function importedFiles(file) {
  const text = existsSync(join(ROOT, file)) ? readFileSync(join(ROOT, file), 'utf8') : '';
  if (importCache.get(file)?.text !== text) {
    importCache.set(file, { text, targets: findImports(file, text).map(({ target }) => target) });
  }
  return importCache.get(file).targets;
}

/** Returns a chain of imports from `from` to `goal`, if there is one. `seen` holds the files already searched. */
function findImportChain(goal, from, seen) {
  if (from === goal) return [goal];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importedFiles(from)) {
    const chain = findImportChain(goal, next, seen);
    if (chain) return [from, ...chain];
  }
  return undefined;
}

export const importOrder = {
  meta: { schema: [{ type: 'array', items: { type: 'string' } }] },
  create: ({ filename, sourceCode, options: [order], report }) => ({
    Program() {
      const file = toProjectPath(filename);
      // A file belongs to the longest part that matches its path.
      const partOf = (path) => order.filter((part) => path.startsWith(part)).sort((a, b) => b.length - a.length)[0];
      const reportAt = (pos, message) => report({ loc: sourceCode.getLocFromIndex(pos), message });
      if (!partOf(file)) return reportAt(0, `${file} has no place in the order of imports.`);
      const seen = new Set();
      for (const { pos, target } of findImports(file, sourceCode.text)) {
        const cycle = findImportChain(file, target, seen);
        if (order.indexOf(partOf(target)) < order.indexOf(partOf(file))) {
          reportAt(pos, `${partOf(file)} stands below ${partOf(target)} in the order of imports, so cannot import it.`);
        } else if (cycle) reportAt(pos, `A cycle of imports: ${[file, ...cycle].join(' > ')}.`);
      }
    },
  }),
};
