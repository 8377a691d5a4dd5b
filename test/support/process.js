// The command line, and folders to run it in.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = join(ROOT, 'dist/kernel/main.js');

export async function execute(program, args, options = {}) {
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
    env: { ...process.env, ...options.env },
  });
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => stream.setEncoding('utf8').toArray());
  const [status] = await once(child, 'close');
  return { status, stdout: (await stdout).join(''), stderr: (await stderr).join('') };
}

/** Runs a program that must succeed, and gives its stdout. */
export async function must(program, args, options) {
  const { status, stdout, stderr } = await execute(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} gave status ${status}\n${stdout}\n${stderr}`);
  return stdout;
}

export const fortran704 = (args, options) => execute(process.execPath, [MAIN, ...args], options);

let parent;

/** A new folder holding `files`. Its path has a blank and an accent, as users' do. */
export function folderWith(files = {}) {
  if (!parent) {
    parent = mkdtempSync(join(tmpdir(), 'fortran704-test-'));
    process.on('exit', () => rmSync(parent, { recursive: true, force: true }));
  }
  const folder = mkdtempSync(join(parent, 'caf\u00e9 '));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Waits for `probe` to give something true. The limit is only there to turn a hang into a failure. */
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
