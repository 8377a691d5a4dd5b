/** The calls that led to where the machine is. */
import { LINK, type Annotation } from '../../compiler/module.js';
import { NOWHERE } from '../../library/host-calls.js';
import { ROUTINES, libraryAddress } from '../../library/library.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { ADDRESS_MASK, decrementOf } from '../../machine/word.js';

/** TSX leaves the complement of its own address in an index register. */
export const callAt = (link: number): number => -link & ADDRESS_MASK;

export const startsStatement = (site: Site | undefined): site is Site =>
  site !== undefined && site.section.executable && site.address === site.base + site.section.start;

/** The marks of a statement's words, up to this one. */
export const marksBefore = ({ module, section, address, base }: Site): Annotation[] =>
  Array.from(
    { length: address - base - section.start },
    (_, at) => module.annotations.get(section.start + at) ?? [],
  ).flat();

/** Whose call the library is serving. */
function libraryCaller(cpu: Cpu, loader: Loader, address: number): number {
  const linkIsSaved =
    address > libraryAddress(NOWHERE) &&
    !ROUTINES.some((name) => libraryAddress(name) === address && !loader.inLibrary(callAt(cpu.state.xr4)));
  return callAt(linkIsSaved ? decrementOf(cpu.read(libraryAddress('LINK'))) : cpu.state.xr4);
}

/** Where a procedure was called from. Assembly keeps its link where it likes, so there this is a guess. */
function callerOf(cpu: Cpu, { address, module, base, section }: Site): number | undefined {
  if (module.kind !== 'procedure') return undefined;
  const { labels, symbolic } = module.code;
  // A subprogram's function statements each have a link of their own, unless they leave register 4 alone.
  const isEntry = !section.executable && section.span !== undefined;
  const { operation, operand } = symbolic[section.start];
  if (isEntry && operation !== 'SXD') return callAt(cpu.state.xr4);
  const own = isEntry ? operand?.symbol : undefined;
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
  let site = loader.siteAt(loader.inLibrary(address) ? libraryCaller(cpu, loader, address) : address);
  while (site && !chain.some(({ section }) => section === site?.section)) {
    chain.push(site);
    const caller = callerOf(cpu, site);
    site = caller === undefined ? undefined : loader.siteAt(caller);
  }
  return chain;
}
