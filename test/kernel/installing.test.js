// Tests `fortran704 check`, how the commands find Node and Jupyter's folders, and the arguments that `lab` passes to
// Jupyter. The expected folders come from Jupyter's own source. The rest are written in the tests.
import assert from 'node:assert/strict';
import { chmodSync, cpSync, mkdirSync, readFileSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildLabArguments } from '../../dist/kernel/cli/lab-arguments.js';
import { findStableNodePath, userDataFolder } from '../../dist/kernel/cli/paths.js';
import { MAIN, ROOT, folderWith, fortran704, runOrThrow } from '../support/process.js';

const specIn = (prefix) => join(prefix, 'share/jupyter/kernels/fortran704/kernel.json');

describe('fortran704 check', () => {
  const check = (prefix) => fortran704(['check', '--prefix', prefix]);

  for (const lost of ['zeromq', 'vega-lite']) {
    it(`notices that ${lost} is gone`, async () => {
      const prefix = folderWith();
      const copy = folderWith();
      for (const part of ['package.json', 'dist/src', 'dist/kernel']) {
        cpSync(join(ROOT, part), join(copy, part), { recursive: true });
      }
      mkdirSync(join(copy, 'node_modules'));
      for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => each !== lost)) {
        symlinkSync(join(ROOT, 'node_modules', name), join(copy, 'node_modules', name));
      }
      await fortran704(['install', '--prefix', prefix]);
      writeFileSync(
        specIn(prefix),
        JSON.stringify({ argv: [process.execPath, join(copy, 'dist/kernel/main.js'), 'kernel', '{connection_file}'] }),
      );
      const { status, stdout } = await check(prefix);
      assert.deepEqual([status, new RegExp(`does not work: .*${lost}`).test(stdout)], [1, true], stdout);
    });
  }

  it('notices what other users cannot read, which install repairs even under umask 077', async () => {
    const prefix = folderWith();
    const install = () =>
      runOrThrow('sh', ['-c', 'umask 077; exec "$@"', 'sh', process.execPath, MAIN, 'install', '--prefix', prefix]);
    await install();
    chmodSync(specIn(prefix), 0o600);
    const { status, stdout } = await check(prefix);
    assert.deepEqual([status, /cannot read .*kernel\.json/.test(stdout)], [1, true], stdout);
    await install();
    assert.deepEqual(
      readdirSync(prefix, { recursive: true }).filter((name) => !(statSync(join(prefix, name)).mode & 4)),
      [],
    );
  });
});

describe('finding Node and the folders of Jupyter', () => {
  it("prefers Homebrew's link to Node, or one on the PATH, but not one that lasts only as long as its shell", () => {
    const root = folderWith();
    const node = join(root, 'Cellar/node@22/22.1.0/bin/node');
    const stable = join(root, 'bin');
    const temporary = join(root, 'fnm_multishells/123/bin');
    for (const folder of [dirname(node), stable, temporary, join(root, 'opt')]) mkdirSync(folder, { recursive: true });
    writeFileSync(node, '');
    for (const folder of [stable, temporary]) symlinkSync(node, join(folder, 'node'));
    assert.equal(findStableNodePath(node, `${temporary}:${dirname(process.execPath)}`), node);
    assert.equal(findStableNodePath(node, `${temporary}:${dirname(node)}:${stable}`), join(stable, 'node'));
    symlinkSync('../Cellar/node@22/22.1.0', join(root, 'opt/node@22'));
    assert.equal(findStableNodePath(node, stable), join(root, 'opt/node@22/bin/node'));
  });

  // These folders were taken from the source of jupyter_core and platformdirs.
  for (const [platform, setting, folder] of [
    ['darwin', undefined, '/h/Library/Jupyter'],
    ['darwin', 'Off', '/h/Library/Jupyter'],
    ['darwin', '1', '/h/Library/Application Support/Jupyter'],
    ['win32', undefined, '/roaming/jupyter'],
    ['win32', 'yes', '/local/Jupyter'],
    ['linux', '1', '/h/.local/share/jupyter'],
  ]) {
    it(`on ${platform}, with JUPYTER_PLATFORM_DIRS ${setting ?? 'unset'}, a user's data is in ${folder}`, () => {
      const env = { JUPYTER_PLATFORM_DIRS: setting, APPDATA: '/roaming', LOCALAPPDATA: '/local' };
      assert.equal(userDataFolder({ platform, env }, '/h'), folder);
    });
  }

  it("reads Python's prefix whatever its code page", async () => {
    const prefix = folderWith();
    const escaped = JSON.stringify(prefix).replace('\u00e9', '\\u00e9');
    const bin = folderWith({
      python3: `#!/bin/sh\ncase "$2" in *json.dumps*) printf '%s\\r\\n' '${escaped}';; *) printf 'caf\\351';; esac`,
    });
    chmodSync(join(bin, 'python3'), 0o755);
    await fortran704(['install', '--sys-prefix'], { cwd: bin, env: { PATH: bin, VIRTUAL_ENV: '', CONDA_PREFIX: '' } });
    assert.match(readFileSync(specIn(prefix), 'utf8'), /IBM 704/);
  });

  it("keeps its JupyterLab out of LOCALAPPDATA, which the Microsoft Store's Python redirects", async () => {
    const HOME = folderWith({ jupyter: '#!/bin/sh\necho "$JUPYTER_PATH"' });
    const LOCALAPPDATA = folderWith();
    chmodSync(join(HOME, 'jupyter'), 0o755);
    const { stdout } = await fortran704(['lab'], {
      cwd: HOME,
      env: { HOME, LOCALAPPDATA, PATH: HOME, XDG_CACHE_HOME: '' },
    });
    assert.deepEqual([stdout.startsWith(join(HOME, '.cache')), readdirSync(LOCALAPPDATA)], [true, []]);
  });
});

describe("lab's arguments", () => {
  const folder = folderWith({ 'my.ipynb': '' });
  const argumentsFor = (...options) =>
    buildLabArguments(options, '/t', 'first.ipynb').args.filter((each) => each !== '--allow-root');
  const IP = '--ip=127.0.0.1';
  const ROOT_DIR = '--ServerApp.root_dir=/t';
  const URL = '--LabApp.default_url=/lab/tree/first.ipynb';

  for (const [options, ours] of [
    [
      ['--port', '9999'],
      [IP, ROOT_DIR, URL],
    ],
    [['--ServerApp.ip=::1'], [ROOT_DIR, URL]],
    [['--notebook-dir', folder], [IP]],
    [['--ServerApp.default_url=/lab', '--ip', 'localhost'], [ROOT_DIR]],
    [['--no-browser', folder], [IP]],
    [[join(folder, 'my.ipynb')], [IP]],
  ]) {
    it(`give way to ${options.join(' ').replace(folder, 'FOLDER')}`, () =>
      assert.deepEqual(argumentsFor(...options), [...ours, ...options]));
  }

  it('find a tutorial by its name, and refuse a file that is nowhere', () => {
    assert.deepEqual(argumentsFor('05-euler.ipynb'), [IP, ROOT_DIR, '/t/05-euler.ipynb']);
    assert.throws(() => argumentsFor('lost.ipynb'), /cannot open lost\.ipynb/);
  });
});
