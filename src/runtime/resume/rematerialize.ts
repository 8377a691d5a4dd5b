/**
 * Keeps variables and the copies that compiled code makes of them in step, across a halt. What the copies are is data
 * from the compiler: see `Keeping` in compiler/module.ts.
 */
import { residue } from '../../compiler/generate/offset.js';
import type { CachedValue, LiveRange, VariableAddress, Annotation, NamedAddress } from '../../compiler/module.js';
import { sizeOf } from '../../compiler/tree.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { registersOf, setRegisters } from '../../machine/machine.js';
import {
  SIGN,
  decrementOf,
  fields,
  fixedValue,
  fixedWord,
  isNegative,
  withAddress,
  type Word,
} from '../../machine/word.js';
import { note, type Diagnostic } from '../../text/diagnostic.js';
import { placeText } from '../debug/address-names.js';
import { marksBefore } from '../debug/call-chain.js';

const covers = ([first, last]: readonly [number, number], { address, base }: Site): boolean =>
  base + first <= address && address <= base + last;

export const keepingsAt = (site: Site): LiveRange<number>[] =>
  site.module.liveRanges.filter(({ range }) => covers(range, site));

/** A tight loop keeps its index in a register. Whoever looks at a halted machine should find it in core too. */
export function storeLoopIndex(cpu: Cpu, loader: Loader): void {
  const site = loader.siteAt(cpu.state.ic);
  const index =
    site && keepingsAt(site).find(({ cachedValues }) => cachedValues.some(({ into }) => into === 'xr1'))?.index;
  if (index) cpu.write(loader.follow(site.module, index), fixedWord(cpu.state.xr1));
}

/** Brings one statement of a halted program up to date with the variables that were changed while it waited. */
export class Refresher {
  private readonly notes = new Map<string, Diagnostic>();
  private readonly refreshed = new Set<string>();

  /** `wordAtHalt` gives what an address held then. */
  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    private readonly site: Site,
    private readonly wordAtHalt: (address: number) => Word,
  ) {}

  /** Gives a note for each change that comes too late. */
  refresh(): Diagnostic[] {
    for (const keeping of keepingsAt(this.site)) this.renew(keeping);
    for (const name of marksBefore(this.site).flatMap((mark) => this.changedSinceRead(mark) ?? [])) {
      if (this.refreshed.has(name) || this.notes.has(name)) continue;
      this.notes.set(name, note(`${placeText(this.site)} had already read ${name}, and finishes with the old value`));
    }
    return [...this.notes.values()];
  }

  private renew(keeping: LiveRange<number>): void {
    const { cpu, site } = this;
    const { cachedValues, index } = keeping;
    const kept = [
      ...(index ? [index] : []),
      ...cachedValues.flatMap(({ terms }) => terms.map(({ variable }) => variable)),
    ];
    const changed = kept.filter((each) => this.hasChanged(each));
    if (keeping.restarts && !covers(keeping.safepoints, site)) {
      if (changed.length > 0) cpu.state.ic = site.base + keeping.range[0];
      return changed.forEach(({ name }) => this.refreshed.add(name));
    }
    const refused = new Set<string>();
    for (const variable of changed) {
      const reason = this.obstacle(keeping, variable);
      if (!reason) continue;
      const { name } = variable;
      const address = this.addressOf(variable);
      const isIndex = name === index?.name;
      const outcome = isIndex
        ? `${name} was put back to ${fixedValue(this.wordAtHalt(address))}`
        : `the loop keeps the old ${name}`;
      this.notes.set(name, note(`${outcome}: at ${placeText(site)}, ${reason}`));
      if (isIndex) cpu.write(address, this.wordAtHalt(address));
      refused.add(name);
    }
    for (const copy of cachedValues) {
      const variables = copy.terms.map(({ variable }) => variable);
      // A statement that starts again has lost its AC. One that has made its call is done with it.
      const isStale =
        copy.into === 'AC' ? cpu.state.ic === site.address : variables.some((each) => this.hasChanged(each));
      if (!isStale || variables.some(({ name }) => refused.has(name))) continue;
      this.make(copy);
      for (const { name } of variables) this.refreshed.add(name);
    }
  }

  /** Why a loop cannot take a variable's new value, if it cannot. */
  private obstacle(
    { safepoints, cachedValues, bounds }: LiveRange<number>,
    variable: NamedAddress,
  ): string | undefined {
    const { cpu, site } = this;
    const { name } = variable;
    if (!covers(safepoints, site)) return 'the loop is between two passes';
    const isInRegister = cachedValues.some(({ into, terms }) => into === 'xr1' && terms[0].variable.name === name);
    if (isInRegister && cpu.state.ic !== site.address) return 'the library has borrowed its register';
    const value = this.valueOf(variable);
    const bound = bounds.find((each) => each.variable.name === name && (value < each.least || value > each.most));
    return bound && `${name} must be from ${bound.least} to ${bound.most}`;
  }

  private make({ into, terms, base }: CachedValue): void {
    const { cpu, loader, site } = this;
    const word = cpu.read(this.addressOf(terms[0].variable));
    const start = base ? this.addressOf(base) + base.displacement : 0;
    const sum = residue(terms.reduce((total, { variable, factor }) => total + factor * this.valueOf(variable), start));
    if (into === 'AC') {
      setRegisters(cpu.state, { ...registersOf(cpu.state), acSign: Number(isNegative(word)), ac: word % SIGN });
    } else if (typeof into === 'string') cpu.state[into] = sum;
    else {
      const address = loader.resolve(site.module, into.of);
      const old = cpu.read(address);
      const made = {
        word,
        address: withAddress(old, sum),
        decrement: old + fields(0, 0, sum) - fields(0, 0, decrementOf(old)),
      };
      cpu.write(address, made[into.part]);
    }
  }

  /** The name of the variable that a word with this mark has read, if it has changed since. */
  private changedSinceRead(mark: Annotation): string | undefined {
    if (mark.kind === 'fetch') return this.hasChanged(mark.variable) ? mark.variable.name : undefined;
    if (mark.kind !== 'unset') return undefined;
    const { variable } = mark.lvalue;
    const words = variable.home === 'dummy' ? 1 : sizeOf(variable);
    return this.hasChanged(mark.variable, words) ? variable.name : undefined;
  }

  private hasChanged(variable: VariableAddress, words = 1): boolean {
    const top = this.addressOf(variable);
    for (let at = top; at > top - words; at--) if (this.cpu.read(at) !== this.wordAtHalt(at)) return true;
    return false;
  }

  private valueOf(variable: VariableAddress): number {
    return fixedValue(this.cpu.read(this.addressOf(variable)));
  }

  private addressOf(variable: VariableAddress): number {
    return this.loader.follow(this.site.module, variable);
  }
}
