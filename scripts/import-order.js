// An ESLint rule: imports point down one list, and never come round in a circle. Imports of types count too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const inProject = (path) => relative(ROOT, path).replaceAll('\\', '/');

/** The project's own files that a text imports, each with the offset of its name. */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ pos, target: inProject(join(ROOT, dirname(file), fileName.replace(/js$/, 'ts'))) }));
}

const known = new Map();

function targetsOf(file) {
  const text = existsSync(join(ROOT, file)) ? readFileSync(join(ROOT, file), 'utf8') : '';
  if (known.get(file)?.text !== text) {
    known.set(file, { text, targets: importsIn(file, text).map(({ target }) => target) });
  }
  return known.get(file).targets;
}

/** The chain of imports from one file to another, if there is one. `seen` holds the dead ends. */
function wayTo(goal, from, seen) {
  if (from === goal) return [goal];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const way = wayTo(goal, next, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

export const importOrder = {
  meta: { schema: [{ type: 'array', items: { type: 'string' } }] },
  create: ({ filename, sourceCode, options: [order], report }) => ({
    Program() {
      const file = inProject(filename);
      const partOf = (path) => order.filter((part) => path.startsWith(part)).sort((a, b) => b.length - a.length)[0];
      const complain = (pos, message) => report({ loc: sourceCode.getLocFromIndex(pos), message });
      if (!partOf(file)) return complain(0, `${file} has no place in the order of imports.`);
      const seen = new Set();
      for (const { pos, target } of importsIn(file, sourceCode.text)) {
        const circle = wayTo(file, target, seen);
        if (order.indexOf(partOf(target)) < order.indexOf(partOf(file))) {
          complain(pos, `${partOf(file)} stands below ${partOf(target)}.`);
        } else if (circle) complain(pos, `A circle of imports: ${[file, ...circle].join(' > ')}.`);
      }
    },
  }),
};
