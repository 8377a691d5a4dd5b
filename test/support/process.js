// Runs the `fortran704` command and other programs, and makes temporary folders to run them in.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = join(ROOT, 'dist/kernel/main.js');

/** Runs a program, and returns its exit status and output. `options.env` adds to this process's environment. */
export async function runProcess(program, args, options = {}) {
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
    env: { ...process.env, ...options.env },
  });
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => stream.setEncoding('utf8').toArray());
  const [status] = await once(child, 'close');
  return { status, stdout: (await stdout).join(''), stderr: (await stderr).join('') };
}

/** Runs a program and returns its stdout. Throws if the program fails. */
export async function runOrThrow(program, args, options) {
  const { status, stdout, stderr } = await runProcess(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} gave status ${status}\n${stdout}\n${stderr}`);
  return stdout;
}

export const fortran704 = (args, options) => runProcess(process.execPath, [MAIN, ...args], options);

let parent;

/** Creates a temporary folder that holds `files`. Its path has a space and an accent, as users' paths often do. */
export function folderWith(files = {}) {
  if (!parent) {
    parent = mkdtempSync(join(tmpdir(), 'fortran704-test-'));
    process.on('exit', () => rmSync(parent, { recursive: true, force: true }));
  }
  const folder = mkdtempSync(join(parent, 'caf\u00e9 '));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Polls until `probe` returns a truthy value, and returns that. The time limit only turns a hang into a failure. */
export async function until(probe, what) {
  for (let tries = 0; tries < 2400; tries++) {
    const found = await probe();
    if (found) return found;
    await sleep(50);
  }
  throw new Error(`gave up waiting for ${what}`);
}

export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
