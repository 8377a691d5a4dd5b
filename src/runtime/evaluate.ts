/**
 * Evaluates expressions on the 704: the last line of a cell, and the expressions of commands and of the debugger.
 * The compiler has made each one into a small program that leaves its value in the accumulator.
 */
import type { AllocatedVariable } from '../compiler/allocation.js';
import type { CompiledExpression } from '../compiler/command-expression.js';
import { Resident } from '../loader/resident.js';
import { accumulatorWord, registersOf } from '../machine/machine.js';
import type { Word } from '../machine/word.js';
import type { WordsByName } from '../results/printouts.js';
import { fail, type Diagnostic } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';
import type { Computer } from './computer.js';
import { Driver } from './driver.js';
import { haltHeadline, throwIfFailed } from './halts.js';
import { Runner, SILENT_LISTENER, type RunListener } from './runner.js';
import type { StopButton } from './stop-button.js';

/** The value of an expression, or the first warning that was raised in working it out. */
export type Outcome = Word | Diagnostic;

/** The rows of values for which an expression is evaluated. */
export interface Rows {
  /** The names and elements, as they are written, whose values vary from row to row. */
  readonly given: readonly string[];
  readonly rowCount: number;
  readonly wordAt: (written: string, row: number) => Word | undefined;
}

/** Runs the computer's job, which is an expression's code, to its end, and returns its value. Any other halt is an error. */
export async function runExpression(
  computer: Computer,
  driver: Driver,
  listener: RunListener,
  span: Span,
): Promise<Word> {
  const { cpu, loader } = computer;
  const halt = await driver.runToHalt(new Runner(computer, listener));
  if (halt.reason === 'end') return accumulatorWord(registersOf(cpu.state));
  const cause = haltHeadline(cpu, loader, halt);
  throwIfFailed(halt, cause);
  return fail(`the expression has no value. ${cause}`, { span });
}

/**
 * Evaluates an expression once for each of `rows`, and then puts the whole machine back as it was. A row that lacks one
 * of the given values has no outcome.
 *
 * The expression's `slots` are the words that hold the names which vary from row to row, and each row gives their
 * values. `overrides` gives temporary values to some resident variables. With a `scope`, the expression's names refer
 * to the variables in that scope, and not to the resident ones.
 */
export async function evaluateAndRollBack(
  { computer, stopButton }: { computer: Computer; stopButton: Pick<StopButton, 'throwIfPressed' | 'instructionsLeft'> },
  { module, slots, value }: CompiledExpression,
  { given, rowCount, wordAt }: Rows,
  overrides: WordsByName = new Map(),
  scope?: ReadonlyMap<string, AllocatedVariable>,
): Promise<(Outcome | undefined)[]> {
  const { cpu, loader, guards } = computer;
  const before = computer.snapshot();
  // A FUNCTION returns its value in a local variable that has the function's own name.
  const functionResults = [...loader.resident.procedures].flatMap(([name, { module, signature }]) =>
    signature.kind === 'FUNCTION' && !scope?.has(name) ? (module.locals.get(name) ?? []) : [],
  );
  const driver = new Driver(
    {
      isInterrupted: false,
      betweenSlices: () => stopButton.throwIfPressed(),
      onHalt: (halt) => halt,
    },
    stopButton,
  );
  // Rows that have the same fault share one diagnostic, since there may be a million of them.
  const faults = new Map<string, Diagnostic>();

  async function evaluateRow(row: number): Promise<Outcome | undefined> {
    if (given.some((written) => wordAt(written, row) === undefined)) return undefined;
    for (const [name, offset] of slots) cpu.write(loader.startOf(module) + offset, wordAt(name, row) ?? 0);
    // A FUNCTION that fails to set its value must not seem to work by returning the value of its last call.
    for (const result of functionResults) cpu.erase(loader.addressOf(result));
    const warnings: Diagnostic[] = [];
    // Keeps the warnings, and discards notes and anything that is printed.
    const listener: RunListener = {
      ...SILENT_LISTENER,
      report(each) {
        if (each.severity !== 'note') warnings.push(each);
      },
    };
    computer.startJob(module);
    const word = await runExpression(computer, driver, listener, value.span);
    const fault = warnings.at(0);
    if (fault && !faults.has(fault.message)) faults.set(fault.message, fault);
    return fault ? faults.get(fault.message) : word;
  }

  try {
    const { resident } = loader;
    // An argument may be in its caller's working storage, which loading clears. So it is saved and put back.
    const savedArguments = [...(scope?.values() ?? [])].map(
      (each) => [loader.addressOf(each), loader.firstWordOf(each)] as const,
    );
    computer.install(new Resident(resident.variables, [...resident.modules, module], scope && { module, scope }));
    for (const [address, word] of savedArguments) cpu.restoreWord(address, word);
    for (const [name, word] of overrides) {
      const variable = resident.variables.get(name);
      if (variable?.dimensions.length === 0) cpu.write(loader.addressOf(variable), word);
    }
    guards.arm({ neverDisarm: true });
    const outcomes: (Outcome | undefined)[] = [];
    for (let row = 0; row < rowCount; row++) outcomes.push(await evaluateRow(row));
    return outcomes;
  } finally {
    computer.restore(before);
  }
}
