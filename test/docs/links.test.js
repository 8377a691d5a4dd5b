// Every link from one of our pages or tutorials to another must lead to a file, and to a heading that it has.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { read } from '../support/examples.js';
import { sourceOf } from '../support/notebooks.js';
import { ROOT } from '../support/process.js';

const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending) && !file.includes('.ipynb_checkpoints'))
    .map((file) => join(folder, file));

const DOCS = filesIn('docs', '.md');
const PAGES = ['README.md', 'test/fixtures/README.md', ...DOCS, ...filesIn('notebooks', '.ipynb')];

/** The Markdown of a page or a notebook, without its blocks of code. */
function proseOf(page) {
  const cells = page.endsWith('.ipynb')
    ? JSON.parse(read(page)).cells
    : [{ cell_type: 'markdown', source: read(page) }];
  const markdown = cells.filter(({ cell_type }) => cell_type === 'markdown').map(sourceOf);
  return markdown.join('\n').replace(/^```[^]*?^```/gm, '');
}

/** GitHub makes a heading's anchor by dropping its punctuation, and joining its words with hyphens. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksIn = (page) =>
  [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g),
  ].map(([, path, anchor]) => ({
    file: path === '' ? page : join(dirname(page), path),
    anchor,
  }));

describe('the links', () => {
  for (const page of PAGES.filter((each) => linksIn(each).length > 0)) {
    it(`in ${page} all lead somewhere`, () => {
      for (const { file, anchor } of linksIn(page)) {
        assert.ok(existsSync(join(ROOT, file)), `there is no file ${file}`);
        if (anchor !== undefined) assert.ok(anchorsOf(file).includes(anchor), `${file} has no heading #${anchor}`);
      }
    });
  }

  it('in the README reach every page of the docs', () => {
    const linked = linksIn('README.md').map(({ file }) => file);
    assert.deepEqual(
      DOCS.filter((page) => !linked.includes(page)),
      [],
    );
  });
});

describe('the source files that are named in architecture.md and in comments', () => {
  const sources = ['src', 'kernel', 'bench', 'scripts'].flatMap((top) => [
    ...filesIn(top, '.ts'),
    ...filesIn(top, '.js'),
  ]);
  const commentsOf = (file) =>
    read(file)
      .match(/^\s*(\/\/|\/?\*).*/gm)
      ?.join('\n') ?? '';
  const known = [...sources, ...DOCS].map((file) => `/${file.replaceAll('\\', '/')}`);

  it('all exist', () => {
    const texts = [
      ['docs/architecture.md', read('docs/architecture.md')],
      ...sources.map((file) => [file, commentsOf(file)]),
    ];
    const missing = texts.flatMap(([file, text]) =>
      (text.match(/(?<![\w./-])\w[\w/-]*\.(ts|md)\b/g) ?? [])
        .filter((name) => name !== 'README.md' && !known.some((each) => each.endsWith(`/${name}`)))
        .map((name) => `${file} names ${name}`),
    );
    assert.deepEqual(missing, []);
  });
});
