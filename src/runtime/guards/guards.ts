/**
 * Installs the run-time checks. The compiler marks some instructions with guards, such as "this subscript must be in
 * bounds". Here each guard becomes a watch, which is a quick test that the CPU makes before the instruction.
 *
 * A watch lets nothing wrong through, but may stop the machine for something that is right. checks.ts then makes the
 * exact check.
 */
import { COMMON_TOP } from '../../assembler/assemble.js';
import { callProblem, modeProblem } from '../../compiler/environment.js';
import {
  ASSUMED_MAX_STEP,
  type Annotation,
  type ControlValue,
  type Module,
  type VariableAddress,
} from '../../compiler/module.js';
import { sizeOf } from '../../compiler/tree.js';
import { DOMAIN_WARNINGS, INTEGER_POWER_LABELS, library, LIBRARY_BASE, libraryAddress } from '../../library/library.js';
import type { Loader } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import type { Watch } from '../../machine/watch.js';
import { ADDRESS_MASK, MAX_FIXED } from '../../machine/word.js';
import { nodesInCycles } from '../../util/graph.js';
import { BreakpointTable } from '../debug/breakpoints.js';
import { MAX_FIXED_CHARACTERISTIC } from './checks.js';

const ARRIVAL: Watch = { on: 'arrival' };
const UNSET: Watch = { on: 'unset' };
const FAULT: Watch = { on: 'fault' };

/**
 * A guard that only warns is removed after this many hits. It has given its warning by then, and would only cost time.
 */
const MAX_HITS = 64;

/**
 * The watches inside the library: at each place that only a bad argument reaches, and on the multiplications, divisions
 * and shifts that compute integer powers.
 */
function libraryWatches(): [number, Watch][] {
  const [first, last] = INTEGER_POWER_LABELS.map(libraryAddress);
  const arithmetic = library().symbolic.flatMap(({ operation }, offset) =>
    ['FMP', 'FDP', 'ALS'].includes(operation) ? LIBRARY_BASE + offset : [],
  );
  return [
    ...Object.keys(DOMAIN_WARNINGS).map((label): [number, Watch] => [libraryAddress(label), ARRIVAL]),
    ...arithmetic
      .filter((address) => address >= first && address < last)
      .map((address): [number, Watch] => [address, FAULT]),
  ];
}

export class Guards {
  /** The breakpoints that `arm` was last given. */
  breakpoints = new BreakpointTable();
  private neverDisarm = false;
  private readonly armed = new Set<number>();
  private readonly hitCounts = new Map<number, number>();
  private readonly watchesInLibrary = libraryWatches();
  /** The procedures that may call themselves, directly or through others. */
  private recursive: ReadonlySet<Module> = new Set();

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
  ) {}

  /**
   * Installs a watch for every guard and breakpoint. A guard that only warns is normally removed after `MAX_HITS` hits,
   * for speed. `neverDisarm` keeps it.
   */
  arm({ neverDisarm = false, breakpoints = new BreakpointTable() } = {}): void {
    const { cpu, loader, armed } = this;
    this.neverDisarm = neverDisarm;
    this.breakpoints = breakpoints;
    for (const address of armed) cpu.setWatches(address, []);
    for (const stale of [armed, this.hitCounts]) stale.clear();
    this.recursive = nodesInCycles(
      new Map(loader.resident.modules.map((module) => [module, loader.resident.calleesOf(module)])),
    );
    const add = (address: number, watches: readonly Watch[]): void => {
      if (watches.length === 0) return;
      armed.add(address);
      cpu.setWatches(address, cpu.watchesAt(address).concat(watches));
    };

    // The library goes to TINY at an underflow, which needs no warning after `%machine underflow zero`.
    const silencedAddress = cpu.state.underflowsToZero ? libraryAddress('TINY') : undefined;
    for (const [address, watch] of this.watchesInLibrary) {
      if (address !== silencedAddress && loader.inLibrary(address)) add(address, [watch]);
    }
    for (const module of loader.resident.modules) {
      const base = loader.startOf(module);
      for (const offset of module.annotations.keys()) add(base + offset, this.watchesAt(module, offset, true));
    }
    for (const address of breakpoints.addresses) add(address, [ARRIVAL]);
  }

  /** Counts a hit that the run goes on from. At `MAX_HITS`, the watches at this address that only warn are removed. */
  countHit(address: number): void {
    const hits = (this.hitCounts.get(address) ?? 0) + 1;
    this.hitCounts.set(address, hits);
    if (hits !== MAX_HITS || this.neverDisarm) return;
    const site = this.loader.siteAt(address);
    if (!site || this.breakpoints.hitAt(address)) return;
    this.cpu.setWatches(address, this.watchesAt(site.module, address - site.base, false));
  }

  /**
   * The watches for one word of a module. Without `includesWarnings`, only those that can find an error are returned.
   */
  private watchesAt(module: Module, offset: number, includesWarnings: boolean): Watch[] {
    const address = this.loader.startOf(module) + offset;
    return (module.annotations.get(offset) ?? []).flatMap((annotation) =>
      this.watchesFor(annotation, module, address, includesWarnings),
    );
  }

  /** The watches for one annotation. `ARRIVAL` always fires, which leaves the whole decision to checks.ts. */
  private watchesFor(annotation: Annotation, module: Module, address: number, includesWarnings: boolean): Watch[] {
    const watchRange = (location: VariableAddress | ControlValue, min: number, max: number): Watch[] =>
      typeof location === 'number'
        ? []
        : [
            {
              on: 'word',
              address: this.loader.resolve(module, location.operand),
              indirect: location.indirect,
              min,
              max,
            },
          ];
    switch (annotation.kind) {
      case 'unset':
        return includesWarnings ? [UNSET] : [];
      case 'arithmetic':
        return includesWarnings ? [FAULT] : [];
      case 'fix':
        return includesWarnings ? [{ on: 'characteristic', max: MAX_FIXED_CHARACTERISTIC }] : [];
      case 'address-bounds': {
        const { operand, indirect } = annotation.array;
        // The anchor says which array the address must be in. A dummy array (`indirect`) that runs into other data is
        // only a warning, so without warnings it has no anchor.
        const anchor = indirect && !includesWarnings ? undefined : this.loader.resolve(module, operand);
        // An array at a fixed address needs only a test of a range. Arrays run downward from their first word.
        if (anchor !== undefined && !indirect && !annotation.argument) {
          const { variable } = annotation.lvalue;
          const [max, size] =
            variable.sharing === 'common' ? [COMMON_TOP, this.loader.layout.commonSize] : [anchor, sizeOf(variable)];
          return [{ on: 'operand', min: max + 1 - size, max }];
        }
        return [{ on: 'address-bounds', anchor, indirect, via: annotation.argument && address + annotation.argument }];
      }
      case 'subscript': {
        // Solve 1 <= coefficient * variable + constant <= bound for the variable.
        const { coefficient, constant } = annotation.subscript;
        const min = Math.max(0, Math.ceil((1 - constant) / coefficient));
        const max = Math.floor((annotation.bound - constant) / coefficient);
        if (annotation.variable === undefined) return [ARRIVAL];
        return annotation.variable === 'register'
          ? [{ on: 'index', min, max }]
          : watchRange(annotation.variable, min, max);
      }
      case 'counting': {
        // A DO loop is starting. If its index is in a register, that must have room for one step past the limit.
        const { start, limit, step, inRegister } = annotation;
        const constants = [start, limit].map((each) => (typeof each === 'number' ? each : 0));
        const largestStep =
          typeof step === 'number' ? step : Math.min(ASSUMED_MAX_STEP, ADDRESS_MASK - Math.max(...constants));
        const max = inRegister ? ADDRESS_MASK - largestStep : MAX_FIXED;
        return [
          ...watchRange(start, 0, max),
          ...watchRange(limit, 0, max),
          ...watchRange(step, 1, inRegister ? largestStep : MAX_FIXED),
        ];
      }
      case 'computed go to':
        return watchRange(annotation.variable, 1, annotation.choices);
      case 'assigned go to': {
        if (typeof annotation.variable === 'number') return [ARRIVAL];
        const { operand, indirect } = annotation.variable;
        const among = annotation.choices.map((choice) => this.loader.resolve(module, choice));
        return among.length > 0
          ? [{ on: 'choice', address: this.loader.resolve(module, operand), indirect, among }]
          : [ARRIVAL];
      }
      case 'call': {
        const callee = this.loader.resident.callee(annotation.call.name);
        if (annotation.dummy || !callee || callProblem(annotation.call, callee.signature)) return [ARRIVAL];
        const hasWrongMode =
          includesWarnings && annotation.modes.some((mode, at) => modeProblem(callee.signature, at, mode));
        return hasWrongMode || (this.recursive.has(module) && callee.module && this.recursive.has(callee.module))
          ? [ARRIVAL]
          : [];
      }
      case 'jump':
        return this.loader.resident.statements.has(annotation.number) ? [] : [ARRIVAL];
      // These annotations only give information, and are not guards.
      case 'halt':
      case 'item':
      case 'fetch':
      case 'format':
        return [];
    }
  }
}
