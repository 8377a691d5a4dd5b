/** Gives every expression its mode, and finds out which names are functions. */
import { floatingWord, parseDecimal, type Decimal } from '../../machine/decimal.js';
import { LARGEST_FIXED, fixedWord, type Mode } from '../../machine/word.js';
import { refuse, warning, type Details } from '../../text/diagnostic.js';
import { textOf, type Span } from '../../text/source.js';
import { brief, count, nearest } from '../../text/words.js';
import { callProblem, modeProblem, type Call } from '../environment.js';
import { FUNCTIONS, isFunctionName, resultMode, type KnownFunction } from '../functions.js';
import type { Expression, Name, Reference } from '../syntax.js';
import type { Value } from '../tree.js';
import { checkPlace } from './place.js';
import type { Scope } from './scope.js';
import { checkLength } from './storage.js';

/** FORTRAN IV's names for functions that the 704 has under another. */
const RENAMED: Readonly<Record<string, string | undefined>> = {
  ALOG: 'LOGF',
  ALOG10: 'LOG10F',
  IABS: 'XABSF',
  IFIX: 'XFIXF',
  AINT: 'INTF',
  AMOD: 'MODF',
  AMAX1: 'MAX1F',
  AMIN1: 'MIN1F',
  ISIGN: 'XSIGNF',
  IDIM: 'XDIMF',
};

/** More would run from the top of core into COMMON. */
const MOST_ARGUMENTS = 100;

function constant(scope: Scope, text: string, span: Span): Value {
  if (/^\d+$/.test(text)) {
    const kept = Number(BigInt(text.slice(-17)) % BigInt(LARGEST_FIXED + 1));
    if (Number(text) > LARGEST_FIXED) {
      scope.diagnostics.push(
        warning(`${brief(text)} is too large for fixed point, and becomes ${kept}`, {
          span,
          help: 'a decimal point would make it floating',
          fix: `${text}.`,
          item: '1.4',
        }),
      );
    }
    return { kind: 'constant', mode: 'fixed', word: fixedWord(kept), text: String(kept), span };
  }
  const word =
    floatingWord(parseDecimal(text) as Decimal) ??
    refuse(`${brief(text)} is outside the 704's range of 1E-38 to 1E38`, { span, item: '1.14' });
  return {
    kind: 'constant',
    mode: 'floating',
    word,
    text: text.length > 14 ? Number(text).toExponential(8).toUpperCase() : text,
    span,
  };
}

/** How to turn a value into the other mode. */
function conversion(value: Value): Details {
  const typed = textOf(value.span);
  const bare = value.kind === 'negate' ? value.operand : value;
  if (bare.kind === 'constant' && value.mode === 'fixed') {
    return { span: value.span, help: 'give the constant a decimal point', fix: `${typed}.`, item: '1.4' };
  }
  if (bare.kind === 'constant' && /\.0*$/.test(typed)) {
    return { span: value.span, help: 'take the point off the constant', fix: typed.replace(/\.0*$/, '') };
  }
  if (value.mode === 'floating') return { span: value.span, help: 'convert it with XFIXF', fix: `XFIXF(${typed})` };
  const byName =
    bare.kind === 'place'
      ? { note: `${bare.variable.name} is fixed point because it starts with one of I to N`, item: '1.5.2' }
      : {};
  return { span: value.span, help: 'convert it with FLOATF', fix: `FLOATF(${typed})`, ...byName };
}

function sameMode(values: readonly Value[]): Mode {
  const fixed = values.filter(({ mode }) => mode === 'fixed');
  if (fixed.length === 0 || fixed.length === values.length) return values[0].mode;
  const odd = fixed.find(({ kind }) => kind === 'constant') ?? fixed[0];
  return refuse('this expression mixes fixed and floating point', { label: 'this is fixed point', ...conversion(odd) });
}

function known(fn: KnownFunction, { span, arguments: list = [] }: Reference, scope: Scope): Value {
  const values = list.map((each) => checkValue(scope, each));
  if (fn.count === 'many' ? values.length < 2 : values.length !== fn.count) {
    const run = values.length === 1 && /[\w.)]\s+[-+\w.]/.test(textOf(list[0].span));
    const wanted = fn.count === 'many' ? 'two or more arguments' : count(fn.count, 'argument');
    refuse(`${fn.name} takes ${wanted}, but is given ${values.length}`, {
      span,
      ...(run
        ? {
            help: 'put a comma between them',
            fix: { span: list[0].span, text: textOf(list[0].span).replace(/\s+/, ', ') },
          }
        : {}),
      item: '1.8',
    });
  }
  const odd = values.find(({ mode }) => mode !== fn.takes);
  if (odd) {
    const twin = [...FUNCTIONS.values()].find(
      (each) =>
        fn.inLine &&
        each.inLine === fn.inLine &&
        values.every(({ mode }) => mode === each.takes) &&
        resultMode(each.name) === each.takes,
    );
    refuse(`${fn.name} takes ${fn.takes} point arguments, and this is ${odd.mode}`, {
      ...conversion(odd),
      ...(twin ? { note: `${twin.name} is the same for ${twin.takes} point` } : {}),
    });
  }
  return { kind: 'known', function: fn, arguments: values, mode: resultMode(fn.name), span };
}

/** What a name that is no procedure may have been meant for. */
function guess(scope: Scope, { name, span }: Name, by: Call['by']): Details {
  const renamed = RENAMED[name];
  if (renamed && by === 'formula') {
    return { help: `that name came later, with FORTRAN IV; on the 704 it is ${renamed}`, fix: renamed, item: '1.6' };
  }
  const procedures = [...scope.environment.procedures.keys()];
  const candidates = by === 'CALL' ? procedures : [...FUNCTIONS.keys(), ...procedures, ...scope.arrays()];
  const meant =
    candidates.find((each) => each.replaceAll('O', '0') === name.replaceAll('O', '0')) ?? nearest(name, candidates);
  if (meant) return { help: `did you mean ${meant}?`, fix: meant, item: FUNCTIONS.has(meant) ? '1.6' : undefined };
  if (by === 'CALL') return {};
  if (isFunctionName(name)) return { item: '1.6' };
  return /^[I-N]/.test(name) ? {} : { fix: { span: { ...span, start: span.end }, text: '*' }, item: '1.10' };
}

/** Checks the use of a subprogram or function statement, and gives its arguments. */
export function checkCall(scope: Scope, callee: Name, by: Call['by'], list: readonly Expression[]): Value[] {
  const { name, span } = callee;
  const signature = scope.procedure(name);
  const problem = callProblem({ name, by, arguments: list.length }, signature);
  if (problem && scope.runsNow) {
    refuse(problem.message, { span, help: problem.help, ...(signature ? {} : guess(scope, callee, by)) });
  }
  if (problem && scope.definitions.has(name)) refuse(problem.message, { span, help: problem.help });
  checkLength(callee, isFunctionName(name) ? 7 : 6);
  if (list.length > MOST_ARGUMENTS) refuse(`${name} is given more than ${MOST_ARGUMENTS} arguments`, { span });

  return list.map((expression, at) => {
    if (expression.kind === 'text' && !isFunctionName(name))
      return { ...expression, mode: 'floating', passesAsItIs: true };
    const value = checkValue(scope, expression);
    const message = signature && !problem && modeProblem(signature, at, value.mode);
    if (!message) return value;
    // A subprogram may only be moving the word about, so that is allowed.
    if (isFunctionName(name)) refuse(message, conversion(value));
    scope.diagnostics.push(
      warning(message, { ...conversion(value), note: 'an argument is passed as it is, and not converted' }),
    );
    return { ...value, passesAsItIs: true };
  });
}

function reference(scope: Scope, node: Reference): Value {
  const { name, nameSpan, span, arguments: list } = node;
  if (!list || scope.isArray(name)) return checkPlace(scope, node);
  // Real decks write SQRT for SQRTF. A program's own definition comes before either.
  const fn = scope.procedure(name) ? undefined : (FUNCTIONS.get(name) ?? FUNCTIONS.get(`${name}F`));
  if (fn) return known(fn, node, scope);
  const values = checkCall(scope, { name, span: nameSpan }, 'formula', list);
  return { kind: 'call', name, local: scope.definitions.has(name), arguments: values, mode: resultMode(name), span };
}

export function checkValue(scope: Scope, expression: Expression): Value {
  const { span } = expression;
  switch (expression.kind) {
    case 'number':
      return constant(scope, expression.text, span);
    case 'text':
      return refuse('H text can stand only in a FORMAT, or as an argument of a subprogram', {
        span,
        help: 'to get text into a variable, read it with an A field',
      });
    case 'reference':
      return reference(scope, expression);
    case 'group':
    case 'negate': {
      const operand = checkValue(scope, expression.operand);
      return { kind: expression.kind, operand, mode: operand.mode, span };
    }
    case 'power': {
      const [base, exponent] = [checkValue(scope, expression.base), checkValue(scope, expression.exponent)];
      if (base.mode === 'fixed' && exponent.mode === 'floating') {
        refuse('a fixed point number cannot be raised to a floating power', conversion(base));
      }
      return { kind: 'power', base, exponent, mode: base.mode, span };
    }
    case 'chain': {
      const first = checkValue(scope, expression.first);
      const rest = expression.rest.map(({ operator, operand }) => ({ operator, operand: checkValue(scope, operand) }));
      return { kind: 'chain', first, rest, mode: sameMode([first, ...rest.map(({ operand }) => operand)]), span };
    }
  }
}
