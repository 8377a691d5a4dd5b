/** A cell whose last line is only an expression shows its value, as a Python cell does. */
import type { Program } from '../compiler/compile.js';
import { registersOf, setRegisters } from '../machine/machine.js';
import type { CellRuntime } from './cell-runtime.js';
import { valueDisplay, variableDisplay } from './debug/variables.js';
import { Driver } from './driver.js';
import { runExpression } from './evaluate.js';
import { CellSupervisor } from './supervisor.js';

/** Shows that value. Nothing is rolled back, so a function that the line calls may print or set variables. */
export async function showLastLine(
  cell: CellRuntime,
  { value, module }: NonNullable<Program['result']>,
): Promise<void> {
  const { computer, output } = cell;
  const { cpu, loader, haltedProgram } = computer;
  // A bare name needs no code, so the compiler made none.
  if (!module) {
    if (value.kind === 'lvalue') output.send({ kind: 'result', display: variableDisplay(loader, value, output) });
    return;
  }
  const registers = registersOf(cpu.state);
  computer.startJob(module, []);
  const driver = new Driver(new CellSupervisor(cell), cell.stopButton);
  const word = await runExpression(computer, driver, output, value.span).finally(() => {
    computer.job = undefined;
    // Looking at the variables of a halted program should not change what its console shows.
    if (haltedProgram && haltedProgram.reason !== 'stop') setRegisters(cpu.state, registers);
  });
  output.send({ kind: 'result', display: valueDisplay(word, value.mode) });
}
