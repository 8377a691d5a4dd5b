/**
 * Implements `fortran704 check`. For each installed kernelspec (the file that tells Jupyter how to start the kernel),
 * the command checks that the programs named there exist and that other users can read them. Then it starts the kernel
 * and runs a cell.
 */
import { existsSync, readFileSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve, sep } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { PACKAGE_NAME } from '../node/package.js';
import { KernelProcess } from './client.js';
import { installedFolders, specFolder, type KernelSpec } from './install.js';
import { dataFolderUnder, findSysPrefix, resolveDataFolder, userDataFolder, type Destination } from './paths.js';

/** Format 1 is built in. The plot is there so that the packages that are loaded only for plots are tested too. */
const TEST_CELL = 'X = SQRTF(6.25)\nPRINT 1, X\n%plot X';

/** The folders that contain a path, starting from the root. */
const ancestorsOf = (path: string): string[] =>
  dirname(path) === path ? [] : [...ancestorsOf(dirname(path)), dirname(path)];

/** A folder and the paths inside it. Empty if the folder does not exist. */
const listTree = (folder: string, recursive = true): string[] =>
  existsSync(folder)
    ? [folder, ...readdirSync(folder, { recursive, encoding: 'utf8' }).map((name) => join(folder, name))]
    : [];

/**
 * Whether other users are unable to read a file, or to enter a folder. A path that its group can read counts as open,
 * since an administrator may have put all the users in that group. Root's own group does not count.
 */
function isClosedToOthers(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return false;
  const othersBit = stats.isDirectory() ? 0o001 : 0o004; // Search a folder, or read a file.
  const groupBit = othersBit << 3;
  return !(stats.mode & othersBit) && !(stats.gid !== 0 && stats.mode & groupBit);
}

/**
 * Returns the first path that the kernel needs and other users cannot read. The check is skipped on Windows, and for an
 * installation in the user's own folders. The second argument is the kernelspec's command line.
 */
function findUnreadablePath(dataFolder: string, [node, main]: readonly string[]): string | undefined {
  if (
    process.platform === 'win32' ||
    dataFolder === userDataFolder() ||
    `${dataFolder}${sep}`.startsWith(`${homedir()}${sep}`)
  ) {
    return undefined;
  }
  // The data folder is PREFIX/share/jupyter, and the main script is ROOT/dist/kernel/main.js.
  const prefix = resolve(dataFolder, '../..');
  const packageRoot = resolve(main, '../../..');
  const installedPaths = installedFolders(dataFolder).flatMap((folder) => [
    // These are the folders between the prefix and this one. Each has a longer path than the prefix.
    ...ancestorsOf(folder).filter((each) => each.length > prefix.length),
    ...listTree(folder),
  ]);
  const packagePaths = [
    join(packageRoot, 'package.json'),
    ...listTree(join(packageRoot, 'dist')),
    ...listTree(join(packageRoot, 'node_modules'), false),
  ];
  // Node and the package often lie under a private home folder. That matters only if others can reach the prefix.
  const isPrefixPublic = ![...ancestorsOf(prefix), prefix].some(isClosedToOthers);
  const programPaths = isPrefixPublic
    ? [node, realpathSync(node), main].flatMap((path) => [...ancestorsOf(path), path])
    : [];
  return [...installedPaths, ...programPaths, ...packagePaths].find(isClosedToOthers);
}

/** Starts the kernel and runs the test cell. Throws the reason if that fails. */
async function runTestCell(argv: readonly string[]): Promise<void> {
  // The kernel's stderr is kept, so that a failure to start can quote its cause.
  const kernel = await KernelProcess.launch({ argv, log: 'keep' });
  try {
    const future = kernel.client.requestExecute({ code: TEST_CELL, allow_stdin: false });
    const { content } = await kernel.withTimeout(future.done);
    if (content.status === 'error') throw new Error(content.evalue);
  } finally {
    await kernel.shutDown();
  }
}

/** Checks the kernelspec in a Jupyter data folder. Returns what is wrong, as the rest of a sentence, or undefined. */
async function findProblem(dataFolder: string): Promise<string | undefined> {
  try {
    const { argv } = JSON.parse(readFileSync(join(specFolder(dataFolder), 'kernel.json'), 'utf8')) as KernelSpec;
    const missing = argv.slice(0, 2).find((path) => !existsSync(path));
    if (missing) return `is stale: ${missing} is no longer there. Install it again.`;
    const unreadable = findUnreadablePath(dataFolder, argv);
    if (unreadable) {
      return `will fail for other users, who cannot read ${unreadable}. Open that path with chmod a+rX, or install elsewhere.`;
    }
    await runTestCell(argv);
    return undefined;
  } catch (thrown) {
    return `does not work: ${messageOf(thrown)}. Install the package and the kernel again.`;
  }
}

/** Checks the installation at `destination`, or all of them if no option was given. Returns the exit status. */
export async function check(destination: Destination): Promise<number> {
  const systemFolders = [findSysPrefix(), '/usr/local', '/usr'].flatMap((prefix) =>
    prefix ? dataFolderUnder(prefix) : [],
  );
  const allDataFolders = [...(process.env.JUPYTER_PATH?.split(delimiter) ?? []), userDataFolder(), ...systemFolders];
  const searched = Object.keys(destination).length > 0 ? [resolveDataFolder(destination)] : allDataFolders;
  const found = [...new Set(searched.map((dataFolder) => resolve(dataFolder)))].filter((dataFolder) =>
    existsSync(specFolder(dataFolder)),
  );
  if (found.length === 0) {
    const [where, how] = searched === allDataFolders ? ['', ''] : [` in ${searched[0]}`, ' with the same option'];
    console.log(`The kernel is not installed${where}. Run ${PACKAGE_NAME} install${how}.`);
  }
  let status = found.length > 0 ? 0 : 1;
  for (const dataFolder of found) {
    const problem = await findProblem(dataFolder);
    console.log(`${specFolder(dataFolder)} ${problem ?? 'works.'}`);
    if (problem) status = 1;
  }
  return status;
}
