/**
 * The checker's symbol table for one main program, subprogram or function statement. FORTRAN does not declare scalars,
 * so a variable is created when its name is first resolved.
 */
import { LIMITS } from '../../limits.js';
import { fail, type Diagnostic, type DiagnosticDetails } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { inferDummyUses, type DummyUse } from '../dummies.js';
import type { Environment, Signature } from '../environment.js';
import { INTRINSICS, variableMode } from '../intrinsics.js';
import type { Name, Unit } from '../syntax.js';
import { shapeText, type Shape, type Variable } from '../tree.js';
import {
  findAssignedFractions,
  findFloatingVersions,
  withoutDecimalPoints,
  type FractionLikelihood,
} from './fractions.js';
import { checkLength } from './storage.js';

export class Scope {
  /** Every variable that has been mentioned so far, apart from the parameters of function statements. */
  readonly variables = new Map<string, Variable>();
  /** The signatures of a subprogram's function statements. */
  readonly definitions = new Map<string, Signature>();
  /** The parameters of the function statement being checked. */
  parameters: readonly Variable[] = [];
  /** The statement being checked has a B in column 1, so its operators work on bits. */
  isBoolean = false;
  /** A subprogram's dummies (formal parameters), and how each is used. */
  readonly dummies: ReadonlyMap<string, DummyUse>;
  /** The subprograms that the unit says it passes as arguments, by listing them on a line with F in column 1. */
  readonly fCardNames: ReadonlySet<string>;
  // These three are worked out when they are first needed.
  private floatingVersions: ReadonlySet<string> | undefined;
  private cachedSpans: readonly Span[] | undefined;
  private fractions: ReadonlyMap<string, FractionLikelihood | undefined> | undefined;

  /**
   * `runsNow` is true for code that runs as soon as it is loaded, so that everything it calls must already exist. A
   * subprogram's callees may be defined in a later cell.
   */
  constructor(
    readonly environment: Environment,
    private readonly shapes: ReadonlyMap<string, Shape>,
    readonly unit: Unit,
    readonly runsNow: boolean,
    readonly diagnostics: Diagnostic[],
  ) {
    this.dummies = inferDummyUses(unit);
    this.fCardNames = new Set(
      unit.statements.flatMap((each) => (each.kind === 'passed' ? each.names : [])).map(({ name }) => name),
    );
  }

  /** All the source text of the unit, which is where a suggested rename applies. */
  get spans(): readonly Span[] {
    const { heading, statements, result } = this.unit;
    return (this.cachedSpans ??= [
      ...(heading ? [heading.span] : []),
      ...statements.map(({ span }) => span),
      ...(result ? [result] : []),
    ]);
  }

  /** Given a span such as `7/2`, whether the unit also computes `7./2.`. If so, it is comparing the two on purpose. */
  hasFloatingVersion(span: Span): boolean {
    return (this.floatingVersions ??= findFloatingVersions(this.unit)).has(withoutDecimalPoints(span));
  }

  /** Whether a fixed point variable is assigned a value with a fraction, in this unit or else in an earlier cell. */
  fractionIn(name: string): FractionLikelihood | undefined {
    this.fractions ??= findAssignedFractions(this.unit);
    if (this.fractions.has(name)) return this.fractions.get(name);
    return this.shapes.get(name)?.mayHaveLostFraction ? 'possible' : undefined;
  }

  /** Whether a variable was declared, was left by an earlier cell, or has been mentioned so far. */
  isKnownVariable(name: string): boolean {
    return this.variables.has(name) || this.shapes.has(name) || this.parameters.some((each) => each.name === name);
  }

  isArray(name: string): boolean {
    return !this.parameters.some((each) => each.name === name) && (this.shapes.get(name)?.dimensions.length ?? 0) > 0;
  }

  /**
   * The names that a misspelt one might stand for. To save time, returns none once there are too many errors to show.
   */
  spellingCandidates(kind: 'arrays' | 'procedures'): string[] {
    if (this.diagnostics.length > 2 * LIMITS.errorsShown) return [];
    if (kind === 'procedures') return [...this.environment.procedures.keys()];
    return [...this.shapes.keys()].filter((name) => this.isArray(name));
  }

  /** Advice for when an array is used where a scalar is needed. An array from an earlier cell is easily forgotten. */
  arrayAdvice({ name, span }: Name): DiagnosticDetails {
    const shape = this.shapes.get(name);
    if (!shape || !this.isArray(name)) return {};
    const note = `${name} is the array ${shapeText(name, shape)}`;
    const origin = shape.dimensionedAt?.source;
    // Name the cell that declared the array, unless that is this cell or an earlier run of it.
    return !origin || origin.text === span.source.text
      ? { note }
      : { note: `${note} of ${origin.name}`, help: `%forget ${name} frees the name` };
  }

  procedure(name: string): Signature | undefined {
    return this.definitions.get(name) ?? this.environment.procedures.get(name);
  }

  /** Returns the variable with this name, creating it at its first mention. Throws if the name is not allowed. */
  resolveVariable({ name, span }: Name): Variable {
    const found = this.parameters.find((each) => each.name === name) ?? this.variables.get(name);
    if (found) return found;
    if (INTRINSICS.has(name)) {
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
