/** What the names mean in one program, subprogram or function statement. */
import { LIMITS } from '../../limits.js';
import { fail, type DiagnosticDetails, type Diagnostic } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { dummyUses, type Use } from '../dummies.js';
import type { Environment, Signature } from '../environment.js';
import { FUNCTIONS, variableMode } from '../intrinsics.js';
import type { Name, Unit } from '../syntax.js';
import { shapeText, type Shape, type Variable } from '../tree.js';
import { floatingTwins, fractionsStored, withoutPoints, type Fraction } from './fractions.js';
import { checkLength } from './storage.js';

export class Scope {
  /** Every variable that has been mentioned, apart from a function statement's own. */
  readonly variables = new Map<string, Variable>();
  /** A subprogram's function statements, as far as they have been read. */
  readonly definitions = new Map<string, Signature>();
  /** The dummies of the function statement being checked. */
  parameters: readonly Variable[] = [];
  /** The statement being checked has a B in column 1. */
  isBoolean = false;
  readonly dummies: ReadonlyMap<string, Use>;
  /** The names on its F cards. */
  readonly passed: ReadonlySet<string>;
  private twins: ReadonlySet<string> | undefined;
  private written: readonly Span[] | undefined;
  private fractions: ReadonlyMap<string, Fraction | undefined> | undefined;

  /** Code that `runsNow` must find all that it calls. A subprogram's callees may come in a later cell. */
  constructor(
    readonly environment: Environment,
    private readonly shapes: ReadonlyMap<string, Shape>,
    readonly unit: Unit,
    readonly runsNow: boolean,
    readonly diagnostics: Diagnostic[],
  ) {
    this.dummies = dummyUses(unit);
    this.passed = new Set(
      unit.statements.flatMap((each) => (each.kind === 'passed' ? each.names : [])).map(({ name }) => name),
    );
  }

  /** Where its names are written. */
  get spans(): readonly Span[] {
    const { heading, statements, result } = this.unit;
    return (this.written ??= [
      ...(heading ? [heading.span] : []),
      ...statements.map(({ span }) => span),
      ...(result ? [result] : []),
    ]);
  }

  /** A program that has both `7/2` and `7./2.` is setting one beside the other on purpose. */
  hasFloatingTwin(span: Span): boolean {
    return (this.twins ??= floatingTwins(this.unit)).has(withoutPoints(span));
  }

  /** Whether a fixed point variable is given what has, or may have, a fraction. */
  fractionIn(name: string): Fraction | undefined {
    this.fractions ??= fractionsStored(this.unit);
    if (this.fractions.has(name)) return this.fractions.get(name);
    return this.shapes.get(name)?.tookFraction ? 'possible' : undefined;
  }

  /** Whether a variable is resident, or has been mentioned so far. */
  hasValue(name: string): boolean {
    return this.variables.has(name) || this.shapes.has(name) || this.parameters.some((each) => each.name === name);
  }

  isArray(name: string): boolean {
    return !this.parameters.some((each) => each.name === name) && (this.shapes.get(name)?.dimensions.length ?? 0) > 0;
  }

  /** The names that a misspelt one might have meant. There are none to look through once errors are too many to show. */
  candidates(kind: 'arrays' | 'procedures'): string[] {
    if (this.diagnostics.length > 2 * LIMITS.errorsShown) return [];
    if (kind === 'procedures') return [...this.environment.procedures.keys()];
    return [...this.shapes.keys()].filter((name) => this.isArray(name));
  }

  /** For an error where a plain variable is needed: an array of an earlier cell is easily forgotten. */
  arrayAdvice({ name, span }: Name): DiagnosticDetails {
    const shape = this.shapes.get(name);
    if (!shape || !this.isArray(name)) return {};
    const note = `${name} is the array ${shapeText(name, shape)}`;
    const origin = shape.dimensionedAt?.source;
    return !origin || origin.text === span.source.text
      ? { note }
      : { note: `${note} of ${origin.name}`, help: `%forget ${name} frees the name` };
  }

  procedure(name: string): Signature | undefined {
    return this.definitions.get(name) ?? this.environment.procedures.get(name);
  }

  variable({ name, span }: Name): Variable {
    const found = this.parameters.find((each) => each.name === name) ?? this.variables.get(name);
    if (found) return found;
    if (FUNCTIONS.has(name)) {
      fail(`${name} is a function, so it cannot be a variable`, {
        span,
        help: `write ${name}(X) for its value, or choose another name`,
        checklistItem: '1.5.4',
      });
    }
    checkLength({ name, span });
    const { dimensions = [], sharing } = this.shapes.get(name) ?? {};
    const variable: Variable = {
      name,
      mode: variableMode(name),
      dimensions,
      sharing,
      home: this.dummies.has(name) ? 'dummy' : 'storage',
    };
    this.variables.set(name, variable);
    return variable;
  }
}
