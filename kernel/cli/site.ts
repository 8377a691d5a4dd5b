/**
 * Implements `fortran704 site`, which writes a folder that any static web host can serve. The folder holds JupyterLite
 * (JupyterLab with no server), this kernel as a browser extension, and some notebooks.
 */
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { messageOf, pluralize } from '../../src/text/words.js';
import { UsageError } from '../node/errors.js';
import { PACKAGE_NAME, packagePath } from '../node/package.js';
import { loadLiteFiles } from './lite-download.js';
import { buildListings, collectContents, firstNotebook, readTree, type FileTree } from './site-contents.js';

const DEBUGGER = '@jupyterlab/debugger-extension';
/** The site loads our editor extension, our kernel for JupyterLite, and JupyterLab's own debugger. */
const EXTENSIONS = [PACKAGE_NAME, `${PACKAGE_NAME}-lite`, DEBUGGER];

/** This file marks a folder as a site that we wrote, and lists the notebooks and data files that we put there. */
const MARKER_FILE = `${PACKAGE_NAME}-site.json`;

const encodeJson = (value: unknown): Uint8Array => Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`);
const decodeJson = <T>(bytes: Uint8Array | undefined): T => JSON.parse(new TextDecoder().decode(bytes)) as T;

/** Adds the extensions, the user's `contents` and the configuration to `site`, which holds JupyterLite's own files. */
async function addSiteFiles(site: FileTree, contents: FileTree): Promise<void> {
  for (const [path, bytes] of await readTree(packagePath('dist/browser'))) site.set(`extensions/${path}`, bytes);
  for (const [path, bytes] of contents) site.set(`files/${path}`, bytes);
  for (const [path, listing] of buildListings(contents)) site.set(path, encodeJson(listing));

  type Manifest = { version: string; jupyterlab: { _build: object } };
  const manifestOf = (name: string): Manifest => decodeJson(site.get(`extensions/${name}/package.json`));
  const config = decodeJson<Record<string, object>>(site.get('jupyter-lite.json'));
  Object.assign(config['jupyter-config-data'], {
    appName: 'FORTRAN on the IBM 704',
    defaultKernelName: PACKAGE_NAME,
    contentsAllJsonFile: 'all.json',
    federated_extensions: EXTENSIONS.map((name) => ({ name, ...manifestOf(name).jupyterlab._build })),
    firstNotebook: firstNotebook(contents),
    settingsOverrides: { '@jupyterlab/apputils-extension:themes': { 'adaptive-theme': true } },
  });
  site.set('jupyter-lite.json', encodeJson(config));
  // The next files stand in for a Jupyter server's answers: the debugger's settings, and the list of languages.
  const schema = decodeJson(site.get(`extensions/${DEBUGGER}/schema.json`));
  const { version } = manifestOf(DEBUGGER);
  site.set(
    'build/schemas/all_federated.json',
    encodeJson([{ id: `${DEBUGGER}:main`, raw: '{}', settings: {}, schema, version }]),
  );
  for (const name of ['all', 'en']) {
    const data = name === 'all' ? { en: { displayName: 'English', nativeName: 'English' } } : {};
    site.set(`api/translations/${name}.json`, encodeJson({ data, message: '' }));
  }
  // Without this file, GitHub Pages leaves out names that start with an underscore.
  site.set('.nojekyll', new Uint8Array());
}

/** Reads the files that someone has added to an existing site's `files/` folder, so that a rebuild keeps them. */
async function readUserAddedFiles(folder: string): Promise<FileTree> {
  if (!existsSync(join(folder, MARKER_FILE)) || !existsSync(join(folder, 'files'))) return new Map();
  const { files } = decodeJson<{ files: string[] }>(await readFile(join(folder, MARKER_FILE)));
  return new Map([...(await readTree(join(folder, 'files')))].filter(([path]) => !files.includes(path)));
}

/**
 * Writes the site in a staging folder, and then moves each top-level entry into place. Anything else in the folder,
 * such as `.git`, is kept. Throws rather than overwrite files in a folder that is not one of our sites.
 */
async function writeSiteFolder(folder: string, site: FileTree): Promise<void> {
  const topLevelNames = [...new Set([MARKER_FILE, ...[...site.keys()].map((path) => path.split('/')[0])])];
  const isOurSite = existsSync(join(folder, MARKER_FILE));
  // `.nojekyll` is an empty flag for GitHub Pages, so nothing is lost by writing over one.
  const clash = topLevelNames.find((top) => top !== '.nojekyll' && existsSync(join(folder, top)));
  if (clash && !isOurSite) {
    throw new UsageError(
      `${folder} is not a site that ${PACKAGE_NAME} wrote, and its ${clash} would be lost; name a new folder`,
    );
  }
  // `mkdir` returns a path only if it had to create a folder.
  const isNew = (await mkdir(folder, { recursive: true })) !== undefined;
  const staging = await mkdtemp(join(folder, `.${PACKAGE_NAME}-`));
  try {
    for (const [path, bytes] of site) {
      await mkdir(dirname(join(staging, path)), { recursive: true });
      await writeFile(join(staging, path), bytes);
    }
    for (const top of topLevelNames) {
      await rm(join(folder, top), { recursive: true, force: true });
      await rename(join(staging, top), join(folder, top));
    }
  } finally {
    await rm(staging, { recursive: true, force: true });
    // After a failure, do not leave behind an empty folder of our making.
    if (isNew && !existsSync(join(folder, MARKER_FILE))) await rmdir(folder);
  }
}

/**
 * Builds a site from the notebooks, files and folders in `paths`, or from the tutorials if there are none. JupyterLite's
 * own files are published as a Python wheel. `wheel` names a local copy of that, and otherwise it is downloaded.
 */
export async function writeSite(
  directory: string,
  paths: readonly string[],
  { wheel }: { wheel?: string },
): Promise<void> {
  const folder = resolve(directory);
  if (/\.ipynb$/i.test(folder)) {
    throw new UsageError(
      `name the site's folder first, before the notebooks: ${PACKAGE_NAME} site FOLDER ${directory}`,
    );
  }
  const chosen = await collectContents(paths.length > 0 ? paths : [packagePath('notebooks')], folder);
  const contents = new Map([
    ...chosen,
    ...[...(await readUserAddedFiles(folder))].filter(([path]) => !chosen.has(path)),
  ]);
  const site = await loadLiteFiles(wheel);
  await addSiteFiles(site, contents);
  site.set(MARKER_FILE, encodeJson({ files: [...chosen.keys()] }));
  // Ignore control-C, so that it cannot leave half a site. Writing takes only about a second.
  process.on('SIGINT', () => undefined);
  await writeSiteFolder(folder, site).catch((thrown: unknown) => {
    throw thrown instanceof UsageError ? thrown : new Error(`cannot write the site in ${folder}: ${messageOf(thrown)}`);
  });
  console.log(
    `Wrote a site with ${pluralize(contents.size, 'file')} of notebooks and data in ${folder}. Put that folder on any web server.`,
  );
}
