/** The kernel as a Node process: its sockets, its signals and its parent. */
import { setFlagsFromString } from 'node:v8';
import { NAME, VERSION } from '../node/package.js';
import type { Session } from '../node/session.js';
import { Kernel } from '../protocol/kernel.js';
import { readConnection } from './connection.js';
import { newId } from './ids.js';
import { Sockets, log } from './sockets.js';
import type { Envelope } from './wire.js';

const PARENT_POLL_MS = 500;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Jupyter names itself in JPY_PARENT_PID, unless the kernel is to outlive it. Either way it gives the kernel a process
 * group of its own. A kernel without one was started by a shell or an editor, and goes with that.
 */
function watchParents(gone: () => void): void {
  const { ppid, pid, platform, env } = process;
  // On Windows the variable holds a handle, which is no use here.
  const jupyter = platform === 'win32' ? env.JPY_PARENT_PID && ppid : Number(env.JPY_PARENT_PID);
  const isBound = jupyter === ppid || (platform !== 'win32' && !isAlive(-pid));
  const watched = [isBound ? ppid : 0, Number(jupyter)].filter((each) => each > 1 && isAlive(each));
  // On Unix an orphan gets a new parent; on Windows it keeps the number of its dead one.
  setInterval(() => ((isBound && process.ppid !== ppid) || !watched.every(isAlive)) && gone(), PARENT_POLL_MS);
}

/** The compiler is most of the kernel, and no client needs it to see that the kernel is up. */
async function openSession(): Promise<Session> {
  const { Session } = await import('../node/session.js');
  // V8 would soon let its space for new objects grow to 32 MB, which a kernel has no use for. Set any sooner, the flag
  // would make V8 pass over the engine's bytecode.
  setFlagsFromString('--semi-space-growth-factor=1');
  return new Session();
}

export async function serve(connectionFile: string): Promise<void> {
  const sockets = new Sockets(readConnection(connectionFile));
  const kernel = new Kernel<Envelope>(sockets, {
    name: NAME,
    version: VERSION,
    newId,
    log,
    openSession,
    exit: () => sockets.close().then(() => process.exit(0)),
  });
  process.on('SIGINT', () => kernel.interrupt());
  process.on('SIGTERM', () => void kernel.stop());
  // The log's reader may go away first.
  process.stderr.on('error', () => undefined);
  watchParents(() => void kernel.stop());
  await sockets.open((channel, request) => kernel.receive(channel, request));
}
