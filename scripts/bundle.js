// Bundles what runs in a browser into dist/browser: one folder for each JupyterLab extension, ready to be copied.
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { withPrebuilt } from './prebuild.js';

const OUT = 'dist/browser';
const DEBUGGER = '@jupyterlab/debugger-extension';

/** JupyterLab shares these with its extensions, and there must be only one of each. */
const SHARED =
  /^(@jupyterlab\/(?!debugger)|@jupyterlite\/|@jupyter\/|@lumino\/|@codemirror\/(state|view|language)$|react$)/;

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { version } = json('package.json');
const COMMON = {
  bundle: true,
  minify: true,
  target: 'es2022',
  metafile: true,
  legalComments: 'none',
  logLevel: 'warning',
};

const leaveShared = {
  name: 'leave shared',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[@r]/ }, ({ path }) => (SHARED.test(path) ? { external: true } : undefined)),
};

/**
 * Runs in the page. It is the little of module federation that JupyterLab needs: `init` is handed the shared packages,
 * and `get` gives the extension.
 */
function register({ name, needs, css }, run) {
  const url = globalThis.document.currentScript.src;
  let shared;
  (globalThis._JUPYTERLAB ??= {})[name] = {
    init: (scope) => void (shared = scope),
    async get() {
      const load = async (need) => {
        const copies = Object.values(shared[need]);
        // Another extension may have brought a copy of its own.
        const copy =
          copies.find(({ loaded }) => loaded) ??
          copies.find(({ from }) => /CORE_OUTPUT|application-top/.test(from)) ??
          copies[0];
        return [need, (await copy.get())()];
      };
      const packages = new Map(await Promise.all(needs.map(load)));
      globalThis.document.head.append(Object.assign(globalThis.document.createElement('style'), { textContent: css }));
      return () => {
        const module = { exports: {} };
        run(module, (need) => packages.get(need), url);
        return module.exports;
      };
    },
  };
}

/** The licence of each package that a bundle took code from. */
function licences(metafiles) {
  const paths = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(paths.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const entry = (folder) => {
    const { name, version, license, author } = json(join(folder, 'package.json'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(join(folder, file), 'utf8') : `Copyright (c) ${author?.name ?? author}\n`;
    return `${name} ${version} (${license})\n\n${text}`;
  };
  return [...packages].sort().map(entry).join('\n\n');
}

/** A module that the extension loads by its URL. Gives its file's name, which has a hash: servers let it be cached for ever. */
async function sideModule(name, entry, options) {
  const outdir = join(OUT, name, 'static');
  const { metafile } = await build({
    ...COMMON,
    entryPoints: [entry],
    format: 'esm',
    outdir,
    entryNames: '[name]-[hash]',
    ...options,
  });
  const [file] = Object.entries(metafile.outputs).find(([, { entryPoint }]) => entryPoint === entry);
  return { file: JSON.stringify(basename(file)), metafile };
}

async function extension(name, { entry, style, define, sides = [], about = { version } }) {
  const options = { ...COMMON, write: false, plugins: [leaveShared] };
  const script = await build({ ...options, entryPoints: [entry], format: 'cjs', define });
  const css = style && (await build({ ...options, entryPoints: [style], loader: { '.svg': 'dataurl' } }));
  const needs = [...new Set(Object.values(script.metafile.outputs)[0].imports.map(({ path }) => path))];
  const facts = JSON.stringify({ name, needs, css: css?.outputFiles[0].text ?? '' });
  const text = `(${register})(${facts}, (module, require, BUNDLE_URL) => {${script.outputFiles[0].text}});\n`;
  const load = `static/remoteEntry.${createHash('sha256').update(text).digest('hex').slice(0, 16)}.js`;
  const manifest = { name, ...about, jupyterlab: { extension: true, _build: { load, extension: './extension' } } };
  mkdirSync(join(OUT, name, 'static'), { recursive: true });
  writeFileSync(join(OUT, name, load), text);
  writeFileSync(join(OUT, name, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
  writeFileSync(
    join(OUT, name, 'third-party-licences.txt'),
    licences([script, ...sides].map(({ metafile }) => metafile)),
  );
}

export async function bundle() {
  rmSync(OUT, { recursive: true, force: true });

  const colouring = await sideModule('fortran704', 'kernel/extension/colouring.ts', {
    external: ['vega', 'vega-lite'],
  });
  await extension('fortran704', {
    entry: 'kernel/extension/index.ts',
    style: 'kernel/extension/style.css',
    define: { COLOURING_FILE: colouring.file },
    sides: [colouring],
    about: { version, description: 'Colours, underlines and live controls for FORTRAN on the IBM 704' },
  });

  // Splitting leaves Vega, three quarters of the whole, until the first plot.
  const worker = await sideModule('fortran704-lite', 'kernel/lite/worker.ts', {
    splitting: true,
    plugins: [withPrebuilt],
    define: { VERSION: JSON.stringify(version) },
  });
  await extension('fortran704-lite', {
    entry: 'kernel/lite/index.ts',
    define: { WORKER_FILE: worker.file, KERNEL_JSON: JSON.stringify(json('kernel.json')) },
    sides: [worker],
  });
  cpSync('kernel/logo-svg.svg', join(OUT, 'fortran704-lite/static/logo-svg.svg'));

  // JupyterLite comes without JupyterLab's debugger.
  await extension(DEBUGGER, {
    entry: `node_modules/${DEBUGGER}/lib/index.js`,
    style: 'node_modules/@jupyterlab/debugger/style/base.css',
    about: { version: json(`node_modules/${DEBUGGER}/package.json`).version },
  });
  cpSync(`node_modules/${DEBUGGER}/schema/main.json`, join(OUT, DEBUGGER, 'schema.json'));
}
