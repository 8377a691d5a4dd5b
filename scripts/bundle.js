// Bundles the code that runs in a browser. Each JupyterLab extension gets a folder in dist/browser, ready to be copied.
// There are three: ours for JupyterLab, ours for JupyterLite, and JupyterLab's debugger for use in JupyterLite.
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { withPrebuilt } from './prebuild.js';

const OUT_FOLDER = 'dist/browser';
const DEBUGGER = '@jupyterlab/debugger-extension';

/** Packages that JupyterLab supplies at run time. They are not bundled, since a page must have one copy of each. */
const SHARED_PACKAGES =
  /^(@jupyterlab\/(?!debugger)|@jupyterlite\/|@jupyter\/|@lumino\/|@codemirror\/(state|view|language)$|react$)/;

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { version } = readJson('package.json');
const COMMON_OPTIONS = {
  bundle: true,
  minify: true,
  target: 'es2022',
  metafile: true,
  legalComments: 'none',
  logLevel: 'warning',
};

/** An esbuild plugin that leaves those packages out. Its filter is only a quick test of the first character. */
const externalShared = {
  name: 'external shared packages',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[@r]/ }, ({ path }) => (SHARED_PACKAGES.test(path) ? { external: true } : undefined)),
};

/**
 * Implements the small part of webpack's module federation that JupyterLab uses to load an extension. JupyterLab passes
 * the shared packages to `init`, and calls `get` for the extension.
 *
 * This function runs in the page. Its source text is copied into the bundle, so it can use nothing else in this file.
 */
function registerExtension({ name, dependencies, css }, runBundle) {
  const url = globalThis.document.currentScript.src;
  let sharedScope;
  (globalThis._JUPYTERLAB ??= {})[name] = {
    init: (scope) => void (sharedScope = scope),
    async get() {
      const load = async (dependency) => {
        const copies = Object.values(sharedScope[dependency]);
        // Another extension may have brought its own copy. Prefer one that is already loaded, and then the one from the
        // application itself, whose name contains CORE_OUTPUT or application-top.
        const copy =
          copies.find(({ loaded }) => loaded) ??
          copies.find(({ from }) => /CORE_OUTPUT|application-top/.test(from)) ??
          copies[0];
        return [dependency, (await copy.get())()];
      };
      const packages = new Map(await Promise.all(dependencies.map(load)));
      globalThis.document.head.append(Object.assign(globalThis.document.createElement('style'), { textContent: css }));
      return () => {
        const module = { exports: {} };
        runBundle(module, (dependency) => packages.get(dependency), url);
        return module.exports;
      };
    },
  };
}

/** Returns the licences of all the packages that some bundles took code from. */
function collectLicences(metafiles) {
  const paths = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  // Cuts each path down to its package's folder, such as node_modules/@codemirror/lint.
  const packages = new Set(paths.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const licenceText = (folder) => {
    const { name, version, license, author } = readJson(join(folder, 'package.json'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(join(folder, file), 'utf8') : `Copyright (c) ${author?.name ?? author}\n`;
    return `${name} ${version} (${license})\n\n${text}`;
  };
  return [...packages].sort().map(licenceText).join('\n\n');
}

/**
 * Builds a module that an extension loads by its URL. Returns the file's name, quoted for esbuild's `define`. The name
 * includes a hash of the contents, because servers let browsers cache these files for ever.
 */
async function buildSideModule(name, entry, options) {
  const outdir = join(OUT_FOLDER, name, 'static');
  const { metafile } = await build({
    ...COMMON_OPTIONS,
    entryPoints: [entry],
    format: 'esm',
    outdir,
    entryNames: '[name]-[hash]',
    ...options,
  });
  const [file] = Object.entries(metafile.outputs).find(([, { entryPoint }]) => entryPoint === entry);
  return { file: JSON.stringify(basename(file)), metafile };
}

/** Writes one extension's folder: its script with the CSS inside, its package.json, and the third-party licences. */
async function buildExtension(name, { entry, style, define, sideModules = [], manifestFields = { version } }) {
  const options = { ...COMMON_OPTIONS, write: false, plugins: [externalShared] };
  const script = await build({ ...options, entryPoints: [entry], format: 'cjs', define });
  const css = style && (await build({ ...options, entryPoints: [style], loader: { '.svg': 'dataurl' } }));
  const dependencies = [...new Set(Object.values(script.metafile.outputs)[0].imports.map(({ path }) => path))];
  const registration = JSON.stringify({ name, dependencies, css: css?.outputFiles[0].text ?? '' });
  const code = script.outputFiles[0].text;
  // The script calls `registerExtension`, and passes it the bundle wrapped in a function.
  const text = `(${registerExtension})(${registration}, (module, require, BUNDLE_URL) => {${code}});\n`;
  const load = `static/remoteEntry.${createHash('sha256').update(text).digest('hex').slice(0, 16)}.js`;
  const manifest = {
    name,
    ...manifestFields,
    jupyterlab: { extension: true, _build: { load, extension: './extension' } },
  };
  mkdirSync(join(OUT_FOLDER, name, 'static'), { recursive: true });
  writeFileSync(join(OUT_FOLDER, name, load), text);
  writeFileSync(join(OUT_FOLDER, name, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
  writeFileSync(
    join(OUT_FOLDER, name, 'third-party-licences.txt'),
    collectLicences([script, ...sideModules].map(({ metafile }) => metafile)),
  );
}

export async function bundle() {
  rmSync(OUT_FOLDER, { recursive: true, force: true });

  const highlighter = await buildSideModule('fortran704', 'kernel/extension/highlighter.ts', {
    external: ['vega', 'vega-lite'],
  });
  await buildExtension('fortran704', {
    entry: 'kernel/extension/index.ts',
    style: 'kernel/extension/style.css',
    define: { HIGHLIGHTER_FILE: highlighter.file },
    sideModules: [highlighter],
    manifestFields: { version, description: 'Colours, underlines and live controls for FORTRAN on the IBM 704' },
  });

  // Code splitting puts off loading Vega, which is three quarters of the code, until the first plot.
  const worker = await buildSideModule('fortran704-lite', 'kernel/lite/worker.ts', {
    splitting: true,
    plugins: [withPrebuilt],
    define: { VERSION: JSON.stringify(version) },
  });
  await buildExtension('fortran704-lite', {
    entry: 'kernel/lite/index.ts',
    define: { WORKER_FILE: worker.file, KERNEL_JSON: JSON.stringify(readJson('kernel.json')) },
    sideModules: [worker],
  });
  cpSync('kernel/logo-svg.svg', join(OUT_FOLDER, 'fortran704-lite/static/logo-svg.svg'));

  // JupyterLite does not include JupyterLab's debugger, so bundle that too.
  await buildExtension(DEBUGGER, {
    entry: `node_modules/${DEBUGGER}/lib/index.js`,
    style: 'node_modules/@jupyterlab/debugger/style/base.css',
    manifestFields: { version: readJson(`node_modules/${DEBUGGER}/package.json`).version },
  });
  cpSync(`node_modules/${DEBUGGER}/schema/main.json`, join(OUT_FOLDER, DEBUGGER, 'schema.json'));
}
