/**
 * Sets a watch for each guard of the resident code.
 *
 * A watch is a quick test that lets through nothing wrong, but may stop for something that is right. When one stops
 * the machine, guard-checks.ts takes the close look.
 */
import { callProblem } from '../compiler/environment.js';
import type { Control, Location, Mark, Module } from '../compiler/module.js';
import { DOMAIN_WARNINGS, LIBRARY_BASE, MULTIPLIED_POWERS, library, libraryAddress } from '../library/library.js';
import type { Loader } from '../loader/loader.js';
import type { Cpu } from '../machine/cpu.js';
import type { Watch } from '../machine/watch.js';
import { ADDRESS_MASK, LARGEST_FIXED } from '../machine/word.js';

const ARRIVAL: Watch = { on: 'arrival' };
const FAULT: Watch = { on: 'fault' };

/** A step below this needs no closer look. */
const USUAL_STEP = 1000;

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
  /** The statement numbers to halt at. */
  readonly breakpoints = new Set<number>();
  private readonly armed = new Map<number, Watch[]>();
  private readonly trips = new Map<number, number>();
  private readonly inLibrary = libraryWatches();
  private readonly reach = new Map<Module, ReadonlySet<Module>>();

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
  ) {}

  arm(): void {
    const { cpu, loader, armed } = this;
    for (const address of armed.keys()) cpu.watch(address, []);
    for (const stale of [armed, this.trips, this.reach]) stale.clear();
    const add = (address: number, watches: readonly Watch[]): unknown =>
      watches.length > 0 && armed.set(address, [...(armed.get(address) ?? []), ...watches]);

    for (const [address, watch] of this.inLibrary) add(address, [watch]);
    for (const module of loader.resident.modules) {
      const base = loader.startOf(module);
      for (const [offset, marks] of module.marks) {
        add(
          base + offset,
          marks.flatMap((mark) => this.watchesFor(mark, module)),
        );
      }
      for (const { start, label, executable } of module.sections) {
        if (executable && label && this.breakpoints.has(label.number)) add(base + start, [ARRIVAL]);
      }
    }
    for (const [address, watches] of armed) cpu.watch(address, watches);
  }

  /** Counts a stop at a statement's instruction that the run goes on from. */
  passed(address: number): void {
    const trips = (this.trips.get(address) ?? 0) + 1;
    this.trips.set(address, trips);
    if (trips !== MOST_TRIPS) return;
    this.cpu.watch(
      address,
      this.armed.get(address)?.filter(({ on }) => !['unset', 'fault', 'characteristic'].includes(on)) ?? [],
    );
  }

  private watchesFor(mark: Mark, module: Module): Watch[] {
    const within = (where: Location | Control, least: number, most: number): Watch[] =>
      typeof where === 'number'
        ? []
        : [{ on: 'word', address: this.loader.resolve(module, where.operand), indirect: where.indirect, least, most }];
    switch (mark.kind) {
      case 'unset':
      case 'stray':
        return [{ on: mark.kind }];
      case 'arithmetic':
        return [FAULT];
      case 'fix':
        return [{ on: 'characteristic', most: 128 + 17 }];
      case 'subscript': {
        const { coefficient, constant } = mark.subscript;
        const [least, most] = [
          Math.max(0, Math.ceil((1 - constant) / coefficient)),
          Math.floor((mark.bound - constant) / coefficient),
        ];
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
      case 'assigned go to':
        return [ARRIVAL];
      case 'call': {
        const callee = this.loader.resident.procedures.get(mark.call.name);
        return !callee || callProblem(mark.call, callee.signature) || this.canComeBack(callee.module, module)
          ? [ARRIVAL]
          : [];
      }
      case 'jump':
        return this.loader.resident.statements.has(mark.number) ? [] : [ARRIVAL];
      case 'halt':
      case 'item':
      case 'format':
        return [];
    }
  }

  private canComeBack(callee: Module, caller: Module): boolean {
    if (caller.kind !== 'procedure') return false;
    const reached = this.reach.get(callee) ?? this.loader.resident.reachedFrom(callee);
    this.reach.set(callee, reached);
    return reached.has(caller);
  }
}
