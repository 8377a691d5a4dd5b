/**
 * Gets the files of JupyterLite, the build of JupyterLab that runs wholly in a browser, for `fortran704 site`. They are
 * published only inside a Python wheel, which is downloaded once, checked against a hash, and cached.
 */
import { gunzipSync, unzipSync } from 'fflate';
import { parseTar } from 'nanotar';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { allocateWasmMemory } from '../../src/machine/code/storage.js';
import { messageOf } from '../../src/text/words.js';
import { printError, UsageError } from '../node/errors.js';
import { readBytes, writeAtomically } from '../node/files.js';
import { cacheFolder, PACKAGE_NAME } from '../node/package.js';
import { PYTHON_COMMANDS } from './paths.js';

const PYPI_PROJECT = 'jupyterlite-core';
const LITE_VERSION = '0.8.7';
const WHEEL = `jupyterlite_core-${LITE_VERSION}-py3-none-any.whl`;
const SHA256 = '2fae74ca1573a60168b06fd4e2179af7363c6109de6a1bfd4100bf8e507a7887';

const INDEX_TIMEOUT_MS = 20_000;
const DOWNLOAD_TIMEOUT_MS = 600_000;

/** Returns the bytes if they have the expected hash, and throws otherwise. */
function verifyWheel(bytes: Uint8Array): Uint8Array {
  if (createHash('sha256').update(bytes).digest('hex') === SHA256) return bytes;
  throw new Error(`it is not ${WHEEL}, or is damaged`);
}

async function fetchOrThrow(url: URL, milliseconds: number): Promise<Response> {
  const response = await fetch(url, { signal: AbortSignal.timeout(milliseconds) }).catch((thrown: Error) => {
    throw new Error(`${url.host} cannot be reached (${messageOf(thrown.cause ?? thrown)})`);
  });
  if (!response.ok) throw new Error(`${url.host} answered ${response.status} ${response.statusText}`);
  return response;
}

/** Downloads the wheel from PyPI, or from the index that PIP_INDEX_URL names. */
async function downloadFromIndex(): Promise<Uint8Array> {
  const index = new URL(
    `${(process.env.PIP_INDEX_URL || 'https://pypi.org/simple').replace(/\/$/, '')}/${PYPI_PROJECT}/`,
  );
  // `fetch` rejects a URL that has credentials, and its error message would show the password.
  if (index.username || index.password) throw new Error(`${index.host} needs a login`);
  // Node's HTTP parser needs a WebAssembly memory, and its failure to get one cannot be caught. So test for one first.
  if (!allocateWasmMemory(1)) throw new Error('Node has too little address space (ulimit -v) to download it');
  const page = await fetchOrThrow(index, INDEX_TIMEOUT_MS);
  const links = [...(await page.text()).matchAll(/href="([^"#]*)/g)].map(([, link]) => link.replaceAll('&amp;', '&'));
  const link = links.find((each) => each.includes(WHEEL));
  if (!link) throw new Error(`${index.host} does not list it`);
  const bytes = new Uint8Array(await (await fetchOrThrow(new URL(link, page.url), DOWNLOAD_TIMEOUT_MS)).arrayBuffer());
  return verifyWheel(bytes);
}

/** Downloads the wheel with pip, which may be set up for a school's proxy or mirror when Node is not. */
async function downloadWithPip(): Promise<Uint8Array> {
  const python = PYTHON_COMMANDS.find((each) => spawnSync(each, ['-m', 'pip', '--version']).status === 0);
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
      `${PYPI_PROJECT}==${LITE_VERSION}`,
    ]);
    if (status !== 0) throw new Error('pip could not fetch it either');
    return verifyWheel(await readBytes(join(folder, WHEEL)));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Returns the wheel from the cache, or else downloads it. */
async function loadWheel(): Promise<Uint8Array> {
  const cachePath = join(cacheFolder(), WHEEL);
  const cached = await readBytes(cachePath)
    .then(verifyWheel)
    .catch(() => undefined);
  if (cached) return cached;
  printError(`Fetching JupyterLite ${LITE_VERSION} (16 MB). This happens only once.`);
  const bytes = await downloadFromIndex().catch((indexError: unknown) =>
    downloadWithPip().catch((pipError: unknown) => {
      const reasons = `${messageOf(indexError)}, and ${messageOf(pipError)}`;
      throw new Error(
        `JupyterLite cannot be fetched: ${reasons}. Download ${WHEEL} yourself, and pass it with --wheel.`,
      );
    }),
  );
  // Ignore a failure to write the cache. The wheel will just be downloaded again next time.
  await mkdir(cacheFolder(), { recursive: true })
    .then(() => writeAtomically(cachePath, bytes))
    .catch(() => undefined);
  return bytes;
}

/**
 * Returns JupyterLite's files, by their paths in a site. Source maps, which would triple the site's size, are left out,
 * and so are the files of its build tool, rspack. `wheelPath` is the value of `--wheel`, if that was given.
 */
export async function loadLiteFiles(wheelPath: string | undefined): Promise<Map<string, Uint8Array>> {
  const bytes =
    wheelPath === undefined
      ? await loadWheel()
      : await readBytes(wheelPath)
          .then(verifyWheel)
          .catch((thrown: unknown) => {
            throw new UsageError(`cannot use ${wheelPath}: ${messageOf(thrown)}`);
          });
  const wheelFiles = Object.entries(unzipSync(bytes));
  const fileEndingWith = (ending: string): Uint8Array => wheelFiles.filter(([name]) => name.endsWith(ending))[0][1];
  const files = new Map([['jupyterlite-licence.txt', fileEndingWith('dist-info/licenses/LICENSE')]]);
  // The wheel is a zip file. Inside it is an npm tarball, whose `package/` folder is the site.
  for (const { name, type, data = new Uint8Array() } of parseTar(gunzipSync(fileEndingWith('.tgz')))) {
    if (type === 'file' && !/\.map$|^package\/rspack/.test(name)) files.set(name.replace(/^package\//, ''), data);
  }
  return files;
}
