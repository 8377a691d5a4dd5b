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

const UNDERFLOW_HELP = '%machine underflow zero makes it zero, as the 709 and some 704s did';

/** The address that the instruction at `address` refers to, after its index register has been subtracted. */
export function effectiveAddress(cpu: Cpu, address: number): number {
  const word = cpu.read(address);
  return (addressOf(word) - indexValue(cpu.state, tagOf(word))) & ADDRESS_MASK;
}

/**
 * The warning for the instruction that has just overflowed or divided by zero, and the indicator that this turned on.
 */
export function faultWarning(cpu: Cpu): { indicator: Indicator; diagnostic: Diagnostic } {
  const { fault } = cpu;
  const name = decode(opcodeOf(cpu.read(cpu.stoppedAt)), 0)?.name ?? '';
  const indicator =
    fault === 'divide check' ? 'DIVIDE CHECK' : name === 'FDP' ? 'QUOTIENT OVERFLOW' : 'ACCUMULATOR OVERFLOW';
  const help = `IF ${indicator} lets a program deal with it`;
  const wrongExponentDetails = {
    help,
    note: 'the 704 went on with a wrong exponent, so later results may mean nothing',
    checklistItem: '1.14',
  };
  if (fault === 'divide check') {
    return {
      indicator,
      diagnostic: warning('division by zero', { help, note: 'the 704 lit its divide check lamp, and went on' }),
    };
  }
  if (fault === 'underflow') {
    const details = { ...wrongExponentDetails, help: `${UNDERFLOW_HELP}; or else ${help}` };
    return { indicator, diagnostic: warning('floating point underflow: a result is below 1.5E-39', details) };
  }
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
        help: `use ASSIGN n TO ${nameOf(annotation.variable)} first; a formula will not do`,
      });
    } else if (annotation.kind === 'jump' && !this.loader.resident.statements.has(annotation.number)) {
      fail(`statement ${annotation.number} is no longer resident`, { help: 'run the cell that has it again' });
    } else if (annotation.kind === 'fix' && Math.floor(cpu.state.ac / 2 ** 27) > MAX_FIXED_CHARACTERISTIC) {
      const value = formatWordValue(accumulatorWord(registersOf(cpu.state)), 'floating');
      this.report(
        'fix',
        warning(`${value} is too large for fixed point, and lost its leading bits`, {
          note: `the largest is ${MAX_FIXED}`,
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
   * Checks that a subscripted address is inside its array. `cpu.data` says which array each word of core is in. Old
   * programs index past a dummy or COMMON array on purpose, so that is allowed as long as the address is still in some
   * data.
   */
  checkAddress(
    { lvalue: { variable, span }, array }: Pick<GuardOf<'address-bounds'>, 'lvalue' | 'array'>,
    address: number,
  ): void {
    const { cpu, loader, site } = this;
    const reached = cpu.dataRegions[address];
    const expected = cpu.dataRegions[loader.currentAddressOf(site.module, array)];
    if (reached !== 0 && reached === expected) return;
    const what = array.indirect
      ? 'the array that was passed'
      : variable.sharing === 'common'
        ? 'COMMON'
        : variable.name;
    const beyond =
      reached === 0 ? 'and past all other data' : `into ${variableAt(loader, address)?.name ?? 'other data'}`;
    const message = `the subscript of ${textOf(span)} is out of bounds: it reaches past ${what}, ${beyond}`;
    const details = { span, note: `${shapeText(variable.name, variable)} is how it was declared` };
    if (reached === 0 || !array.indirect) fail(message, details);
    this.report(`stray ${variable.name}`, warning(message, details));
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

  /** Advice about a name that was never set, and so may be a slip: a product with no `*`, or a misspelling. */
  private suggestName(name: string, span: Span | undefined): DiagnosticDetails {
    const { loader, site } = this;
    const scope = loader.resident.scopeOf(site.module);
    const known = (scope.size > MAX_CANDIDATES ? [] : [...scope]).flatMap(([each, allocated]) =>
      loader.isSet(allocated) ? each : [],
    );
    const product = span && productAdvice(span, (each) => known.includes(each));
    // A product can replace the name only in a formula, and not in an input or output list.
    const isFormula = site.module.annotations
      .get(site.address - site.base)
      ?.some((annotation) => annotation.kind === 'unset' && annotation.lvalue.span === span);
    if (product) return isFormula ? product : { help: 'if that is two names, a list needs a comma between them' };
    if (constantAdvice(name)) return { help: constantAdvice(name) };
    const lookalike = known.find(
      (each) => each.replaceAll('O', '0').replaceAll('I', '1') === name.replaceAll('O', '0').replaceAll('I', '1'),
    );
    if (lookalike && lookalike !== name) return { help: `did you mean ${lookalike}?`, checklistItem: '1.3' };
    if (name === 'O') return { help: 'that is the letter O; did you mean the digit 0?', checklistItem: '1.3' };
    return { help: didYouMean(name, known) ?? 'give it a value first, with a formula or a READ' };
  }

  private valueOf(control: ControlValue, span?: Span): number {
    if (typeof control === 'number') return control;
    const address = this.loader.currentAddressOf(this.site.module, control);
    if (!this.cpu.isSet(address)) this.warnUnset(control.name, control.name, span);
    return fixedValue(this.cpu.read(address)) + 0;
  }

  private checkSubscript({
    lvalue,
    subscript: { coefficient, constant, variable, span },
    bound,
    variable: where,
  }: GuardOf<'subscript'>): void {
    const variableValue =
      where === 'register'
        ? this.cpu.state.xr1
        : where && variable
          ? this.valueOf({ ...where, name: variable.name }, span)
          : 0;
    const value = coefficient * variableValue + constant;
    if (value >= 1 && value <= bound) return;
    const array = shapeText(lvalue.variable.name, lvalue.variable);
    const written = squeezedText(span);
    fail(
      `subscript out of bounds: ${variable ? `${written} is ${value}` : `it is ${value}`}, and ${array} allows 1 to ${value < 1 && bound > 32767 / 2 ? 'its size' : bound}`,
      {
        span,
        label: value < 1 ? 'subscripts start at 1' : `the bound is ${bound}`,
        note: 'the machine stopped before the access',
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
          warning(`${nameOf(control)} is ${value}, and a DO takes no notice of the sign`, {
            note: 'it can only count upward, from zero or more',
          }),
        );
      }
    }
    if (inRegister && Math.max(Math.abs(start), limit) + Math.abs(step) > ADDRESS_MASK) {
      fail(
        `this loop would count from ${start} to ${limit} by ${step}, and an index register ends at ${withThousands(ADDRESS_MASK)}`,
        { note: 'its index is a subscript, so it is kept in a register' },
      );
    }
  }
}

const nameOf = (control: ControlValue): string => (typeof control === 'number' ? String(control) : control.name);
