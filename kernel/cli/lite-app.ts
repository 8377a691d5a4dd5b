/** JupyterLite's own files. They are published only inside a Python wheel, which is fetched once and kept. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, unzipSync } from 'fflate';
import { parseTar } from 'nanotar';
import { wasmMemory } from '../../src/machine/code/storage.js';
import { messageOf } from '../../src/text/words.js';
import { readBytes, writeAtomically } from '../node/files.js';
import { PACKAGE_NAME, UsageError, cacheFolder, printError } from '../node/package.js';
import { PYTHONS } from './places.js';

const PROJECT = 'jupyterlite-core';
const VERSION = '0.8.7';
const WHEEL = `jupyterlite_core-${VERSION}-py3-none-any.whl`;
const SHA256 = '2fae74ca1573a60168b06fd4e2179af7363c6109de6a1bfd4100bf8e507a7887';

const INDEX_WAIT_MS = 20_000;
const WHEEL_WAIT_MS = 600_000;

function checked(bytes: Uint8Array): Uint8Array {
  if (createHash('sha256').update(bytes).digest('hex') === SHA256) return bytes;
  throw new Error(`it is not ${WHEEL}, or is damaged`);
}

async function fetched(url: URL, milliseconds: number): Promise<Response> {
  const response = await fetch(url, { signal: AbortSignal.timeout(milliseconds) }).catch((thrown: Error) => {
    throw new Error(`${url.host} cannot be reached (${messageOf(thrown.cause ?? thrown)})`);
  });
  if (!response.ok) throw new Error(`${url.host} answered ${response.status} ${response.statusText}`);
  return response;
}

async function fromIndex(): Promise<Uint8Array> {
  const index = new URL(`${(process.env.PIP_INDEX_URL || 'https://pypi.org/simple').replace(/\/$/, '')}/${PROJECT}/`);
  // Node's refusal of such a URL would repeat the password.
  if (index.username || index.password) throw new Error(`${index.host} needs a login`);
  // Node's HTTP parser is WebAssembly, and its failure to start cannot be caught.
  if (!wasmMemory(1)) throw new Error('Node has too little address space (ulimit -v) to download it');
  const page = await fetched(index, INDEX_WAIT_MS);
  const links = [...(await page.text()).matchAll(/href="([^"#]*)/g)].map(([, link]) => link.replaceAll('&amp;', '&'));
  const link = links.find((each) => each.includes(WHEEL));
  if (!link) throw new Error(`${index.host} does not list it`);
  const bytes = new Uint8Array(await (await fetched(new URL(link, page.url), WHEEL_WAIT_MS)).arrayBuffer());
  return checked(bytes);
}

/** pip knows of a school's proxy or mirror, which Node does not. */
async function throughPip(): Promise<Uint8Array> {
  const python = PYTHONS.find((each) => spawnSync(each, ['-m', 'pip', '--version']).status === 0);
  if (!python) throw new Error('there is no pip to try instead');
  const folder = await mkdtemp(join(tmpdir(), `${PACKAGE_NAME}-`));
  try {
    const options = [
      '--no-deps',
      '--only-binary=:all:',
      '--ignore-requires-python',
      '--no-input',
      '--retries=0',
      '--timeout=20',
    ];
    const { status } = spawnSync(python, [
      '-m',
      'pip',
      'download',
      ...options,
      '--dest',
      folder,
      `${PROJECT}==${VERSION}`,
    ]);
    if (status !== 0) throw new Error('pip could not fetch it either');
    return checked(await readBytes(join(folder, WHEEL)));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function wheel(): Promise<Uint8Array> {
  const kept = join(cacheFolder(), WHEEL);
  const found = await readBytes(kept)
    .then(checked)
    .catch(() => undefined);
  if (found) return found;
  printError(`Fetching JupyterLite ${VERSION} (16 MB). This happens only once.`);
  const bytes = await fromIndex().catch((first: unknown) =>
    throughPip().catch((second: unknown) => {
      const reasons = `${messageOf(first)}, and ${messageOf(second)}`;
      throw new Error(
        `JupyterLite cannot be fetched: ${reasons}. Get ${WHEEL} in another way, and name it with --wheel.`,
      );
    }),
  );
  // With no cache, it is only fetched again next time.
  await mkdir(cacheFolder(), { recursive: true })
    .then(() => writeAtomically(kept, bytes))
    .catch(() => undefined);
  return bytes;
}

/** By their paths in a site. Source maps would triple its size. */
export async function liteFiles(given: string | undefined): Promise<Map<string, Uint8Array>> {
  const bytes =
    given === undefined
      ? await wheel()
      : await readBytes(given)
          .then(checked)
          .catch((thrown: unknown) => {
            throw new UsageError(`cannot use ${given}: ${messageOf(thrown)}`);
          });
  const inWheel = Object.entries(unzipSync(bytes));
  const part = (ending: string): Uint8Array => inWheel.filter(([name]) => name.endsWith(ending))[0][1];
  const files = new Map([['jupyterlite-licence.txt', part('dist-info/licenses/LICENSE')]]);
  for (const { name, type, data = new Uint8Array() } of parseTar(gunzipSync(part('.tgz')))) {
    if (type === 'file' && !/\.map$|^package\/rspack/.test(name)) files.set(name.replace(/^package\//, ''), data);
  }
  return files;
}
