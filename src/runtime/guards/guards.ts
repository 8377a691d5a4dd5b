/**
 * Sets a watch for each guard of the resident code.
 *
 * A watch is a quick test that lets through nothing wrong, but may stop for something that is right. When one stops
 * the machine, guard-checks.ts takes the close look.
 */
import { COMMON_TOP } from '../../assembler/assemble.js';
import { callProblem, modeProblem } from '../../compiler/environment.js';
import {
  USUAL_STEP,
  type Annotation,
  type ControlValue,
  type Module,
  type VariableAddress,
} from '../../compiler/module.js';
import { sizeOf } from '../../compiler/tree.js';
import { DOMAIN_WARNINGS, LIBRARY_BASE, MULTIPLIED_POWERS, library, libraryAddress } from '../../library/library.js';
import type { Loader } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import type { Watch } from '../../machine/watch.js';
import { ADDRESS_MASK, LARGEST_FIXED } from '../../machine/word.js';
import { nodesInCycles } from '../../util/graph.js';
import { BreakpointTable } from '../debug/breakpoints.js';

const ARRIVAL: Watch = { on: 'arrival' };
const UNSET: Watch = { on: 'unset' };
const FAULT: Watch = { on: 'fault' };

/** A guard that only warns has had its say long before this, and would go on costing time. */
const MOST_TRIPS = 64;

function libraryWatches(): [number, Watch][] {
  const [first, last] = MULTIPLIED_POWERS.map(libraryAddress);
  const products = library().symbolic.flatMap(({ operation }, offset) =>
    ['FMP', 'FDP', 'ALS'].includes(operation) ? LIBRARY_BASE + offset : [],
  );
  return [
    ...Object.keys(DOMAIN_WARNINGS).map((label): [number, Watch] => [libraryAddress(label), ARRIVAL]),
    ...products
      .filter((address) => address >= first && address < last)
      .map((address): [number, Watch] => [address, FAULT]),
  ];
}

export class Guards {
  /** The breakpoints that `arm` was last given. */
  breakpoints = new BreakpointTable();
  private neverDisarm = false;
  private readonly armed = new Set<number>();
  private readonly trips = new Map<number, number>();
  private readonly inLibrary = libraryWatches();
  /** The procedures that may come to call themselves. */
  private circular: ReadonlySet<Module> = new Set();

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
    for (const address of armed) cpu.watch(address, []);
    for (const stale of [armed, this.trips]) stale.clear();
    this.circular = nodesInCycles(
      new Map(loader.resident.modules.map((module) => [module, loader.resident.calleesOf(module)])),
    );
    const add = (address: number, watches: readonly Watch[]): void => {
      if (watches.length === 0) return;
      armed.add(address);
      cpu.watch(address, cpu.watchesAt(address).concat(watches));
    };

    const excused = cpu.state.underflowsToZero && libraryAddress('TINY');
    for (const [address, watch] of this.inLibrary) {
      if (address !== excused && loader.inLibrary(address)) add(address, [watch]);
    }
    for (const module of loader.resident.modules) {
      const base = loader.startOf(module);
      for (const offset of module.annotations.keys()) add(base + offset, this.watchesAt(module, offset, true));
    }
    for (const address of breakpoints.addresses) add(address, [ARRIVAL]);
  }

  /** Counts a stop at a statement's instruction that the run goes on from. */
  passed(address: number): void {
    const trips = (this.trips.get(address) ?? 0) + 1;
    this.trips.set(address, trips);
    const site = trips === MOST_TRIPS && !this.neverDisarm && this.loader.siteAt(address);
    if (!site || this.breakpoints.hitAt(address)) return;
    this.cpu.watch(address, this.watchesAt(site.module, address - site.base, false));
  }

  /** Unless it `warns`, a guard watches only for what is an error. */
  private watchesAt(module: Module, offset: number, warns: boolean): Watch[] {
    const address = this.loader.startOf(module) + offset;
    return (module.annotations.get(offset) ?? []).flatMap((mark) => this.watchesFor(mark, module, address, warns));
  }

  private watchesFor(mark: Annotation, module: Module, address: number, warns: boolean): Watch[] {
    const within = (where: VariableAddress | ControlValue, least: number, most: number): Watch[] =>
      typeof where === 'number'
        ? []
        : [{ on: 'word', address: this.loader.resolve(module, where.operand), indirect: where.indirect, least, most }];
    switch (mark.kind) {
      case 'unset':
        return warns ? [UNSET] : [];
      case 'arithmetic':
        return warns ? [FAULT] : [];
      case 'fix':
        return warns ? [{ on: 'characteristic', most: 128 + 17 }] : [];
      case 'address-bounds': {
        const { operand, indirect } = mark.array;
        const anchor = indirect && !warns ? undefined : this.loader.resolve(module, operand);
        if (anchor !== undefined && !indirect && !mark.argument) {
          const { variable } = mark.lvalue;
          const [most, size] =
            variable.sharing === 'common' ? [COMMON_TOP, this.loader.layout.commonSize] : [anchor, sizeOf(variable)];
          return [{ on: 'operand', least: most + 1 - size, most }];
        }
        return [{ on: 'address-bounds', anchor, indirect, via: mark.argument && address + mark.argument }];
      }
      case 'subscript': {
        const { coefficient, constant } = mark.subscript;
        const least = Math.max(0, Math.ceil((1 - constant) / coefficient));
        const most = Math.floor((mark.bound - constant) / coefficient);
        if (mark.variable === undefined) return [ARRIVAL];
        return mark.variable === 'register' ? [{ on: 'index', least, most }] : within(mark.variable, least, most);
      }
      case 'counting': {
        const { start, limit, step, inRegister } = mark;
        const constants = [start, limit].map((each) => (typeof each === 'number' ? each : 0));
        const largestStep =
          typeof step === 'number' ? step : Math.min(USUAL_STEP, ADDRESS_MASK - Math.max(...constants));
        const most = inRegister ? ADDRESS_MASK - largestStep : LARGEST_FIXED;
        return [
          ...within(start, 0, most),
          ...within(limit, 0, most),
          ...within(step, 1, inRegister ? largestStep : LARGEST_FIXED),
        ];
      }
      case 'computed go to':
        return within(mark.variable, 1, mark.choices);
      case 'assigned go to': {
        if (typeof mark.variable === 'number') return [ARRIVAL];
        const { operand, indirect } = mark.variable;
        const among = mark.choices.map((choice) => this.loader.resolve(module, choice));
        return among.length > 0
          ? [{ on: 'choice', address: this.loader.resolve(module, operand), indirect, among }]
          : [ARRIVAL];
      }
      case 'call': {
        const callee = this.loader.resident.callee(mark.call.name);
        if (mark.dummy || !callee || callProblem(mark.call, callee.signature)) return [ARRIVAL];
        const hasWrongMode = warns && mark.modes.some((mode, at) => modeProblem(callee.signature, at, mode));
        return hasWrongMode || (this.circular.has(module) && callee.module && this.circular.has(callee.module))
          ? [ARRIVAL]
          : [];
      }
      case 'jump':
        return this.loader.resident.statements.has(mark.number) ? [] : [ARRIVAL];
      case 'halt':
      case 'item':
      case 'fetch':
      case 'format':
        return [];
    }
  }
}
