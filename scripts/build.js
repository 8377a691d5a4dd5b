// Builds the package. It installs the dependencies if they are missing or stale, runs tsc, and makes the bundles. This
// is plain JavaScript, because it must run in a fresh clone.
import { spawnSync } from 'node:child_process';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const compiler = 'node_modules/typescript/bin/tsc';
const modifiedTime = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Runs a script with all its output on stderr, and ends the build if the script fails. */
function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its own lockfile in node_modules when it installs. A package-lock.json that is clearly newer than that
// means that the dependencies have changed since.
const LOCKFILE_SLACK_MS = 2000;
const isInstalling = process.env.npm_lifecycle_event === 'prepare';
const isStale =
  !isInstalling &&
  modifiedTime('package-lock.json') > modifiedTime('node_modules/.package-lock.json') + LOCKFILE_SLACK_MS;
if (!modifiedTime(compiler) || isStale) {
  // A global install from git passes its own npm flags down, and they would leave out TypeScript. So override them.
  runNode(
    process.env.npm_execpath,
    'ci',
    '--ignore-scripts',
    '--include=dev',
    '--global=false',
    '--dry-run=false',
    '--prefix=.',
  );
}
runNode(compiler);
await (await import('./prebuild.js')).prebuild();
await (await import('./bundle-node.js')).bundleForNode();
await (await import('./bundle.js')).bundle();
chmodSync('dist/kernel/main.js', 0o755);
// Link the package into its own node_modules, so that the TypeScript tutorial and the docs' examples can import it.
if (!lstatSync('node_modules/fortran704', { throwIfNoEntry: false })) {
  symlinkSync('..', 'node_modules/fortran704', 'junction');
}
