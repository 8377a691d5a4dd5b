/**
 * Lets a halted program see variables that the user has changed.
 *
 * Compiled code often works from a cached value, such as a DO index in a register or a subscript built into an
 * instruction. The compiler lists these as data (`LiveRange` in compiler/module.ts), with the formula for each. When a
 * variable has changed, the values that depend on it are computed again, which compilers call rematerialisation. A DO
 * loop cannot take a new value at every instruction. Where it cannot, it keeps the old one, and a note says so.
 */
import { wrapAddress } from '../../compiler/generate/offset.js';
import type { Annotation, CachedValue, LiveRange, NamedAddress, VariableAddress } from '../../compiler/module.js';
import { sizeOf } from '../../compiler/tree.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { registersOf, setRegisters } from '../../machine/machine.js';
import {
  SIGN_BIT,
  decrementOf,
  fixedValue,
  fixedWord,
  isNegative,
  packFields,
  withAddress,
  type Word,
} from '../../machine/word.js';
import { note, type Diagnostic } from '../../text/diagnostic.js';
import { describeSite } from '../debug/address-names.js';
import { annotationsBefore } from '../debug/call-chain.js';

const covers = ([first, last]: readonly [number, number], { address, base }: Site): boolean =>
  base + first <= address && address <= base + last;

export const liveRangesAt = (site: Site): LiveRange<number>[] =>
  site.module.liveRanges.filter(({ range }) => covers(range, site));

/** An innermost loop keeps its index in register 1. This stores it in core too, where the user will look for it. */
export function storeLoopIndex(cpu: Cpu, loader: Loader): void {
  const site = loader.siteAt(cpu.state.ic);
  const index =
    site && liveRangesAt(site).find(({ cachedValues }) => cachedValues.some(({ into }) => into === 'xr1'))?.index;
  if (index) cpu.write(loader.currentAddressOf(site.module, index), fixedWord(cpu.state.xr1));
}

/** Brings one statement of a halted program up to date with the variables that were changed during the halt. */
export class Rematerializer {
  private readonly notes = new Map<string, Diagnostic>();
  private readonly updatedNames = new Set<string>();

  /** `wordAtHalt` returns what an address held when the program halted. */
  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    private readonly site: Site,
    private readonly wordAtHalt: (address: number) => Word,
  ) {}

  /** Recomputes the cached values. Returns a note for each change that came too late for this statement. */
  rematerialize(): Diagnostic[] {
    for (const liveRange of liveRangesAt(this.site)) this.updateLiveRange(liveRange);
    for (const name of annotationsBefore(this.site).flatMap((annotation) => this.changedSinceRead(annotation) ?? [])) {
      if (this.updatedNames.has(name) || this.notes.has(name)) continue;
      this.notes.set(
        name,
        note(`${describeSite(this.site)} had already read ${name}, and finishes with the old value`),
      );
    }
    return [...this.notes.values()];
  }

  private updateLiveRange(liveRange: LiveRange<number>): void {
    const { cpu, site } = this;
    const { cachedValues, index } = liveRange;
    const inputs = [
      ...(index ? [index] : []),
      ...cachedValues.flatMap(({ terms }) => terms.map(({ variable }) => variable)),
    ];
    const changed = inputs.filter((each) => this.hasChanged(each));
    // Before its first safepoint, such a range has only loaded cached values, so it can simply start again.
    if (liveRange.canRestart && !covers(liveRange.safepoints, site)) {
      if (changed.length > 0) cpu.state.ic = site.base + liveRange.range[0];
      for (const { name } of changed) this.updatedNames.add(name);
      return;
    }
    const rejected = new Set<string>();
    for (const variable of changed) {
      const reason = this.whyNotUpdatable(liveRange, variable);
      if (!reason) continue;
      const { name } = variable;
      const address = this.addressOf(variable);
      const isIndex = name === index?.name;
      const outcome = isIndex
        ? `${name} was put back to ${fixedValue(this.wordAtHalt(address))}`
        : `the loop keeps the old ${name}`;
      this.notes.set(name, note(`${outcome}: at ${describeSite(site)}, ${reason}`));
      if (isIndex) cpu.write(address, this.wordAtHalt(address));
      rejected.add(name);
    }
    for (const cached of cachedValues) {
      const variables = cached.terms.map(({ variable }) => variable);
      // If the program goes on from this very site, the AC is always reloaded, since a retried statement has lost it.
      // Otherwise the site is a call in progress, and the cached AC is no longer needed.
      const isStale =
        cached.into === 'AC' ? cpu.state.ic === site.address : variables.some((each) => this.hasChanged(each));
      if (!isStale || variables.some(({ name }) => rejected.has(name))) continue;
      this.recompute(cached);
      for (const { name } of variables) this.updatedNames.add(name);
    }
  }

  /** Why a loop cannot take a variable's new value at this instruction, or undefined if it can. */
  private whyNotUpdatable(
    { safepoints, cachedValues, bounds }: LiveRange<number>,
    variable: NamedAddress,
  ): string | undefined {
    const { cpu, site } = this;
    const { name } = variable;
    if (!covers(safepoints, site)) return 'the loop is between two passes';
    const isInRegister = cachedValues.some(({ into, terms }) => into === 'xr1' && terms[0].variable.name === name);
    if (isInRegister && cpu.state.ic !== site.address) return "a library function is using the index's register";
    const value = this.valueOf(variable);
    const bound = bounds.find((each) => each.variable.name === name && (value < each.min || value > each.max));
    return bound && `${name} must be from ${bound.min} to ${bound.max}`;
  }

  /** Computes a cached value from the variables as they are now, and puts it in its register or instruction. */
  private recompute({ into, terms, base }: CachedValue): void {
    const { cpu, loader, site } = this;
    const word = cpu.read(this.addressOf(terms[0].variable));
    const start = base ? this.addressOf(base) + base.displacement : 0;
    const sum = wrapAddress(
      terms.reduce((total, { variable, factor }) => total + factor * this.valueOf(variable), start),
    );
    // The AC or a whole word takes a copy of the one variable's `word`. An index register or a field takes the `sum`.
    if (into === 'AC') {
      setRegisters(cpu.state, { ...registersOf(cpu.state), acSign: Number(isNegative(word)), ac: word % SIGN_BIT });
    } else if (typeof into === 'string') cpu.state[into] = sum;
    else {
      const address = loader.resolve(site.module, into.of);
      const old = cpu.read(address);
      const updatedByPart = {
        word,
        address: withAddress(old, sum),
        decrement: old + packFields(0, 0, sum) - packFields(0, 0, decrementOf(old)),
      };
      cpu.write(address, updatedByPart[into.part]);
    }
  }

  /** If the annotated instruction read a variable that has changed since the halt, returns that variable's name. */
  private changedSinceRead(annotation: Annotation): string | undefined {
    // `fetch` marks a read of a subscript or a loop's control, and `unset` guards any other read of a variable.
    if (annotation.kind === 'fetch') return this.hasChanged(annotation.variable) ? annotation.variable.name : undefined;
    if (annotation.kind !== 'unset') return undefined;
    const { variable } = annotation.lvalue;
    const words = variable.home === 'dummy' ? 1 : sizeOf(variable);
    return this.hasChanged(annotation.variable, words) ? variable.name : undefined;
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
    return this.loader.currentAddressOf(this.site.module, variable);
  }
}
