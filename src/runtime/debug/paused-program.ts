/** A program that a debugger has stopped: its calls, and the names that each of them can see. */
import { COMMON_TOP } from '../../assembler/assemble.js';
import { compileExpression, mentionsIn } from '../../compiler/expression.js';
import { variableMode } from '../../compiler/intrinsics.js';
import type { Module } from '../../compiler/module.js';
import { shapeText, strideOf } from '../../compiler/tree.js';
import { environmentOf } from '../../loader/lifetimes.js';
import type { Site } from '../../loader/loader.js';
import { COMMON, type AllocatedVariable } from '../../loader/resident.js';
import { numberText } from '../../machine/decimal.js';
import { fixedValue, type Mode, type Word } from '../../machine/word.js';
import { DiagnosticError, fail } from '../../text/diagnostic.js';
import { normalizeText, toCapitals } from '../../text/reading.js';
import type { Span } from '../../text/source.js';
import { didYouMean } from '../../text/words.js';
import type { Computer } from '../computer.js';
import { evaluateAndRollBack } from '../evaluate.js';
import type { HaltedProgram } from '../resume/halted-program.js';
import { asPassed, registerItems, variableItem, type VariableNode } from './variable-tree.js';
import { variablesOf, type Located } from './variables.js';

/** The debugger's other requests wait for an expression. */
const PATIENCE_MS = 5000;

const spanOf = (text: string): Span => ({
  source: { name: 'the expression', text, unit: 'line' },
  start: 0,
  end: text.length,
});

export class Pause {
  /** The innermost first. */
  readonly frames: readonly Site[];
  /** A variable has been given a new value. */
  hasAssigned = false;
  /** Settles when no expression is being worked out. */
  quiet: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly computer: Computer,
    private readonly program: HaltedProgram,
  ) {
    this.frames = program.chain.filter(({ section }) => section.span);
  }

  scopes(module: Module): VariableNode[] {
    const { cpu } = this.computer;
    const scope = (name: string, variables: readonly Located[]): VariableNode[] =>
      variables.length > 0 ? [{ name, value: '', parts: () => variables.map((each) => variableItem(cpu, each)) }] : [];
    const visible = this.visibleIn(module);
    const own = visible.filter(({ name }) => module.isAssembly || module.variables.has(name));
    const common = visible.filter(({ sharing }) => sharing === 'common').sort((a, b) => b.address - a.address);
    return [
      ...scope('Variables', own),
      ...scope('COMMON', common),
      ...scope('All resident', this.visibleIn(undefined)),
      { name: '704 registers', value: '', parts: () => registerItems(cpu) },
    ];
  }

  /** The value of an expression as a frame's module would see it. `X = ...` also sets X. Throws what is wrong. */
  evaluate(text: string, module: Module | undefined): Promise<VariableNode> {
    const item = this.quiet.then(() => this.answer(normalizeText(text).trim().replaceAll('\n', ' '), module));
    this.quiet = item.catch(() => undefined);
    return item;
  }

  private visibleIn(module: Module | undefined): Located[] {
    const { cpu, loader } = this.computer;
    const owner = module?.storage ? module : undefined;
    const parameters = owner?.procedures.at(0)?.signature.parameters ?? [];
    return variablesOf({ loader, haltedProgram: this.program })
      .filter(
        (each) => each.owner === owner && !parameters.some(({ name, use }) => name === each.name && use === 'called'),
      )
      .map((each) => (parameters.some(({ name }) => name === each.name) ? asPassed(cpu, each) : each));
  }

  private async answer(text: string, module: Module | undefined): Promise<VariableNode> {
    const variables = new Map(this.visibleIn(module).map((each) => [each.name, each]));
    const named = variables.get(toCapitals(text));
    if (named) return variableItem(this.computer.cpu, named);
    const [, target, formula = text] = /^([A-Z][A-Z\d]*\s*(?:\([^=]*\))?)\s*=(?!=)(.*)$/i.exec(text) ?? [];
    let { word, mode } = await this.valueOf(formula, variables);
    if (target !== undefined) {
      const address = await this.addressOf(target, variables);
      const wanted = variableMode(toCapitals(target));
      const conversion = wanted === 'fixed' ? 'XFIXF' : 'FLOATF';
      if (mode !== wanted) ({ word, mode } = await this.valueOf(`${conversion}(${numberText(word, mode)})`, variables));
      this.computer.cpu.write(address, word);
      this.hasAssigned = true;
    }
    return { name: text, value: numberText(word, mode) };
  }

  private async addressOf(target: string, variables: ReadonlyMap<string, Located>): Promise<number> {
    const [{ name, subscripts }] = mentionsIn(
      spanOf(target),
      environmentOf(this.computer.loader.resident, 4),
      () => true,
    );
    const variable = variables.get(name) ?? unknown(name, variables);
    const { dimensions } = variable;
    if (subscripts.length !== dimensions.length) {
      fail(`${target.trim()} is no element of ${shapeText(name, variable)}`);
    }
    let { address } = variable;
    for (const [at, subscript] of subscripts.entries()) {
      const { word, mode } = await this.valueOf(subscript, variables);
      if (mode !== 'fixed' || fixedValue(word) < 1 || fixedValue(word) > dimensions[at]) {
        fail(`${target.trim()} is no element of ${shapeText(name, variable)}`);
      }
      address -= (fixedValue(word) - 1) * strideOf(variable, at);
    }
    return address;
  }

  private async valueOf(text: string, variables: ReadonlyMap<string, Located>): Promise<{ word: Word; mode: Mode }> {
    const { computer } = this;
    const environment = { ...environmentOf(computer.loader.resident, 4), variables };
    const compiled = compileExpression(spanOf(text.trim()), environment, new Set());
    // Any word of core can be found from the top of COMMON.
    const scope = new Map<string, AllocatedVariable>();
    for (const name of compiled.module.variables.keys()) {
      const variable = variables.get(name) ?? unknown(name, variables);
      scope.set(name, { ...variable, block: COMMON, offset: COMMON_TOP - variable.address });
    }
    const deadline = performance.now() + PATIENCE_MS;
    const throwIfPressed = (): void => {
      if (performance.now() > deadline) fail(`the expression was given up after ${PATIENCE_MS / 1000} seconds`);
    };
    const [outcome] = await evaluateAndRollBack(
      { computer, stopButton: { throwIfPressed } },
      compiled,
      [new Map()],
      new Map(),
      scope,
    );
    if (typeof outcome !== 'number') throw new DiagnosticError({ ...outcome, severity: 'error' });
    return { word: outcome, mode: compiled.value.mode };
  }
}

function unknown(name: string, variables: ReadonlyMap<string, Located>): never {
  fail(`there is no variable ${name} here`, { help: didYouMean(name, variables.keys()) });
}
