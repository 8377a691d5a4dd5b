/**
 * A program that the debugger has stopped. It gives the call frames and their variables, and evaluates expressions in
 * them.
 */
import { COMMON_TOP } from '../../assembler/assemble.js';
import { COMMON, type AllocatedVariable } from '../../compiler/allocation.js';
import { compileExpression, findMentions } from '../../compiler/command-expression.js';
import { WHOLE_LANGUAGE } from '../../compiler/environment.js';
import { variableMode } from '../../compiler/intrinsics.js';
import type { Module } from '../../compiler/module.js';
import { shapeText, strideOf } from '../../compiler/tree.js';
import { environmentOf } from '../../loader/lifetimes.js';
import type { Site } from '../../loader/loader.js';
import { formatWordValue } from '../../machine/decimal.js';
import { fixedValue, type Mode, type Word } from '../../machine/word.js';
import { DiagnosticError, fail } from '../../text/diagnostic.js';
import { normalizeText, toCapitals } from '../../text/reading.js';
import type { Span } from '../../text/source.js';
import { didYouMean } from '../../text/words.js';
import type { Computer } from '../computer.js';
import { evaluateAndRollBack } from '../evaluate.js';
import type { HaltedProgram } from '../resume/halted-program.js';
import { registerNodes, variableNode, withPassedShape, type VariableNode } from './variable-tree.js';
import { variablesOf, type LocatedVariable } from './variables.js';

/** An expression is given up after this long, because the debugger's other requests wait for it. */
const EVALUATION_TIMEOUT_MS = 5000;

const spanOf = (text: string): Span => ({
  source: { name: 'the expression', text, unit: 'line' },
  start: 0,
  end: text.length,
});

export class PausedProgram {
  /** The call frames, with the innermost first. */
  readonly frames: readonly Site[];
  /** Whether the user has given a variable a new value during this stop. */
  hasAssigned = false;
  /** Resolves when no expression is being evaluated. */
  idle: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly computer: Computer,
    private readonly program: HaltedProgram,
  ) {
    this.frames = program.chain.filter(({ section }) => section.span);
  }

  /** The groups of variables that the debugger offers for a frame. */
  scopes(module: Module): VariableNode[] {
    const { cpu } = this.computer;
    const scope = (name: string, variables: readonly LocatedVariable[]): VariableNode[] =>
      variables.length > 0
        ? [{ name, value: '', children: () => variables.map((each) => variableNode(cpu, each)) }]
        : [];
    const visible = this.variablesVisibleIn(module);
    const own = visible.filter(({ name }) => module.isAssembly || module.variables.has(name));
    const common = visible.filter(({ sharing }) => sharing === 'common').sort((a, b) => b.address - a.address);
    return [
      ...scope('Variables', own),
      ...scope('COMMON', common),
      ...scope('All resident', this.variablesVisibleIn(undefined)),
      { name: '704 registers', value: '', children: () => registerNodes(cpu) },
    ];
  }

  /** Evaluates an expression with the names of one frame's module. `X = ...` also sets X. A mistake is thrown. */
  evaluate(text: string, module: Module | undefined): Promise<VariableNode> {
    const result = this.idle.then(() =>
      this.evaluateOrAssign(normalizeText(text).trim().replaceAll('\n', ' '), module),
    );
    this.idle = result.catch(() => undefined);
    return result;
  }

  /**
   * The variables that a subprogram can see, leaving out any dummy that stands for a routine. For a main program, or
   * with no module, these are the resident variables.
   */
  private variablesVisibleIn(module: Module | undefined): LocatedVariable[] {
    const { cpu, loader } = this.computer;
    const owner = module?.storage ? module : undefined;
    const parameters = owner?.procedures.at(0)?.signature.parameters ?? [];
    return variablesOf({ loader, haltedProgram: this.program })
      .filter(
        (each) => each.owner === owner && !parameters.some(({ name, use }) => name === each.name && use === 'called'),
      )
      .map((each) => (parameters.some(({ name }) => name === each.name) ? withPassedShape(cpu, each) : each));
  }

  private async evaluateOrAssign(text: string, module: Module | undefined): Promise<VariableNode> {
    const variables = new Map(this.variablesVisibleIn(module).map((each) => [each.name, each]));
    const named = variables.get(toCapitals(text));
    if (named) return variableNode(this.computer.cpu, named);
    // Splits an assignment such as `A(I+1) = 2.*X`. Any other text is all formula.
    const [, target, formula = text] = /^([A-Z][A-Z\d]*\s*(?:\([^=]*\))?)\s*=(?!=)(.*)$/i.exec(text) ?? [];
    let { word, mode } = await this.evaluateExpression(formula, variables);
    if (target !== undefined) {
      const address = await this.targetAddress(target, variables);
      const targetMode = variableMode(toCapitals(target));
      const conversion = targetMode === 'fixed' ? 'XFIXF' : 'FLOATF';
      if (mode !== targetMode) {
        ({ word, mode } = await this.evaluateExpression(`${conversion}(${formatWordValue(word, mode)})`, variables));
      }
      this.computer.cpu.write(address, word);
      this.hasAssigned = true;
    }
    return { name: text, value: formatWordValue(word, mode) };
  }

  private async targetAddress(target: string, variables: ReadonlyMap<string, LocatedVariable>): Promise<number> {
    const [{ name, subscripts }] = findMentions(
      spanOf(target),
      environmentOf(this.computer.loader.resident, WHOLE_LANGUAGE),
      () => true,
    );
    const variable = variables.get(name) ?? failUnknown(name, variables);
    const { dimensions } = variable;
    if (subscripts.length !== dimensions.length) {
      fail(`${target.trim()} is not an element of ${shapeText(name, variable)}`);
    }
    let { address } = variable;
    for (const [at, subscript] of subscripts.entries()) {
      const { word, mode } = await this.evaluateExpression(subscript, variables);
      if (mode !== 'fixed' || fixedValue(word) < 1 || fixedValue(word) > dimensions[at]) {
        fail(`${target.trim()} is not an element of ${shapeText(name, variable)}`);
      }
      address -= (fixedValue(word) - 1) * strideOf(variable, at);
    }
    return address;
  }

  private async evaluateExpression(
    text: string,
    variables: ReadonlyMap<string, LocatedVariable>,
  ): Promise<{ word: Word; mode: Mode }> {
    const { computer } = this;
    const environment = { ...environmentOf(computer.loader.resident, WHOLE_LANGUAGE), variables };
    const compiled = compileExpression(spanOf(text.trim()), environment, new Set());
    // The expression reaches each variable as an offset from the top of COMMON, since that can name any word of core.
    const scope = new Map<string, AllocatedVariable>();
    for (const name of compiled.module.variables.keys()) {
      const variable = variables.get(name) ?? failUnknown(name, variables);
      scope.set(name, { ...variable, block: COMMON, offset: COMMON_TOP - variable.address });
    }
    const deadline = performance.now() + EVALUATION_TIMEOUT_MS;
    // The time limit takes the place of the stop button.
    const throwIfPressed = (): void => {
      if (performance.now() > deadline) {
        fail(`the expression was given up after ${EVALUATION_TIMEOUT_MS / 1000} seconds`);
      }
    };
    // There is one row with no slots to fill, and no variable is overridden.
    const [outcome = 0] = await evaluateAndRollBack(
      { computer, stopButton: { throwIfPressed, instructionsLeft: Infinity } },
      compiled,
      { given: [], rowCount: 1, wordAt: () => undefined },
      new Map(),
      scope,
    );
    if (typeof outcome === 'object') throw new DiagnosticError({ ...outcome, severity: 'error' });
    return { word: outcome, mode: compiled.value.mode };
  }
}

function failUnknown(name: string, variables: ReadonlyMap<string, LocatedVariable>): never {
  fail(`there is no variable ${name} here`, { help: didYouMean(name, variables.keys()) });
}
