// Installs the dependencies if they are missing or stale, then compiles. Plain JavaScript, since it runs in a bare clone.
import { spawnSync } from 'node:child_process';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const compiler = 'node_modules/typescript/bin/tsc';
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const installing = process.env.npm_lifecycle_event === 'prepare';
const stale = !installing && modified('package-lock.json') > modified('node_modules/.package-lock.json') + 2000;
if (!modified(compiler) || stale) {
  // A global install from git hands its own flags down, and they would leave out the compiler.
  node(
    process.env.npm_execpath,
    'ci',
    '--ignore-scripts',
    '--include=dev',
    '--global=false',
    '--dry-run=false',
    '--prefix=.',
  );
}
node(compiler);
await (await import('./prebuild.js')).prebuild();
await (await import('./bundle-node.js')).bundleForNode();
await (await import('./bundle.js')).bundle();
chmodSync('dist/kernel/main.js', 0o755);
// Lets the TypeScript tutorial, and the examples in the docs, import this package by its name.
if (!lstatSync('node_modules/fortran704', { throwIfNoEntry: false })) {
  symlinkSync('..', 'node_modules/fortran704', 'junction');
}
