/** `fortran704 site`: JupyterLite with our kernel and some notebooks, as files for any static host. */
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pluralize, messageOf } from '../../src/text/words.js';
import { PACKAGE_NAME, UsageError, packagePath } from '../node/package.js';
import { liteFiles } from './lite-app.js';
import { firstNotebook, gathered, listings, treeAt, type Tree } from './site-contents.js';

const DEBUGGER = '@jupyterlab/debugger-extension';
const EXTENSIONS = [PACKAGE_NAME, `${PACKAGE_NAME}-lite`, DEBUGGER];

/** It marks a folder as a site of ours, and lists the files that we put in it. */
const RECORD = `${PACKAGE_NAME}-site.json`;

const asJson = (value: unknown): Uint8Array => Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`);
const fromJson = <T>(bytes: Uint8Array | undefined): T => JSON.parse(new TextDecoder().decode(bytes)) as T;

/** Adds the rest of a site to JupyterLite's own files. */
async function furnish(site: Tree, contents: Tree): Promise<void> {
  for (const [path, bytes] of await treeAt(packagePath('dist/browser'))) site.set(`extensions/${path}`, bytes);
  for (const [path, bytes] of contents) site.set(`files/${path}`, bytes);
  for (const [path, listing] of listings(contents)) site.set(path, asJson(listing));

  type Manifest = { version: string; jupyterlab: { _build: object } };
  const manifestOf = (name: string): Manifest => fromJson(site.get(`extensions/${name}/package.json`));
  const config = fromJson<Record<string, object>>(site.get('jupyter-lite.json'));
  Object.assign(config['jupyter-config-data'], {
    appName: 'FORTRAN on the IBM 704',
    defaultKernelName: PACKAGE_NAME,
    contentsAllJsonFile: 'all.json',
    federated_extensions: EXTENSIONS.map((name) => ({ name, ...manifestOf(name).jupyterlab._build })),
    firstNotebook: firstNotebook(contents),
    settingsOverrides: { '@jupyterlab/apputils-extension:themes': { 'adaptive-theme': true } },
  });
  site.set('jupyter-lite.json', asJson(config));
  const schema = fromJson(site.get(`extensions/${DEBUGGER}/schema.json`));
  const { version } = manifestOf(DEBUGGER);
  site.set(
    'build/schemas/all_federated.json',
    asJson([{ id: `${DEBUGGER}:main`, raw: '{}', settings: {}, schema, version }]),
  );
  for (const name of ['all', 'en']) {
    const data = name === 'all' ? { en: { displayName: 'English', nativeName: 'English' } } : {};
    site.set(`api/translations/${name}.json`, asJson({ data, message: '' }));
  }
  // GitHub Pages would leave out the names that start with an underscore.
  site.set('.nojekyll', new Uint8Array());
}

/** What someone has put among an old site's files since it was written. */
async function addedByHand(folder: string): Promise<Tree> {
  if (!existsSync(join(folder, RECORD)) || !existsSync(join(folder, 'files'))) return new Map();
  const { files } = fromJson<{ files: string[] }>(await readFile(join(folder, RECORD)));
  return new Map([...(await treeAt(join(folder, 'files')))].filter(([path]) => !files.includes(path)));
}

/** The site is written aside and then moved into place. All else in the folder, such as `.git`, stays. */
async function publish(folder: string, site: Tree): Promise<void> {
  const tops = [...new Set([RECORD, ...[...site.keys()].map((path) => path.split('/')[0])])];
  const clash = tops.find((top) => top !== '.nojekyll' && existsSync(join(folder, top)));
  if (clash && clash !== RECORD) {
    throw new UsageError(
      `${folder} is not a site that ${PACKAGE_NAME} wrote, and its ${clash} would be lost; name a new folder`,
    );
  }
  const isNew = (await mkdir(folder, { recursive: true })) !== undefined;
  const draft = await mkdtemp(join(folder, `.${PACKAGE_NAME}-`));
  try {
    for (const [path, bytes] of site) {
      await mkdir(dirname(join(draft, path)), { recursive: true });
      await writeFile(join(draft, path), bytes);
    }
    for (const top of tops) {
      await rm(join(folder, top), { recursive: true, force: true });
      await rename(join(draft, top), join(folder, top));
    }
  } finally {
    await rm(draft, { recursive: true, force: true });
    if (isNew && !existsSync(join(folder, RECORD))) await rmdir(folder);
  }
}

export async function writeSite(
  directory: string,
  paths: readonly string[],
  { wheel }: { wheel?: string },
): Promise<void> {
  const folder = resolve(directory);
  if (/\.ipynb$/i.test(folder)) {
    throw new UsageError(`name the site's folder first, as in ${PACKAGE_NAME} site public ${directory}`);
  }
  const chosen = await gathered(paths.length > 0 ? paths : [packagePath('notebooks')], folder);
  const contents = new Map([...chosen, ...[...(await addedByHand(folder))].filter(([path]) => !chosen.has(path))]);
  const site = await liteFiles(wheel);
  await furnish(site, contents);
  site.set(RECORD, asJson({ files: [...chosen.keys()] }));
  // Control-C must not leave half a site, and writing one takes about a second.
  process.on('SIGINT', () => undefined);
  await publish(folder, site).catch((thrown: unknown) => {
    throw thrown instanceof UsageError ? thrown : new Error(`cannot write the site in ${folder}: ${messageOf(thrown)}`);
  });
  console.log(`Wrote a site with ${pluralize(contents.size, 'file')} in ${folder}. Put that folder on any web server.`);
}
