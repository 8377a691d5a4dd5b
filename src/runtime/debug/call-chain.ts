/**
 * Works out the chain of calls that led to an address, like a stack trace. The 704 has no stack. A call (TSX) leaves
 * the negative of its own address in index register 4. That value is called the link, and a routine that needs the
 * register saves the link in a word of its own, with the instruction SXD.
 *
 * A `Site` is an address together with its module and its section. A section is the code of one statement, and it is
 * `executable` in FORTRAN's sense: a formula or a CALL is, but a SUBROUTINE heading or a function statement is not.
 */
import { LINK_LABEL, type Annotation } from '../../compiler/module.js';
import { UNRESOLVED_ENTRY } from '../../library/host-calls.js';
import { ROUTINE_LABELS, libraryAddress } from '../../library/library.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { ADDRESS_MASK, decrementOf } from '../../machine/word.js';

/** The address of a call, given its link. TSX stores the two's complement of its own address. */
export const callAddress = (link: number): number => -link & ADDRESS_MASK;

export const startsStatement = (site: Site | undefined): site is Site =>
  site !== undefined && site.section.executable && site.address === site.base + site.section.start;

/** The annotations on the words of a statement that come before this site. */
export const annotationsBefore = ({ module, section, address, base }: Site): Annotation[] =>
  Array.from(
    { length: address - base - section.start },
    (_, at) => module.annotations.get(section.start + at) ?? [],
  ).flat();

/** The address of the call that a library routine is serving. */
function libraryCaller(cpu: Cpu, loader: Loader, address: number): number {
  const callInRegister = callAddress(cpu.state.xr4);
  // The entries for input and output come first in the library, up to `UNRESOLVED_ENTRY`. They never save their link.
  const isInputOrOutput = address <= libraryAddress(UNRESOLVED_ENTRY);
  const wasJustCalledByProgram =
    ROUTINE_LABELS.some((name) => libraryAddress(name) === address) && !loader.inLibrary(callInRegister);
  if (isInputOrOutput || wasJustCalledByProgram) return callInRegister;
  return callAddress(decrementOf(cpu.read(libraryAddress('LINK'))));
}

/**
 * The address that a procedure was called from. Assembly may keep its link anywhere, so for assembly this is a guess.
 */
function callerOf(cpu: Cpu, { address, module, base, section }: Site): number | undefined {
  if (module.kind !== 'procedure') return undefined;
  const { labels, symbolic } = module.code;
  // A subprogram's prologue, and each function statement (such as `SQRF(X) = X*X`), starts with an SXD that saves its
  // own link. A function statement that leaves register 4 alone has no SXD.
  const isPrologueOrDefinition = !section.executable && section.span !== undefined;
  const { operation, operand } = symbolic[section.start];
  if (isPrologueOrDefinition && operation !== 'SXD') return callAddress(cpu.state.xr4);
  const ownLinkLabel = isPrologueOrDefinition ? operand?.symbol : undefined;
  const linkOffset = labels.get(ownLinkLabel ?? LINK_LABEL);
  const isAboutToSave = ownLinkLabel && address === base + section.start;
  if (module.isAssembly || linkOffset === undefined || isAboutToSave) return callAddress(cpu.state.xr4);
  return callAddress(decrementOf(cpu.read(base + linkOffset)));
}

/** The statement that an address belongs to, then the statement that called it, and so on out to the main program. */
export function callChain(cpu: Cpu, loader: Loader, address: number): Site[] {
  const chain: Site[] = [];
  let site = loader.siteAt(loader.inLibrary(address) ? libraryCaller(cpu, loader, address) : address);
  // A stale link could lead round in a cycle, so stop at a statement that is already in the chain.
  while (site && !chain.some(({ section }) => section === site?.section)) {
    chain.push(site);
    const caller = callerOf(cpu, site);
    site = caller === undefined ? undefined : loader.siteAt(caller);
  }
  return chain;
}
