/**
 * The exact run-time checks. A watch in the CPU is only a quick filter (see guards.ts). When one stops the machine, the
 * code here decides whether the program goes on, goes on with a warning, or fails with an error.
 */
import type { Annotation, ControlValue, Guard } from '../../compiler/module.js';
import { constantAdvice } from '../../compiler/suggest/missing-intrinsics.js';
import { productAdvice } from '../../compiler/suggest/phrases.js';
import type { Indicator } from '../../compiler/syntax.js';
import { shapeText, type LValue } from '../../compiler/tree.js';
import type { Report } from '../../io/transfer.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { formatWordValue } from '../../machine/decimal.js';
import { decode } from '../../machine/instructions.js';
import { accumulatorWord, registersOf } from '../../machine/machine.js';
import { indexValue } from '../../machine/state.js';
import { ADDRESS_MASK, MAX_FIXED, addressOf, fixedValue, opcodeOf, tagOf } from '../../machine/word.js';
import { fail, warning, type Diagnostic, type DiagnosticDetails } from '../../text/diagnostic.js';
import { squeezedText, textOf, type Span } from '../../text/source.js';
import { didYouMean, withThousands } from '../../text/words.js';
import { elementName, variableAt } from '../debug/address-names.js';
import { checkCall } from './call-checks.js';

type GuardOf<K extends Guard['kind']> = Extract<Guard, { kind: K }>;

/** With more names than this, searching for a similar name at every warning would take longer than the run. */
const MAX_CANDIDATES = 300;

/** A floating point number with a larger characteristic (its exponent plus 128) does not fit in 17 bits of fixed point. */
export const MAX_FIXED_CHARACTERISTIC = 128 + 17;

const UNDERFLOW_HELP = '%machine underflow zero makes it zero, as some 704s and the later 709 did';

/** The address that the instruction at `address` refers to, after its index register has been subtracted. */
export function effectiveAddress(cpu: Cpu, address: number): number {
  const word = cpu.read(address);
  return (addressOf(word) - indexValue(cpu.state, tagOf(word))) & ADDRESS_MASK;
}

/**
 * The warning for the instruction that has just overflowed, underflowed or divided by zero. Also returns the indicator
 * that this turned on, which is a flag that a program can test with an IF statement.
 */
export function faultWarning(cpu: Cpu): { indicator: Indicator; diagnostic: Diagnostic } {
  const { fault } = cpu;
  const name = decode(opcodeOf(cpu.read(cpu.stoppedAt)), 0)?.name ?? '';
  const indicator =
    fault === 'divide check' ? 'DIVIDE CHECK' : name === 'FDP' ? 'QUOTIENT OVERFLOW' : 'ACCUMULATOR OVERFLOW';
  const wrongExponentDetails = {
    help: `to test for this, add IF ${indicator} n1, n2 below; it goes to n1 after an overflow`,
    note: 'the 704 went on with a wrong exponent, so later results may mean nothing',
    checklistItem: '1.14',
  };
  if (fault === 'divide check') {
    return {
      indicator,
      diagnostic: warning('division by zero', {
        help: 'test the divisor first, or add IF DIVIDE CHECK n1, n2 below; it goes to n1 after a division by zero',
        note: 'the 704 lit its divide check lamp and went on, so later results may mean nothing',
      }),
    };
  }
  if (fault === 'underflow') {
    const details = { ...wrongExponentDetails, help: `${UNDERFLOW_HELP}; IF ${indicator} tests for it` };
    return { indicator, diagnostic: warning('floating point underflow: a result is below 1.5E-39', details) };
  }
  // The names of the floating point instructions start with F.
  if (name.startsWith('F')) {
    return {
      indicator,
      diagnostic: warning('floating point overflow: a result is above 1.7E38', wrongExponentDetails),
    };
  }
  return {
    indicator,
    diagnostic: warning(`fixed point overflow: a result is beyond ${MAX_FIXED}, and lost its leading bits`, {
      help: 'floating point has a far wider range',
    }),
  };
}

/** Checks the guards of the one instruction at `site`. A check throws an error, or passes a warning to `report`. */
export class GuardChecks {
  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    private readonly site: Site,
    private readonly report: Report,
  ) {}

  check(annotation: Annotation): void {
    const { cpu, site } = this;
    if (annotation.kind === 'unset') this.checkSet(annotation.lvalue, this.operandAddress());
    else if (annotation.kind === 'address-bounds') {
      this.checkAddress(
        annotation,
        annotation.argument ? addressOf(cpu.read(site.address + annotation.argument)) : this.operandAddress(),
      );
    } else if (annotation.kind === 'subscript') this.checkSubscript(annotation);
    else if (annotation.kind === 'counting') this.checkLoopControls(annotation);
    else if (annotation.kind === 'call') checkCall(cpu, this.loader, site, annotation, this.report);
    else if (annotation.kind === 'computed go to') {
      const value = this.valueOf(annotation.variable);
      if (value < 1 || value > annotation.choices) {
        fail(
          `${nameOf(annotation.variable)} is ${value}, and this computed GO TO has choices from 1 to ${annotation.choices}`,
        );
      }
    } else if (annotation.kind === 'assigned go to') {
      const word =
        typeof annotation.variable === 'number'
          ? 0
          : cpu.read(this.loader.currentAddressOf(site.module, annotation.variable));
      if (annotation.choices.some((choice) => this.loader.resolve(site.module, choice) === word)) return;
      fail(`${nameOf(annotation.variable)} has not been assigned any statement in this GO TO's list`, {
        help: `use ASSIGN n TO ${nameOf(annotation.variable)} first; ${nameOf(annotation.variable)} = n does not work for this`,
      });
    } else if (annotation.kind === 'jump' && !this.loader.resident.statements.has(annotation.number)) {
      fail(`statement ${annotation.number} is no longer resident`, {
        help: 'run the cell that has that statement again',
      });
    } else if (annotation.kind === 'fix') {
      // A conversion to fixed point. The characteristic stands above the 27 bits of the fraction.
      if (Math.floor(cpu.state.ac / 2 ** 27) <= MAX_FIXED_CHARACTERISTIC) return;
      const value = formatWordValue(accumulatorWord(registersOf(cpu.state)), 'floating');
      this.report(
        'fix',
        warning(`${value} is too large for fixed point, and lost its leading bits`, {
          note: `the largest fixed point number is ${MAX_FIXED}`,
        }),
      );
    }
  }

  /** Warns if the word at an address has never been set. */
  checkSet({ variable, span }: LValue, address: number): void {
    if (this.cpu.isSet(address)) return;
    const allocated =
      variable.home === 'storage' ? this.loader.resident.scopeOf(this.site.module).get(variable.name) : undefined;
    const name = allocated
      ? elementName(variable.name, allocated, this.loader.addressOf(allocated) - address)
      : textOf(span);
    this.warnUnset(variable.name, name, span);
  }

  /**
   * Checks that a subscripted address is inside its array. `cpu.dataRegions` says which array each word of core is in,
   * or has 0 for none. Old programs overrun some arrays on purpose. So all of COMMON counts as one array, and running
   * past a dummy array (`array.indirect`) into other data is only a warning.
   */
  checkAddress(
    { lvalue: { variable, span }, array }: Pick<GuardOf<'address-bounds'>, 'lvalue' | 'array'>,
    address: number,
  ): void {
    const { cpu, loader, site } = this;
    const region = cpu.dataRegions[address];
    const arrayRegion = cpu.dataRegions[loader.currentAddressOf(site.module, array)];
    if (region !== 0 && region === arrayRegion) return;
    const limitName = array.indirect
      ? 'the array that was passed'
      : variable.sharing === 'common'
        ? 'COMMON'
        : variable.name;
    const beyond =
      region === 0 ? 'and past all other data' : `into ${variableAt(loader, address)?.name ?? 'other data'}`;
    const message = `the subscript of ${textOf(span)} is out of bounds: it reaches past ${limitName}, ${beyond}`;
    const details = { span, note: `${shapeText(variable.name, variable)} is how it was declared` };
    if (region === 0 || !array.indirect) fail(message, details);
    this.report(`bounds ${variable.name}`, warning(message, details));
  }

  private operandAddress(): number {
    const { cpu, site } = this;
    const word = cpu.read(site.address);
    return decode(opcodeOf(word), 0)?.unindexed ? addressOf(word) : effectiveAddress(cpu, site.address);
  }

  private warnUnset(topic: string, name: string, span: Span | undefined): void {
    this.report(
      `unset ${topic}`,
      warning(`${name} is used before anything has set it`, {
        span,
        note: 'it was taken as zero; on a real 704 it could be anything',
        ...this.suggestName(name, span),
      }),
    );
  }

  /** Advice about a name that was never set. It may be a slip, such as AB for A*B, or a misspelling. */
  private suggestName(name: string, span: Span | undefined): DiagnosticDetails {
    const { loader, site } = this;
    const scope = loader.resident.scopeOf(site.module);
    const setNames = (scope.size > MAX_CANDIDATES ? [] : [...scope]).flatMap(([each, allocated]) =>
      loader.isSet(allocated) ? each : [],
    );
    const product = span && productAdvice(span, (each) => setNames.includes(each));
    // A product can replace the name only in a formula, and not in an input or output list.
    const isFormula = site.module.annotations
      .get(site.address - site.base)
      ?.some((annotation) => annotation.kind === 'unset' && annotation.lvalue.span === span);
    if (product) return isFormula ? product : { help: 'if that is two names, a list needs a comma between them' };
    if (constantAdvice(name)) return { help: constantAdvice(name) };
    // Look for a name that differs only by O for 0, or by I for 1.
    const lookalike = setNames.find(
      (each) => each.replaceAll('O', '0').replaceAll('I', '1') === name.replaceAll('O', '0').replaceAll('I', '1'),
    );
    if (lookalike && lookalike !== name) return { help: `did you mean ${lookalike}?`, checklistItem: '1.3' };
    if (name === 'O') return { help: 'that is the letter O; did you mean the digit 0?', checklistItem: '1.3' };
    return { help: didYouMean(name, setNames) ?? 'give it a value first, with a formula or a READ' };
  }

  /** The value of a constant or an integer variable. Warns if the variable was never set. */
  private valueOf(control: ControlValue, span?: Span): number {
    if (typeof control === 'number') return control;
    const address = this.loader.currentAddressOf(this.site.module, control);
    if (!this.cpu.isSet(address)) this.warnUnset(control.name, control.name, span);
    // Adding 0 turns the 704's minus zero into plain zero.
    return fixedValue(this.cpu.read(address)) + 0;
  }

  private checkSubscript({
    lvalue,
    subscript: { coefficient, constant, variable, span },
    bound,
    variable: variableLocation,
  }: GuardOf<'subscript'>): void {
    const variableValue =
      variableLocation === 'register'
        ? this.cpu.state.xr1
        : variableLocation && variable
          ? this.valueOf({ ...variableLocation, name: variable.name }, span)
          : 0;
    const value = coefficient * variableValue + constant;
    if (value >= 1 && value <= bound) return;
    const array = shapeText(lvalue.variable.name, lvalue.variable);
    const subscriptText = squeezedText(span);
    // For an array that may be overrun on purpose, the compiler gives a huge bound, which is not worth quoting.
    const upperBound = value < 1 && bound > 32767 / 2 ? 'its size' : bound;
    fail(
      `subscript out of bounds: ${variable ? `${subscriptText} is ${value}` : `it is ${value}`}, and ${array} allows 1 to ${upperBound}`,
      {
        span,
        label: value < 1 ? 'subscripts start at 1' : `the bound is ${bound}`,
        note: 'the machine stopped before it read or changed that element',
      },
    );
  }

  /** Checks the start, limit and step of a DO loop as it begins. */
  private checkLoopControls({ inRegister, ...controls }: GuardOf<'counting'>): void {
    const [start, limit, step] = [controls.start, controls.limit, controls.step].map((each) => this.valueOf(each));
    if (step === 0) fail(`the step ${nameOf(controls.step)} is 0, so this loop would never end`);
    for (const [control, value] of [
      [controls.start, start],
      [controls.step, step],
    ] as const) {
      if (value < 0) {
        this.report(
          'negative',
          warning(`${nameOf(control)} is ${value}, but a DO loop ignores the minus sign`, {
            note: 'a DO loop can only count upward, from zero or more',
          }),
        );
      }
    }
    if (inRegister && Math.max(Math.abs(start), limit) + Math.abs(step) > ADDRESS_MASK) {
      fail(
        `this loop would count from ${start} to ${limit} by ${step}, but an index register holds at most ${withThousands(ADDRESS_MASK)}`,
        { note: "the loop's index is used as a subscript, so it is kept in a register" },
      );
    }
  }
}

const nameOf = (control: ControlValue): string => (typeof control === 'number' ? String(control) : control.name);
