/**
 * Puts the text of an instruction's function in place of a call to it, and does the same for the helpers that it calls.
 * V8 inlines only a few hundred bytes into any one function, and a loop of calls runs at half the speed.
 *
 * This is not a parser. It knows the plain style of this folder, as the TypeScript compiler writes it out. A call
 * inside an expression stays a call, and so does any function that a bundler has changed.
 */
import * as fixed from '../fixed.js';
import * as floating from '../floating.js';
import * as moves from '../moves.js';
import * as shifts from '../shifts.js';
import * as state from '../state.js';

/** Every name that pasted text may use without declaring it. */
export const HELPERS: Readonly<Record<string, unknown>> = { ...state, ...moves, ...fixed, ...floating, ...shifts };

const FUNCTION = /^(?:function \w+)?\((.*?)\) (?:=> )?(.*)$/s;
const NAME = /'[^']*'|(?<![.\w])[A-Za-z_$][\w$]*/g;
const BUILT_IN = /^('.*|s|const|let|if|else|for|return|true|false|undefined|Math)$/;
/** A return, or a call that is a whole statement or all that a constant is set to. */
const EXIT_OR_CALL = /\breturn\b ?([^;]*);|(?<=[;{})]\s+)(const \w+ = )?(\w+\(s\b[^;]*\));/g;
/** An argument may have one level of parentheses. */
const ARGUMENT = /(?<=, )(?:[^(),]|\([^()]*\))+/g;
const CALL = new RegExp(`^(\\w+)\\(s((?:, ${ARGUMENT.source})*)\\)$`);

/** Statements that leave the value of an expression in `$answer`. */
function evaluated(expression: string, depth: number): string {
  const [, name = '', list = ''] = CALL.exec(expression) ?? [];
  const helper = HELPERS[name];
  const text = typeof helper === 'function' ? pasted(helper, list.match(ARGUMENT) ?? [], depth + 1) : undefined;
  return text ?? `$answer = (${expression || 'undefined'});`;
}

/** A block that does `$answer = callee(s, ...operands)`, or undefined if the callee's text is not understood. */
export function pasted(callee: { toString(): string }, operands: readonly string[], depth = 0): string | undefined {
  const [, list = '', text = ''] = FUNCTION.exec(callee.toString().replace(/\/\/.*/g, '')) ?? [];
  const [first, ...parameters] = list.split(', ');
  const body = text.startsWith('{') ? text : `{ return ${text}; }`;
  const declared = [...parameters, ...(body.match(/(?<=\b(const|let) )\w+/g) ?? [])];
  const isKnown = (name: string): boolean => BUILT_IN.test(name) || declared.includes(name) || name in HELPERS;
  if (text === '' || (first !== 's' && first !== '') || !(body.match(NAME) ?? []).every(isKnown)) return undefined;

  // An operand may name the very variable that is about to be declared, so it goes by way of another.
  const carried = parameters.map((_, at) => `const $${at} = ${operands[at]};`);
  const received = parameters.map((name, at) => `let ${name} = $${at};`);
  const expanded = body.replace(EXIT_OR_CALL, (_, value?: string, constant?: string, call = '') => {
    if (value !== undefined) return `{ ${evaluated(value, depth)} break done${depth}; }`;
    return `{ ${evaluated(call as string, depth)} }${constant ? ` ${constant}$answer;` : ''}`;
  });
  return `{ ${carried.join(' ')} done${depth}: { ${received.join(' ')} ${expanded} $answer = undefined; } }`;
}
