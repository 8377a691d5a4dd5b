/** Has the 704 work out an expression for a command, and then puts all of the machine back as it was. */
import type { Compiled } from '../compiler/expression.js';
import { Resident, localsOf, type AllocatedVariable } from '../loader/resident.js';
import { accumulatorWord, registersOf } from '../machine/machine.js';
import type { Word } from '../machine/word.js';
import { fail, type Diagnostic } from '../text/diagnostic.js';
import { yieldToEventLoop } from './yield.js';
import type { Computer } from './computer.js';
import { headline } from './halts.js';
import { Job } from './job.js';
import { CellError } from './output.js';
import type { Words } from '../results/printouts.js';
import { Run, type Listener } from './run.js';

const BREATH_MS = 4;

/** A value, or the first thing that went wrong in getting it. */
export type Outcome = Word | Diagnostic;

/**
 * Each row has a word for every slot. `variables` are resident ones that are to hold other values meanwhile. With a
 * `scope`, the expression's names are those, and not the resident ones.
 */
export async function evaluateAndRollBack(
  { computer, operator }: { computer: Computer; operator: { checkInterrupt(): void } },
  { module, slots, value }: Compiled,
  rows: readonly Words[],
  variables: Words = new Map(),
  scope?: ReadonlyMap<string, AllocatedVariable>,
): Promise<Outcome[]> {
  const { cpu, loader, guards } = computer;
  const before = computer.snapshot();
  const functionValues = [...loader.resident.procedures].flatMap(([name, { module, signature }]) =>
    signature.kind === 'FUNCTION' && !scope?.has(name) ? (localsOf(module).get(name) ?? []) : [],
  );
  let nextBreath = performance.now() + BREATH_MS;

  async function outcomeOf(row: Words): Promise<Outcome> {
    const start = loader.startOf(module);
    for (const [name, offset] of slots) cpu.write(start + offset, row.get(name) ?? 0);
    // A FUNCTION that fails to set its value must not pass with the one from its last call.
    for (const value of functionValues) cpu.erase(loader.addressOf(value));
    Object.assign(cpu.state, { ic: start, halted: false, trapMode: false });
    const warnings: Diagnostic[] = [];
    const listener: Listener = {
      report: (each) => void (each.severity !== 'note' && warnings.push(each)),
      take: (backlog) => void backlog.splice(0),
      trace: () => undefined,
    };
    const run = new Run(computer, new Job(computer, module), listener, undefined, false);
    for (;;) {
      const halt = run.slice(false);
      if (performance.now() > nextBreath) {
        await yieldToEventLoop();
        operator.checkInterrupt();
        nextBreath = performance.now() + BREATH_MS;
      }
      if (halt?.error) throw new CellError('RunError', [halt.error]);
      if (halt?.reason === 'end') return warnings.at(0) ?? accumulatorWord(registersOf(cpu.state));
      if (halt) fail(`the expression has no value. ${headline(cpu, loader, halt)}`, { span: value.span });
    }
  }

  try {
    const { resident } = loader;
    // An argument may be in its caller's working storage, which loading clears.
    const passed = [...(scope?.values() ?? [])].map(
      (each) => [loader.addressOf(each), loader.firstWordOf(each)] as const,
    );
    computer.install(new Resident(resident.variables, [...resident.modules, module], scope && { module, scope }));
    for (const [address, word] of passed) cpu.putBack(address, word);
    for (const [name, word] of variables) {
      const variable = resident.variables.get(name);
      if (variable?.dimensions.length === 0) cpu.write(loader.addressOf(variable), word);
    }
    guards.arm({ isTireless: true });
    const outcomes: Outcome[] = [];
    for (const row of rows) outcomes.push(await outcomeOf(row));
    return outcomes;
  } finally {
    before.restore();
  }
}
