/** The addresses of the 704's units, and the names that SAP had for selecting them. */

export interface UnitKind {
  readonly kind: 'decimal tape' | 'binary tape' | 'drum' | 'card reader' | 'punch' | 'printer' | 'delay';
  /** The address of the first, and how many there are. */
  readonly first: number;
  readonly units: number;
  /** For RDS and WRS with that address. A kind that lacks one cannot be selected in that way. */
  readonly reads?: string;
  readonly writes?: string;
}

export const FIRST_TAPE = 0o201;

const UNITS: readonly UnitKind[] = [
  { kind: 'decimal tape', first: FIRST_TAPE, units: 10, reads: 'RTD', writes: 'WTD' },
  { kind: 'binary tape', first: 0o221, units: 10, reads: 'RTB', writes: 'WTB' },
  { kind: 'drum', first: 0o301, units: 8, reads: 'RDR', writes: 'WDR' },
  { kind: 'card reader', first: 0o321, units: 1, reads: 'RCD' },
  { kind: 'delay', first: 0o333, units: 1, writes: 'IOD' },
  { kind: 'punch', first: 0o341, units: 1, writes: 'WPU' },
  { kind: 'printer', first: 0o361, units: 1, reads: 'RPR', writes: 'WPR' },
];

/** Each of those names, with the instruction that it stands for. */
export const SELECTS: ReadonlyMap<string, UnitKind & { readonly operation: 'RDS' | 'WRS' }> = new Map(
  UNITS.flatMap((unit) =>
    (['RDS', 'WRS'] as const).flatMap((operation) => {
      const name = operation === 'RDS' ? unit.reads : unit.writes;
      return name ? [[name, { ...unit, operation }] as const] : [];
    }),
  ),
);

/** Only the last eight bits of an address count. `number` is from 1. */
export function unitAt(address: number): (UnitKind & { readonly number: number }) | undefined {
  const low = address % 0o400;
  const found = UNITS.find(({ first, units }) => low >= first && low < first + units);
  return found && { ...found, number: low - found.first + 1 };
}
