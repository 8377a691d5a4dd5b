/** Names an address for the user, by its library routine, its statement or its variable. */
import { variableMode } from '../../compiler/intrinsics.js';
import type { Section } from '../../compiler/module.js';
import { sizeOf, subscriptsAt, type Shape } from '../../compiler/tree.js';
import { ROUTINE_LABELS, libraryAddress } from '../../library/library.js';
import type { Loader, Site } from '../../loader/loader.js';
import { octal, type Mode } from '../../machine/word.js';
import { describeSpan, textOf } from '../../text/source.js';

export function libraryRoutineAt(address: number): string {
  return ROUTINE_LABELS.findLast((name) => libraryAddress(name) <= address) ?? 'the calls to the host';
}

/** Describes a place in resident code, as in `statement 10 (cell 3, line 4)`. */
export function describeSite({ module, section: { span, label, title }, address }: Site): string {
  const within = module.kind === 'procedure' ? ` of ${module.title}` : '';
  if (!span) return title ? `${title}${within}` : octal(address, 5);
  return label
    ? `statement ${label.number}${within} (${describeSpan(span)})`
    : `${describeSpan(span)}${within && `, in ${module.title}`}`;
}

/** The source of a statement on one line, with its number. */
export function statementText({ span, label, title }: Section): string {
  return span ? `${label ? `${label.number} ` : ''}${textOf(span).replace(/\s*\n\s*/g, ' ')}` : (title ?? '');
}

/**
 * The name of the element that is `offset` words below an array's first, such as `A(2,3)`. Arrays run downward in core.
 */
export function elementName(name: string, shape: Shape, offset: number): string {
  return shape.dimensions.length > 0 ? `${name}(${subscriptsAt(shape, offset).join(',')})` : name;
}

/** The variable or array element at an address. If several share the word, this is the first one found. */
export function variableAt(loader: Loader, address: number): { name: string; mode: Mode } | undefined {
  for (const { owner, variables } of loader.resident.scopes()) {
    for (const [name, variable] of variables) {
      const offset = loader.addressOf(variable) - address;
      if (offset < 0 || offset >= sizeOf(variable)) continue;
      return {
        name: elementName(name, variable, offset) + (owner ? ` of ${owner.procedures[0].signature.name}` : ''),
        mode: variableMode(name),
      };
    }
  }
  return undefined;
}
