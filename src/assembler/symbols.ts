/**
 * An assembly's labels, and the addresses that are worked out from them:
 *
 *   address = [+ | -] term {(+ | -) term}
 *   term    = element {(* | /) element}
 *   element = label | $ routine | decimal number | `*` | nothing, which is zero
 */
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';
import { truncate, didYouMean } from '../text/words.js';
import type { ExternalKind } from './assemble.js';
import type { Token } from './sap-line.js';

/** What a name that the program does not define refers to, if anything. */
export type Outside = (name: string) => { kind: ExternalKind; name: string } | undefined;

export interface Address {
  /** With the program at 0. */
  readonly value: number;
  /** How many times over it moves when the program does. */
  readonly moves: number;
  /** The first label or outside name in it. */
  readonly symbol?: string;
  readonly external?: ExternalKind;
}

const ONE_LABEL = 'an address can hold one label, and cannot subtract it';

export class Symbols {
  readonly defined = new Map<string, Address>();
  readonly declared = new Set<string>();

  /** In FAP an outside name has $ before it, here or somewhere, or is declared by EXTERN. */
  constructor(
    private readonly outside: Outside,
    private readonly isFap: boolean,
  ) {}

  /** `here` is the location that `*` stands for. */
  address({ text, span }: Token, here: number): Address {
    const unreadable = (): never =>
      fail(`cannot read the address \`${truncate(text)}\``, { span, help: 'write it like X, X+1, *-2, 100 or =1.5' });
    let sum: Address = { value: 0, moves: 0 };
    for (const signed of text.split(/(?=[+-])/)) {
      const sign = signed.startsWith('-') ? -1 : 1;
      let term: Address | undefined;
      let left = signed.replace(/^[+-]/, '');
      if (left === '' && signed !== '') unreadable();
      while (!term || left !== '') {
        const [whole, operator, name] =
          (term ? /^([*/])(\*|\$?[A-Z\d().]*)/ : /^()(\*|\$?[A-Z\d().]*)/).exec(left) ?? unreadable();
        const element = this.element(name, span, here);
        term = term ? product(term, operator, element, span) : element;
        left = left.slice(whole.length);
      }
      if ((term.external && (sign < 0 || sum.symbol)) || (sum.external && term.symbol)) fail(ONE_LABEL, { span });
      const named = sum.symbol || sign < 0 ? sum : term;
      sum = { ...named, value: sum.value + sign * term.value, moves: sum.moves + sign * term.moves };
    }
    if (sum.moves !== 0 && sum.moves !== 1) fail(ONE_LABEL, { span });
    return sum.moves === 0 && !sum.external ? { value: sum.value, moves: 0 } : sum;
  }

  private element(text: string, span: Span, here: number): Address {
    if (/^\d*$/.test(text)) return { value: Number(text), moves: 0 };
    if (text === '*') return { value: here, moves: 1, symbol: '*' };
    const own = this.defined.get(text);
    if (own) return own.moves === 1 ? { ...own, symbol: text } : own;
    const name = text.replace(/^\$/, '');
    const isDeclared = name !== text || this.declared.has(name);
    const found = isDeclared || !this.isFap ? this.outside(name) : undefined;
    if (found) return { value: 0, moves: 0, symbol: found.name, external: found.kind };
    if (!this.isFap) {
      fail(`${truncate(name)} is not a label, a resident variable or a routine`, {
        span,
        help: didYouMean(name, this.defined.keys()),
      });
    }
    if (isDeclared) fail(`${truncate(name)} is not a subprogram of this job, or of the library`, { span });
    return fail(`${truncate(name)} is not a label, or is needed before its card is reached`, {
      span,
      help: didYouMean(name, this.defined.keys()) ?? 'a subprogram outside the deck has a $ before its name',
    });
  }
}

function product(left: Address, operator: string, right: Address, span: Span): Address {
  const isZero = operator === '*' && [left, right].some(({ value, symbol }) => value === 0 && !symbol);
  if (!isZero && (left.symbol || right.symbol)) fail('a label cannot be multiplied or divided', { span });
  const value = operator === '*' ? left.value * right.value : Math.trunc(left.value / (right.value || 1));
  return { value, moves: 0 };
}
