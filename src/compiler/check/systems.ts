/**
 * Enforces the `%system` setting. The manual teaches FORTRAN in three growing subsets, Systems I to III, and system 4
 * here means the whole language. A cell may use only the features of the chosen system. In System I it must also follow
 * the rules of the checklist in IBM's Introductory Manual, and a message cites its rule by `checklistItem`.
 */
import { collectError, fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, type Span } from '../../text/source.js';
import { WHOLE_LANGUAGE, type Environment, type System } from '../environment.js';
import { INTRINSICS, findIntrinsic, isFunctionName, resultMode, variableMode } from '../intrinsics.js';
import { STATEMENT_FORMS } from '../parse/statement-forms.js';
import { missingFunctionAdvice } from '../suggest/missing-intrinsics.js';
import { misspellingAdvice, productAdvice } from '../suggest/phrases.js';
import {
  flattenExpression,
  isFunctionStatement,
  type Executable,
  type Expression,
  type Reference,
  type Statement,
  type StatementBase,
} from '../syntax.js';
import { mapParts } from '../tree.js';
import { isExecutable, neverFallsThrough } from './flow.js';

export const SYSTEM_NAMES: Readonly<Record<System, string>> = {
  1: 'System I',
  2: 'System II',
  3: 'System III',
  4: 'the complete FORTRAN',
};

/** Throws if the feature described by `what` needs a later system than the current one. */
function requireSystem(required: System, current: System, what: string, span: Span, checklistItem?: string): void {
  if (required <= current) return;
  fail(`${what} belongs to ${SYSTEM_NAMES[required]}, and is not in ${SYSTEM_NAMES[current]}`, {
    span,
    help: `%system ${required === 4 ? 'all' : required} allows it`,
    checklistItem,
  });
}

/** Checks a variable's name against the rules of System I. `isSet` says whether anything assigns to a name. */
function checkVariable({ name, span }: Reference, isSet: (name: string) => boolean): void {
  if (findIntrinsic(name)) {
    fail(`${name} cannot be a variable, because ${name.replace(/F?$/, 'F')} is a function`, {
      span,
      help: 'choose another name',
      fix: `${variableMode(name) === 'fixed' ? 'A' : 'V'}${name.replace(/F$/, '')}`.slice(0, 6),
      checklistItem: '1.5.4',
    });
  }
  // Blanks are ignored, so `SQRTF X` arrives here as a variable named SQRTFX.
  const functionPrefix = [...INTRINSICS.keys()].find((each) => name.startsWith(each));
  if (functionPrefix && !isSet(name)) {
    fail(`the argument of ${functionPrefix} must be in parentheses`, {
      span,
      help: 'put it in parentheses',
      fix: `${functionPrefix}(${name.slice(functionPrefix.length)})`,
      checklistItem: '1.7',
    });
  }
  const product = isSet(name) ? undefined : productAdvice(span, isSet);
  if (product) fail(`nothing sets a variable ${name}`, { span, ...product });
  if (variableMode(name) === 'fixed') {
    fail(`in System I a name cannot start with ${name[0]}`, {
      span,
      help: 'put another letter first',
      rename: { name, to: `A${name}`.slice(0, 6) },
      note: 'I to N are kept for the integers of System II',
      checklistItem: '1.5.2',
    });
  }
}

/** Checks a name followed by parentheses in System I, which has no arrays and no fixed point functions. */
function checkFunction(call: Reference, environment: Environment): void {
  const { name, nameSpan: span } = call;
  const fn = INTRINSICS.get(name);
  if (fn) {
    if (fn.argumentMode === 'fixed' || resultMode(name) === 'fixed') requireSystem(2, 1, name, span);
    return;
  }
  if (environment.variables.get(name)?.dimensions.length) requireSystem(2, 1, 'an array', span);
  if (environment.procedures.has(name)) return;
  const advice = INTRINSICS.has(`${name}F`)
    ? { help: `did you mean ${name}F?`, fix: `${name}F` }
    : (missingFunctionAdvice(name, call) ??
      (name.length > 2 ? misspellingAdvice(name, [...INTRINSICS.keys()]) : undefined));
  if (advice) fail(`there is no function ${name}`, { span, ...advice, checklistItem: '1.6' });
}

const hasTooFewArguments = (each: Expression): boolean =>
  each.kind === 'reference' && each.arguments?.length === 1 && (INTRINSICS.get(each.name)?.arity ?? 1) !== 1;

function checkConstant(text: string, span: Span): void {
  if (!text.includes('.')) {
    fail('in System I every constant has a decimal point', {
      span,
      help: 'add a decimal point',
      // The point goes before any exponent: `5` becomes `5.`, and `5E3` becomes `5.E3`.
      fix: textOf(span).replace(/(?=\s*E)|$/i, '.'),
      checklistItem: '1.4',
    });
  }
  const size = Number(text);
  if (size > 1e38 || (size > 0 && size < 1e-38)) {
    fail(`${text} is outside the range of 1E-38 to 1E38`, { span, checklistItem: '1.14' });
  }
}

/** Checks a statement against the extra rules of System I. */
function checkSystemOne(
  statement: StatementBase & Executable<Expression, Reference>,
  environment: Environment,
  isSet: (name: string) => boolean,
  diagnostics: Diagnostic[],
): void {
  const { label } = statement;
  if (label && (label.number < 3 || label.number > 32000)) {
    fail('in System I a statement number is from 3 to 32000', {
      span: label.span,
      note: '1 and 2 are kept for the standard formats',
    });
  }
  if (statement.kind === 'device') {
    if (statement.format && statement.format.number > 2) {
      requireSystem(2, 1, 'a format other than 1 or 2', statement.format.span);
    }
    if (statement.list?.some((item) => 'items' in item)) {
      requireSystem(2, 1, 'a loop in a list', statement.span);
    }
  }
  const checkOne = (each: Expression): void => {
    if (each.kind === 'number') checkConstant(each.text, each.span);
    else if (each.kind === 'reference' && each.arguments) checkFunction(each, environment);
    else if (each.kind === 'reference') checkVariable(each, isSet);
  };
  mapParts(statement, {
    value: (value) => {
      const all = flattenExpression(value);
      // In MAXF(A B) the mistake is a missing comma, which the checker will report.
      if (!all.some(hasTooFewArguments)) for (const each of all) collectError(diagnostics, () => checkOne(each));
    },
    lvalue: (lvalue) => {
      if (lvalue.arguments) {
        fail('this must be a plain variable', {
          span: lvalue.span,
          note: 'subscripts and function statements belong to System II',
          checklistItem: '1.9',
        });
      }
      collectError(diagnostics, () => checkOne(lvalue));
    },
  });
}

/** Throws if a statement uses a feature from a later system. */
function checkStatement(statement: Statement, environment: Environment, insideDo: boolean): void {
  const { system: current } = environment;
  const { span, keyword } = statement;
  if (statement.kind === 'computed go to' || statement.kind === 'assigned go to') {
    requireSystem(3, current, `the ${statement.kind.replace('go to', 'GO TO')}`, span);
  }
  // END only marks the end of a program's cards, so every system allows it.
  if (keyword !== 'END') {
    const required = STATEMENT_FORMS.find((form) => form.keyword === keyword)?.system ?? 1;
    // A keyword such as `IF (SENSE LIGHT` has a parenthesis, which the message leaves out.
    requireSystem(required, current, keyword.replace('(', ''), span);
  }
  if (statement.isBoolean || statement.kind === 'passed') requireSystem(4, current, 'a letter in column 1', span);
  if (statement.kind === 'device' && statement.formatArray) {
    requireSystem(4, current, 'a FORMAT in an array', statement.formatArray.span);
  }
  if (statement.kind === 'do' && insideDo) requireSystem(3, current, 'a DO inside another', span);
  for (const declared of statement.kind === 'dimension' ? statement.names : []) {
    if (declared.numbers.length > 1) requireSystem(3, current, 'an array of two or three dimensions', declared.span);
  }
  if (isFunctionStatement(statement) && !INTRINSICS.has(statement.target.name)) {
    requireSystem(2, current, 'a function statement', span, '1.9');
  }
  if (
    statement.kind === 'faulty' ||
    !(isExecutable(statement) || isFunctionStatement(statement)) ||
    statement.kind === 'end'
  ) {
    return;
  }

  const checkUse = (expression: Expression): void => {
    for (const each of flattenExpression(expression)) {
      if (each.kind === 'text') {
        fail(`this is H text, which is not in ${SYSTEM_NAMES[current]}`, {
          span: each.span,
          help: 'if an operation symbol is missing, such as * to multiply, put it in; %system all allows text',
          checklistItem: '1.10',
        });
      }
      if (each.kind !== 'reference' || !each.arguments) continue;
      const kind = environment.procedures.get(each.name)?.kind;
      if (kind) requireSystem(isFunctionName(each.name) ? 2 : 4, current, `a call of a ${kind}`, each.nameSpan);
      else if (each.arguments.length > 1 && environment.variables.get(each.name)?.dimensions.length) {
        requireSystem(3, current, 'a second subscript', each.span);
      }
    }
  };
  mapParts(statement as StatementBase & Executable<Expression, Reference>, { value: checkUse, lvalue: checkUse });
}

/** Checks statements against the current system. Returns them, with those that break its rules marked as faulty. */
export function enforceSystem(
  statements: readonly Statement[],
  environment: Environment,
  diagnostics: Diagnostic[],
): readonly Statement[] {
  if (environment.system === WHOLE_LANGUAGE) return statements;
  const assignedNames = new Set(environment.variables.keys());
  for (const statement of statements) {
    if (statement.kind === 'formula') assignedNames.add(statement.target.name);
    if (statement.kind === 'device' && statement.operation === 'READ') {
      for (const item of statement.list ?? []) if ('lvalue' in item) assignedNames.add(item.lvalue.name);
    }
  }

  // The statement numbers at which the DO loops around the current statement end.
  const openRanges = new Set<number>();
  const checked = statements.map((statement): Statement => {
    const diagnosticsBefore = diagnostics.length;
    collectError(diagnostics, () => {
      checkStatement(statement, environment, openRanges.size > 0);
      if (environment.system > 1 || statement.kind === 'faulty' || statement.kind === 'end') return;
      checkSystemOne(
        statement as StatementBase & Executable<Expression, Reference>,
        environment,
        (name) => assignedNames.has(name),
        diagnostics,
      );
    });
    if (statement.kind === 'do') openRanges.add(statement.last.number);
    openRanges.delete(statement.label?.number ?? 0);
    return diagnostics.length > diagnosticsBefore ? { ...statement, kind: 'faulty' } : statement;
  });

  const last = checked.findLast((statement) => statement.kind !== 'end');
  if (environment.system === 1 && last && last.kind !== 'faulty' && !neverFallsThrough(last)) {
    diagnostics.push(
      warning('the last statement should be STOP, GO TO or IF', {
        span: last.span,
        help: 'add STOP after it',
        note: 'a real 704 would run on into whatever lay next in core',
        checklistItem: '1.18',
      }),
    );
  }
  return checked;
}
