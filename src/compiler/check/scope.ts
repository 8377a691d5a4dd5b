/** What the names mean in one program, subprogram or function statement. */
import { refuse, type Details, type Diagnostic } from '../../text/diagnostic.js';
import type { Environment, Signature } from '../environment.js';
import { FUNCTIONS, variableMode } from '../functions.js';
import type { Name } from '../syntax.js';
import { shapeText, type Shape, type Variable } from '../tree.js';
import { checkLength } from './storage.js';

export class Scope {
  /** Every variable that has been mentioned, apart from a function statement's own. */
  readonly variables = new Map<string, Variable>();
  /** A subprogram's function statements, as far as they have been read. */
  readonly definitions = new Map<string, Signature>();
  /** The dummies of the function statement being checked. */
  parameters: readonly Variable[] = [];

  /** Code that `runsNow` must find all that it calls. A subprogram's callees may come in a later cell. */
  constructor(
    readonly environment: Environment,
    private readonly shapes: ReadonlyMap<string, Shape>,
    private readonly dummies: readonly string[],
    readonly runsNow: boolean,
    readonly diagnostics: Diagnostic[],
  ) {}

  isArray(name: string): boolean {
    return !this.parameters.some((each) => each.name === name) && (this.shapes.get(name)?.dimensions.length ?? 0) > 0;
  }

  /** The names that a misspelt array might have meant. */
  arrays(): string[] {
    return [...this.shapes.keys()].filter((name) => this.isArray(name));
  }

  /** For an error where a plain variable is needed: an array of an earlier cell is easily forgotten. */
  arrayAdvice({ name, span }: Name): Details {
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
      refuse(`${name} is a function, so it cannot be a variable`, {
        span,
        help: `write ${name}(X) for its value, or choose another name`,
        item: '1.5.4',
      });
    }
    checkLength({ name, span });
    const { dimensions = [], sharing } = this.shapes.get(name) ?? {};
    const variable: Variable = {
      name,
      mode: variableMode(name),
      dimensions,
      sharing,
      home: this.dummies.includes(name) ? 'dummy' : 'storage',
    };
    this.variables.set(name, variable);
    return variable;
  }
}
