/** `%slider`. The front end draws the slider, and moves it by running the cell again with other `sliderValues`. */
import type { AllocatedVariable } from '../compiler/allocation.js';
import type { Program } from '../compiler/compile.js';
import { INTRINSICS, variableMode } from '../compiler/intrinsics.js';
import { partsOf } from '../compiler/tree.js';
import { FAINT, display, paragraph } from '../display/display.js';
import { withVariable } from '../loader/lifetimes.js';
import { decimalToWord, numberOf, parseDecimal } from '../machine/decimal.js';
import { MAX_FIXED, fixedWord, type Word } from '../machine/word.js';
import { DiagnosticError, error, fail, warning, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import type { Span } from '../text/source.js';
import { truncate, withThousands } from '../text/words.js';
import { failMisused, operandWords, type Action, type Command, type CommandLine, type Preview } from './command.js';

/** The word that holds a value in this variable's mode, or undefined if the variable cannot hold the value. */
function wordFor(name: string, value: number): Word | undefined {
  if (variableMode(name) === 'fixed') {
    return Number.isInteger(value) && Math.abs(value) <= MAX_FIXED ? fixedWord(value) : undefined;
  }
  const decimal = parseDecimal(String(value));
  return decimal && decimalToWord(decimal);
}

/** The default step: 1, 2 or 5 times a power of ten, which divides the range into a hundred or more parts. */
function roundStep(range: number): number {
  const [digits, exponent] = (range / 100).toExponential(6).split('e');
  return Number(`${[5, 2, 1].find((each) => each <= Number(digits))}e${exponent}`);
}

const arrayError = (name: string, span?: Span): Diagnostic =>
  error(`${name} is an array, and a slider sets a plain variable`, {
    span,
    help: 'put the slider on a plain variable, and assign that to the element',
  });

function checkName(name: string, { resident, sliders, undoCount }: Preview): void {
  if (name.length > 6) fail(`the name ${truncate(name)} is longer than six characters`);
  if (INTRINSICS.has(name) || resident.procedures.has(name)) {
    fail(`${name} is a subprogram or function, not a variable`);
  }
  if (resident.variables.get(name)?.dimensions.length) throw new DiagnosticError(arrayError(name));
  if (sliders.has(name)) fail(`this cell already has a slider for ${name}`);
  if (undoCount > 0) fail('a slider runs its cell again and again, so it cannot follow %undo');
}

function prepare(commandLine: CommandLine, preview: Preview): Action {
  const [name = '', ...numberTexts] = operandWords(commandLine).map(toCapitals);
  if (
    !/^[A-Z][A-Z\d]*$/.test(name) ||
    numberTexts.length < 2 ||
    numberTexts.length > 3 ||
    !numberTexts.every(parseDecimal)
  ) {
    failMisused(commandLine);
  }
  checkName(name, preview);
  const mode = variableMode(name);
  const badText = numberTexts.find((text) => wordFor(name, Number(text)) === undefined);
  if (badText) {
    const capacity =
      mode === 'fixed' ? `whole numbers up to ${withThousands(MAX_FIXED)}` : 'numbers from 1E-38 to 1E38';
    fail(`${name} cannot be ${truncate(badText)}: it is ${mode} point, and holds only ${capacity}`, {
      help: mode === 'fixed' ? 'choose a name that does not start with I to N' : undefined,
    });
  }
  const [low, high, givenStep] = numberTexts.map(Number) as [number, number, number?];
  if (low >= high) fail('%slider needs its LOW to be less than its HIGH');
  const step = givenStep ?? (mode === 'fixed' ? 1 : roundStep(high - low));
  // The factor allows for rounding in the subtraction.
  if (step <= 0 || step > (high - low) * (1 + 1e-9)) {
    fail('%slider needs a STEP above zero that fits between LOW and HIGH');
  }

  const { inUse } = preview;
  preview.sliders.add(name);
  preview.resident = withVariable(preview.resident, name);
  const { block } = preview.resident.variables.get(name) as AllocatedVariable;
  // The variable will have a value by the time the program is loaded, so the loader must not reclaim it.
  preview.inUse = { ...inUse, isSet: (variable) => variable.block === block || inUse.isSet(variable) };

  return ({ computer, output, sliderValues }) => {
    const { cpu, loader } = computer;
    computer.install(withVariable(loader.resident, name));
    const address = loader.addressOf(loader.resident.variables.get(name) as AllocatedVariable);
    const current = cpu.readIfSet(address);
    const isInRange = (value: number | undefined): value is number =>
      value !== undefined && value >= low && value <= high && wordFor(name, value) !== undefined;
    // Use the slider's position, or else the variable's present value, or else LOW.
    const value =
      [sliderValues?.get(name), current === undefined ? current : numberOf(current, mode)].find(isInRange) ?? low;
    cpu.write(address, wordFor(name, value) ?? 0);
    const text = `${name} = ${value}, on a slider from ${low} to ${high}.`.replace(/(?<=\d)e/g, 'E');
    output.show(display('slider', [paragraph(text, FAINT)], { name, low, high, step, value }));
  };
}

/** Finds what makes a slider useless: the program declares its variable as an array, or sets it before using it. */
export function sliderProblems(names: ReadonlySet<string>, { shapes, checked }: Program): Diagnostic[] {
  return [...names].flatMap((name) => {
    const shape = shapes.get(name);
    if (shape?.dimensions.length) return arrayError(name, shape.dimensionedAt);
    for (const statement of checked.body) {
      const { values, assigned } = partsOf(statement);
      const mentions = values
        .filter((value) => value.kind === 'lvalue')
        .filter(({ variable }) => variable.name === name);
      const isSubscript = values.some(
        (value) => value.kind === 'lvalue' && value.subscripts.some(({ variable }) => variable?.name === name),
      );
      // Stop at the first use, and at any jump or call, since the order of the lines no longer shows what runs first.
      if (isSubscript || mentions.some((each) => !assigned.includes(each))) break;
      if ('targets' in statement || [statement, ...values].some(({ kind }) => kind === 'call')) break;
      if (mentions.length === 0) continue;
      return warning(`this sets ${name} before anything has used it, so its slider does nothing`, {
        span: mentions[0].span,
        help: `remove this; %slider already gives ${name} its value`,
      });
    }
    return [];
  });
}

export const SLIDER: Command = {
  name: 'slider',
  operands: 'NAME LOW HIGH [STEP]',
  help: {
    summary: 'Adds a slider that sets a variable and runs the cell again.',
    details: [
      "Sets NAME before the cell's statements run. The variable keeps its value if that is from LOW to HIGH, and is otherwise set to LOW. In JupyterLab, moving the slider runs the cell again and redraws its output.",
    ],
    example: ['%slider SIDE 2 10 0.5\nSIDE*SIDE'],
  },
  role: () => 'input',
  prepare,
};
