/**
 * The assembler's symbol table, which also evaluates address expressions:
 *
 *   address = [+ | -] term {(+ | -) term}
 *   term    = element {(* | /) element}
 *   element = label | $ routine | decimal number | `*` | nothing, which is zero
 *
 * As an element, `*` is the address of the current line. There are two dialects: SAP, in `%sap` blocks, and its
 * successor FAP, in decks of cards.
 */
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';
import { didYouMean, truncate } from '../text/words.js';
import type { ExternalKind } from './assemble.js';
import type { SapToken } from './sap-line.js';

/** Looks up a name that the program does not define. Returns undefined if the name is unknown. */
export type ExternalResolver = (name: string) => { kind: ExternalKind; name: string } | undefined;

/** The value of an address expression. */
export interface AddressValue {
  /** The value if the program is loaded at address 0. */
  readonly value: number;
  /** How many times to add the program's base address: 1 for a label, 0 for a number or a difference of labels. */
  readonly relocationCount: number;
  /** The first label or external name that the expression adds. */
  readonly symbol?: string;
  readonly external?: ExternalKind;
}

const NOT_RELOCATABLE = 'an address must work out to a number, or to one label plus or minus a number';

export class SymbolTable {
  readonly defined = new Map<string, AddressValue>();
  /** The names that are declared by EXTERN, or that have `$` before them anywhere in the program. */
  readonly declaredExternals = new Set<string>();

  /** In FAP (`isFap`), a name is external only if it is in `declaredExternals`. In SAP, any undefined name may be. */
  constructor(
    private readonly resolveExternal: ExternalResolver,
    private readonly isFap: boolean,
  ) {}

  /** Evaluates an address expression. `here` is the address that `*` stands for. */
  evaluate({ text, span }: SapToken, here: number): AddressValue {
    const failUnreadable = (): never =>
      fail(`cannot read the address \`${truncate(text)}\``, { span, help: 'write it like X, X+1, *-2, 100 or =1.5' });
    let sum: AddressValue = { value: 0, relocationCount: 0 };
    // Split before each sign, so that `X+2*N-1` gives `X`, `+2*N` and `-1`.
    for (const termText of text.split(/(?=[+-])/)) {
      const sign = termText.startsWith('-') ? -1 : 1;
      let term: AddressValue | undefined;
      let remaining = termText.replace(/^[+-]/, '');
      if (remaining === '' && termText !== '') failUnreadable();
      while (!term || remaining !== '') {
        // Match an operator and an element. The first element of a term has no operator, hence the empty group.
        const [matched, operator, name] =
          (term ? /^([*/])(\*|\$?[A-Z\d().]*)/ : /^()(\*|\$?[A-Z\d().]*)/).exec(remaining) ?? failUnreadable();
        const element = this.evaluateElement(name, span, here);
        term = term ? multiplyOrDivide(term, operator, element, span) : element;
        remaining = remaining.slice(matched.length);
      }
      // An external name can only be added, and only to plain numbers.
      if ((term.external && (sign < 0 || sum.symbol)) || (sum.external && term.symbol)) fail(NOT_RELOCATABLE, { span });
      // The sum keeps the first symbol that is added, as opposed to subtracted.
      const withSymbol = sum.symbol || sign < 0 ? sum : term;
      sum = {
        ...withSymbol,
        value: sum.value + sign * term.value,
        relocationCount: sum.relocationCount + sign * term.relocationCount,
      };
    }
    if (sum.relocationCount !== 0 && sum.relocationCount !== 1) fail(NOT_RELOCATABLE, { span });
    // A difference of labels, such as `END-START`, is a plain number, so it loses its symbol.
    return sum.relocationCount === 0 && !sum.external ? { value: sum.value, relocationCount: 0 } : sum;
  }

  private evaluateElement(text: string, span: Span, here: number): AddressValue {
    if (/^\d*$/.test(text)) return { value: Number(text), relocationCount: 0 };
    if (text === '*') return { value: here, relocationCount: 1, symbol: '*' };
    const local = this.defined.get(text);
    if (local) return local.relocationCount === 1 ? { ...local, symbol: text } : local;
    const name = text.replace(/^\$/, '');
    const isDeclared = name !== text || this.declaredExternals.has(name);
    const found = isDeclared || !this.isFap ? this.resolveExternal(name) : undefined;
    if (found) return { value: 0, relocationCount: 0, symbol: found.name, external: found.kind };
    if (!this.isFap) {
      fail(`${truncate(name)} is not a label, a resident variable or a routine`, {
        span,
        help: didYouMean(name, this.defined.keys()),
      });
    }
    if (isDeclared) fail(`${truncate(name)} is not a subprogram of this job, or of the library`, { span });
    return fail(`${truncate(name)} is not a label, or is needed before the card that defines it`, {
      span,
      help: didYouMean(name, this.defined.keys()) ?? 'a subprogram outside the deck has a $ before its name',
    });
  }
}

function multiplyOrDivide(left: AddressValue, operator: string, right: AddressValue, span: Span): AddressValue {
  // A label may be multiplied by zero. That is what makes `**` zero: it is the element `*`, times an empty element.
  const isZero = operator === '*' && [left, right].some(({ value, symbol }) => value === 0 && !symbol);
  if (!isZero && (left.symbol || right.symbol)) fail('a label cannot be multiplied or divided', { span });
  const value = operator === '*' ? left.value * right.value : Math.trunc(left.value / (right.value || 1)); // x/0 is x
  return { value, relocationCount: 0 };
}
