/** Names for addresses, and the calls that led to where the machine is. */
import { LINK, type Section } from '../compiler/module.js';
import { variableMode } from '../compiler/functions.js';
import { sizeOf, type Shape } from '../compiler/tree.js';
import { NOWHERE } from '../library/host-calls.js';
import { LIBRARY_BASE, ROUTINES, libraryAddress } from '../library/library.js';
import type { Cpu } from '../machine/cpu.js';
import { ADDRESS_MASK, decrementOf, octal, type Mode } from '../machine/word.js';
import { textOf, whereIs } from '../text/source.js';
import { firstFreeWord } from '../loader/layout.js';
import type { Loader, Site } from '../loader/loader.js';

export const inLibrary = (address: number): boolean => address >= LIBRARY_BASE && address < firstFreeWord();

/** TSX leaves the complement of its own address in an index register. */
export const callAt = (link: number): number => -link & ADDRESS_MASK;

export const startsStatement = (site: Site | undefined): site is Site =>
  site !== undefined && site.section.executable && site.address === site.base + site.section.start;

export function routineAt(address: number): string {
  return ROUTINES.findLast((name) => libraryAddress(name) <= address) ?? 'the calls to the host';
}

/** Whose call the library is serving. */
function libraryCaller(cpu: Cpu, address: number): number {
  const linkIsSaved =
    address > libraryAddress(NOWHERE) &&
    !ROUTINES.some((name) => libraryAddress(name) === address && !inLibrary(callAt(cpu.state.xr4)));
  return callAt(linkIsSaved ? decrementOf(cpu.read(libraryAddress('LINK'))) : cpu.state.xr4);
}

/** Where a procedure was called from. Assembly keeps its link where it likes, so there this is a guess. */
function callerOf(cpu: Cpu, { address, module, base, section }: Site): number | undefined {
  if (module.kind !== 'procedure') return undefined;
  const { labels, symbolic } = module.code;
  // A subprogram's function statements each have a link of their own.
  const own =
    symbolic[section.start].operation === 'SXD' && !section.executable
      ? symbolic[section.start].operand?.symbol
      : undefined;
  const link = labels.get(own ?? LINK);
  return callAt(
    module.isAssembly || link === undefined || (own && address === base + section.start)
      ? cpu.state.xr4
      : decrementOf(cpu.read(base + link)),
  );
}

/** The statement that an address belongs to, then the one that called it, and so on out to the main program. */
export function callChain(cpu: Cpu, loader: Loader, address: number): Site[] {
  const chain: Site[] = [];
  let site = loader.siteAt(inLibrary(address) ? libraryCaller(cpu, address) : address);
  while (site && !chain.some(({ section }) => section === site?.section)) {
    chain.push(site);
    const caller = callerOf(cpu, site);
    site = caller === undefined ? undefined : loader.siteAt(caller);
  }
  return chain;
}

/** `statement 10 (cell 3, line 4)`. */
export function placeText({ module, section: { span, label, title }, address }: Site): string {
  const within = module.kind === 'procedure' ? ` of ${module.title}` : '';
  if (!span) return title ? `${title}${within}` : octal(address, 5);
  return label
    ? `statement ${label.number}${within} (${whereIs(span)})`
    : `${whereIs(span)}${within && `, in ${module.title}`}`;
}

/** A section's statement on one line. */
export function statementText({ span, label, title }: Section): string {
  return span ? `${label ? `${label.number} ` : ''}${textOf(span).replace(/\s*\n\s*/g, ' ')}` : (title ?? '');
}

/** `A(2,3)` for the word `offset` below an array's first. */
export function elementName(name: string, { dimensions }: Shape, offset: number): string {
  const subscripts = dimensions.map((size, at) => {
    const steps = Math.floor(offset / sizeOf({ dimensions: dimensions.slice(0, at) }));
    return (at === dimensions.length - 1 ? steps : steps % size) + 1;
  });
  return dimensions.length > 0 ? `${name}(${subscripts.join(',')})` : name;
}

/** The first variable that has a word, if any. */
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
