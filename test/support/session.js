// The helpers that most tests use. Each runs a cell, in a new `Session` unless one is given, checks how the cell ended,
// and returns its outcome (see `outcomeOf`).
import assert from 'node:assert/strict';
import { Session } from '../../dist/kernel/index.js';

export { Session };

/**
 * Sorts a cell's events by kind, and fails the test on an internal error. `records` are the printed lines as the
 * program sent them, with the character that controls the paper. `lines` are as they appear on the page. `result` is
 * the value of the cell's last line, and `shown` is the plain text of all its displays.
 */
export function outcomeOf(events) {
  const of = (kind) => events.filter((event) => event.kind === kind);
  const displays = of('display').map(({ display }) => display);
  const error = of('error')[0];
  assert.notEqual(error?.name, 'InternalError', error?.text);
  return {
    events,
    error,
    displays,
    lines: of('print').flatMap(({ lines }) => lines),
    records: of('print').flatMap(({ records }) => records),
    warnings: of('warning').map(({ text }) => text),
    notes: of('note').map(({ text }) => text),
    halt: of('halt').at(-1),
    result: of('result')[0]?.display.data['text/plain'],
    shown: displays.map(({ data }) => data['text/plain']).join('\n'),
  };
}

/** Runs a cell that may succeed, warn or fail. */
export async function attempt(code, session = new Session(), options = {}) {
  return { ...outcomeOf(await session.execute(code, options)), session };
}

/** Runs a cell that must not fail. */
export async function runs(code, session, options) {
  const outcome = await attempt(code, session, options);
  assert.equal(outcome.error, undefined, `${outcome.error?.text}\nin\n${code.slice(0, 2000)}`);
  return outcome;
}

/** Runs a cell that must neither fail nor warn. */
export async function clean(code, session, options) {
  const outcome = await runs(code, session, options);
  assert.deepEqual(outcome.warnings, [], code.slice(0, 2000));
  return outcome;
}

function assertHas(text, patterns) {
  for (const pattern of [patterns].flat()) {
    if (typeof pattern === 'string') assert.ok(text.includes(pattern), `expected ${pattern} in\n${text}`);
    else assert.match(text, pattern);
  }
}

/** Runs a cell that must fail, with each of `patterns` in its message. */
export async function fails(code, patterns, session, options) {
  const outcome = await attempt(code, session, options);
  assert.ok(outcome.error, `no error from\n${code.slice(0, 2000)}`);
  assertHas(outcome.error.text, patterns);
  return outcome;
}

/** Runs a cell that must give exactly one warning, with each of `patterns` in it. */
export async function warns(code, patterns, session, options) {
  const outcome = await runs(code, session, options);
  assert.equal(outcome.warnings.length, 1, `${outcome.warnings.join('\n')}\nin\n${code.slice(0, 2000)}`);
  assertHas(outcome.warnings[0], patterns);
  return outcome;
}

/** Runs a cell that must neither fail nor warn, and checks the values of some variables. */
export async function gives(code, expected, session) {
  const outcome = await clean(code, session);
  assert.deepEqual(
    Object.fromEntries(Object.keys(expected).map((name) => [name, outcome.session.variable(name)])),
    expected,
    code,
  );
  return outcome;
}

/** Creates a session whose files are the entries of an object. Files that it writes go into the same object. */
export function sessionWith(files) {
  const read = async (path) => (path in files ? Buffer.from(files[path]) : Promise.reject(new Error('no such file')));
  const write = async (path, contents) => void (files[path] = contents);
  return new Session({ files: { read, write, writeBytes: write } });
}
