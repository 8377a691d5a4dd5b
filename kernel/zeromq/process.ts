/** Runs the kernel as a Node process: opens its sockets, handles signals, and exits when its parent does. */
import { setFlagsFromString } from 'node:v8';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../node/package.js';
import type { Session } from '../node/session.js';
import { Kernel } from '../protocol/kernel.js';
import { readConnection } from './connection.js';
import { newId } from './ids.js';
import { Sockets, log } from './sockets.js';
import type { Envelope } from './wire.js';

const PARENT_POLL_MS = 500;

/** Whether a process exists. A negative number stands for a process group. Signal 0 only tests, and kills nothing. */
function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    // EPERM means that the process exists, but belongs to another user.
    return (thrown as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Calls `onParentExit` when the process that owns the kernel has ended.
 *
 * Jupyter puts its own process id in JPY_PARENT_PID, unless the kernel is meant to outlive it. In both cases Jupyter
 * gives the kernel its own process group. A kernel that has no group of its own was started by a shell or an editor,
 * and ends with that parent.
 */
function watchParents(onParentExit: () => void): void {
  const { ppid, pid, platform, env } = process;
  const hasOwnProcessGroup = (): boolean => isAlive(-pid);
  // On Windows the variable holds a handle and not a process id, so use the parent's id.
  const jupyterPid = platform === 'win32' ? env.JPY_PARENT_PID && ppid : Number(env.JPY_PARENT_PID);
  const endsWithParent = jupyterPid === ppid || (platform !== 'win32' && !hasOwnProcessGroup());
  // `each > 1` leaves out a missing id (0 or NaN), and init, which never ends.
  const watchedPids = [endsWithParent ? ppid : 0, Number(jupyterPid)].filter((each) => each > 1 && isAlive(each));
  // On Unix an orphan gets a new parent. On Windows it keeps the id of its dead parent.
  const isOrphaned = (): boolean => (endsWithParent && process.ppid !== ppid) || !watchedPids.every(isAlive);
  setInterval(() => {
    if (isOrphaned()) onParentExit();
  }, PARENT_POLL_MS);
}

/** Loads the compiler and the emulator on demand. They are most of the code, and kernel_info does not need them. */
async function openSession(): Promise<Session> {
  const { Session } = await import('../node/session.js');
  // Stop V8 from growing its young generation to 32 MB, which a kernel does not need. This must follow the import,
  // because V8 rejects the saved bytecode of `node/engine.ts` if a flag has changed.
  setFlagsFromString('--semi-space-growth-factor=1');
  return new Session();
}

/** Starts the kernel. Resolves once its sockets are open, and the process then runs until it is shut down. */
export async function runKernel(connectionFile: string): Promise<void> {
  const sockets = new Sockets(readConnection(connectionFile));
  const kernel = new Kernel<Envelope>(sockets, {
    name: PACKAGE_NAME,
    version: PACKAGE_VERSION,
    newId,
    log,
    openSession,
    exit: () => sockets.close().then(() => process.exit(0)),
  });
  process.on('SIGINT', () => kernel.interrupt());
  process.on('SIGTERM', () => void kernel.stop());
  // Ignore a failure to write the log, since the process that reads it may exit first.
  process.stderr.on('error', () => undefined);
  watchParents(() => void kernel.stop());
  await sockets.open((channel, request) => kernel.receive(channel, request));
}
