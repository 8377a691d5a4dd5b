/** `fortran704 check`: does to each installed kernelspec what a pupil's Jupyter would. */
import { existsSync, readFileSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve, sep } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { PACKAGE_NAME } from '../node/package.js';
import { KernelProcess } from './client.js';
import { installedFolders, specFolder, type KernelSpec } from './install.js';
import { dataFolder, sysPrefix, underPrefix, userData, type Destination } from './places.js';

/** The plot needs the packages that are loaded late. */
const TRIAL = 'X = SQRTF(6.25)\nPRINT 1, X\n%plot X';

const above = (path: string): string[] => (dirname(path) === path ? [] : [...above(dirname(path)), dirname(path)]);

const below = (folder: string, recursive = true): string[] =>
  existsSync(folder)
    ? [folder, ...readdirSync(folder, { recursive, encoding: 'utf8' }).map((name) => join(folder, name))]
    : [];

/** A group other than root's may be the class. */
function isPrivate(path: string): boolean {
  const facts = statSync(path, { throwIfNoEntry: false });
  const needed = facts?.isDirectory() ? 1 : 4;
  return facts !== undefined && !(facts.mode & needed) && !(facts.gid !== 0 && facts.mode & (needed << 3));
}

/** The first thing that a kernel needs and other users cannot reach, in an installation that is meant for them. */
function hiddenFromOthers(data: string, [node, main]: readonly string[]): string | undefined {
  if (process.platform === 'win32' || data === userData() || `${data}${sep}`.startsWith(`${homedir()}${sep}`)) {
    return undefined;
  }
  const prefix = resolve(data, '../..');
  const root = resolve(main, '../../..');
  const ours = installedFolders(data).flatMap((folder) => [
    ...above(folder).filter((each) => each.length > prefix.length),
    ...below(folder),
  ]);
  const inPackage = [
    join(root, 'package.json'),
    ...below(join(root, 'dist')),
    ...below(join(root, 'node_modules'), false),
  ];
  // A prefix that is itself private is someone's own, so it does not matter where its Node is.
  const isPublic = ![...above(prefix), prefix].some(isPrivate);
  const ways = isPublic ? [node, realpathSync(node), main].flatMap((path) => [...above(path), path]) : [];
  return [...ours, ...ways, ...inPackage].find(isPrivate);
}

/** Throws why the kernel cannot run a cell. */
async function tryKernel(argv: readonly string[]): Promise<void> {
  const kernel = await KernelProcess.launch({ argv, log: 'keep' });
  try {
    const future = kernel.client.requestExecute({ code: TRIAL, allow_stdin: false });
    const { content } = await kernel.inTime(future.done);
    if (content.status === 'error') throw new Error(content.evalue);
  } finally {
    await kernel.shutDown();
  }
}

async function verdictOn(data: string): Promise<string | undefined> {
  try {
    const { argv } = JSON.parse(readFileSync(join(specFolder(data), 'kernel.json'), 'utf8')) as KernelSpec;
    const lost = argv.slice(0, 2).find((path) => !existsSync(path));
    if (lost) return `is stale: ${lost} is no longer there. Install it again.`;
    const hidden = hiddenFromOthers(data, argv);
    if (hidden) {
      return `is of no use to others, who cannot read ${hidden}. Open it with chmod -R a+rX, or install it elsewhere.`;
    }
    await tryKernel(argv);
    return undefined;
  } catch (thrown) {
    return `does not work: ${messageOf(thrown)}. Install the package and the kernel again.`;
  }
}

/** Gives the exit status. */
export async function check(destination: Destination): Promise<number> {
  const prefixes = [sysPrefix(), '/usr/local', '/usr'].flatMap((prefix) => (prefix ? underPrefix(prefix) : []));
  const everywhere = [...(process.env.JUPYTER_PATH?.split(delimiter) ?? []), userData(), ...prefixes];
  const searched = Object.keys(destination).length > 0 ? [dataFolder(destination)] : everywhere;
  const found = [...new Set(searched.map((data) => resolve(data)))].filter((data) => existsSync(specFolder(data)));
  if (found.length === 0) {
    const [where, how] = searched === everywhere ? ['', ''] : [` in ${searched[0]}`, ' with the same option'];
    console.log(`The kernel is not installed${where}. Run ${PACKAGE_NAME} install${how}.`);
  }
  let status = found.length > 0 ? 0 : 1;
  for (const data of found) {
    const verdict = await verdictOn(data);
    console.log(`${specFolder(data)} ${verdict ?? 'is sound.'}`);
    if (verdict) status = 1;
  }
  return status;
}
