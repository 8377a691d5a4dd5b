// Tests the recipes in docs/teaching.md. Their commands are read from that page, and run with the real tools, such as
// nbconvert, nbgrader and papermill. The expected results are written in the tests, or saved in the tutorials.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { read } from '../support/examples.js';
import { teachersEnvironment } from '../support/jupyter.js';
import { FORTRAN_TUTORIALS, TUTORIALS, codeCells, readOutputs, sourceOf } from '../support/notebooks.js';
import { folderWith, runOrThrow, runProcess } from '../support/process.js';

const PAGE = read('docs/teaching.md');
const blocks = (language) =>
  [...PAGE.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, text]) => text);
const tutorial = (name) => readFileSync(join(TUTORIALS, name), 'utf8');

const notebook = (...cells) =>
  JSON.stringify({
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: 'fortran704', display_name: 'FORTRAN (IBM 704)', language: 'fortran' } },
    cells: cells.map(([source, metadata = {}], at) => ({
      cell_type: 'code',
      id: `c${at}`,
      source,
      metadata,
      outputs: [],
      execution_count: null,
    })),
  });

describe("the teachers' recipes", () => {
  let env;
  before(async () => (env = await teachersEnvironment()));

  /** The one line of shell on the page that contains `word`. */
  function lineWith(word) {
    const lines = blocks('sh')
      .join('')
      .split('\n')
      .filter((line) => line.includes(word));
    assert.equal(lines.length, 1, word);
    return lines[0];
  }

  /** Runs in `cwd` the line of shell that contains each of `words`. In the result, `text` reads a file from there. */
  async function runRecipe(cwd, ...words) {
    const stdout = await runOrThrow('sh', ['-ec', words.map(lineWith).join('\n')], { cwd, env });
    return { stdout, text: (name) => readFileSync(join(cwd, name), 'utf8') };
  }
  const withLesson = (text) => folderWith({ 'lesson.ipynb': text });

  it('nbconvert gives HTML, Markdown and LaTeX with the plots, and no needless dumps', async () => {
    const cwd = withLesson(
      notebook(['SUBROUTINE P (X)\nPRINT 1, X\nRETURN\nEND'], ['CALL P (1.5)\nCALL P (2.5)\n%plot X']),
    );
    await runOrThrow('fortran704', ['run', 'lesson.ipynb', '--output', 'lesson.ipynb'], { cwd, env });
    const { text } = await runRecipe(cwd, '--to html', '--to markdown', '--to latex');
    assert.match(text('lesson.html'), /<span class="k">CALL/);
    assert.doesNotMatch(text('lesson.md'), /base64/);
    assert.match(text(/!\[svg\]\((.*)\)/.exec(text('lesson.md'))[1]), /^<svg/);
    assert.match(text(/\\adjustimage\{.*\}\{(.*\.png)\}/.exec(text('lesson.tex'))[1]), /PNG/);
    assert.match(text('lesson.tex'), /\+2\.50000[^]*Ran to the end/);
    assert.doesNotMatch(text('lesson.tex'), /XR4/);
  });

  it("each tutorial's script prints the tutorial's sheets", async () => {
    for (const name of FORTRAN_TUTORIALS) {
      const { stdout } = await runRecipe(withLesson(tutorial(name)), '--to script', 'run lesson.f');
      const saved = readOutputs(join(TUTORIALS, name)).map(({ printer = '', stdout = '' }) => printer + stdout);
      assert.equal(stdout, saved.join(''), name);
    }
  });

  it('nbgrader gives full marks for a right answer, though its check has a note, and none for a wrong or missing one', async () => {
    const part = (grade_id, more) => ({
      nbgrader: { schema_version: 3, grade_id, grade: false, solution: false, locked: false, ...more },
    });
    const cwd = folderWith({ 'nbgrader_config.py': `c.CourseDirectory.course_id = "fortran"\n${blocks('python')[0]}` });
    const put = (path, text) => (
      mkdirSync(dirname(join(cwd, path)), { recursive: true }),
      writeFileSync(join(cwd, path), text)
    );
    put(
      'source/week1/root.ipynb',
      notebook(
        ['A = 6.25\nC  BEGIN SOLUTION\nR = SQRTF(A)\nC  END SOLUTION', part('answer', { solution: true })],
        ['%trace\n%assert R = 2.5', part('check', { grade: true, locked: true, points: 3 })],
      ),
    );
    const handout = (await runRecipe(cwd, 'generate_assignment')).text('release/week1/root.ipynb');
    assert.doesNotMatch(handout, /SQRTF/);
    for (const [pupil, answer] of Object.entries({ right: 'R = A**0.5', wrong: 'R = A/2.', missing: 'C' })) {
      put(`submitted/${pupil}/week1/root.ipynb`, handout.replace('C  YOUR PROGRAM GOES HERE', answer));
    }
    const { text } = await runRecipe(cwd, 'autograde', 'nbgrader export');
    const [heading, ...rows] = text('grades.csv')
      .trim()
      .split(/\r?\n/)
      .map((row) => row.split(','));
    const marks = rows.map((row) => [row[heading.indexOf('student_id')], Number(row[heading.indexOf('score')])]);
    assert.deepEqual(Object.fromEntries(marks), { right: 3, wrong: 0, missing: 0 });
    assert.match(text('autograded/right/week1/root.ipynb'), /note: the next run/);
  });

  it('papermill and our own -p set the same parameters', async () => {
    const cwd = withLesson(notebook(['H = 0.5\nN = 1', { tags: ['parameters'] }], ['H*FLOATF(N*100)']));
    await runRecipe(cwd, 'ours.ipynb', 'papermill lesson');
    for (const name of ['ours.ipynb', 'theirs.ipynb']) {
      const cells = codeCells(join(cwd, name));
      assert.deepEqual(
        cells.map(({ metadata }) => metadata.tags ?? []),
        [['parameters'], ['injected-parameters'], []],
      );
      assert.ok(Math.abs(readOutputs(join(cwd, name))[2].value - 100) < 1e-4, name);
      assert.equal(JSON.parse(readFileSync(join(cwd, name), 'utf8')).metadata.kernelspec.language, 'fortran');
    }
  });

  it('nbval passes a tutorial whose messages name its cells, and fails one that was tampered with', async () => {
    const lesson = tutorial('04-checklist.ipynb');
    assert.match((await runRecipe(withLesson(lesson), '--nbval')).stdout, /\b\d\d passed/);
    const cwd = withLesson(lesson.replace('instructions: ', 'orders: '));
    assert.match((await runProcess('sh', ['-c', lineWith('--nbval')], { cwd, env })).stdout, /\b1 failed/);
  });

  it('jupytext brings back every cell as it was', async () => {
    const cwd = withLesson(tutorial('06-ac-circuit.ipynb'));
    await runRecipe(cwd, 'jupytext --to md', 'jupytext --to ipynb');
    const cellsOf = (name) => codeCells(join(cwd, name)).map((cell) => [sourceOf(cell), cell.metadata.tags]);
    assert.deepEqual(cellsOf('kept.ipynb'), cellsOf('lesson.ipynb'));
  });

  it("what `run` saves is byte for byte what nbformat's next save would be", async () => {
    const odd = notebook([
      'C  é\u2028C 😀\r\nX = 2.E-7\nPRINT 2, X\n%plot X logy',
      { 10: 1, 9: [], '😀': {}, '\uffee': 'NUMBERS' },
    ]);
    const cwd = withLesson(odd.replace('"NUMBERS"', '[12345678901234567890123, 1.0, 1e-07, 0.5]'));
    await runOrThrow('fortran704', ['run', 'lesson.ipynb', '--output', 'ours.ipynb'], { cwd, env });
    await runOrThrow(
      'python',
      ['-c', 'import nbformat; nbformat.write(nbformat.read("ours.ipynb", 4), "theirs.ipynb")'],
      {
        cwd,
        env,
      },
    );
    const [ours, theirs] = ['ours', 'theirs'].map((name) => readFileSync(join(cwd, `${name}.ipynb`), 'utf8'));
    assert.equal(ours, theirs);
    assert.match(ours, /12345678901234567890123,\s+1\.0,/);
  });

  it('jupyter_client can require encryption, and can launch a kernel that outlives it', async () => {
    const cwd = folderWith();
    const launch = `
import os
from jupyter_client import KernelManager
manager = KernelManager(kernel_name="fortran704", transport_encryption="required", connection_file=os.path.abspath("k.json"))
manager.start_kernel(independent=True, stdout=-3, stderr=-3)
client = manager.client()
client.start_channels()
client.wait_for_ready(120)
client.execute_interactive("N = 704")
os._exit(0)`;
    const reconnect = `
import time
from jupyter_client import BlockingKernelClient
time.sleep(1.5)
client = BlockingKernelClient(connection_file="k.json")
client.load_connection_file()
assert client.curve_publickey
client.start_channels()
try:
    client.wait_for_ready(120)
    client.execute_interactive("N + 1", timeout=120)
finally:
    client.shutdown(reply=True, timeout=20)`;
    await runOrThrow('python', ['-c', launch], { cwd, env });
    assert.match(await runOrThrow('python', ['-c', reconnect], { cwd, env }), /705/);
  });
});
