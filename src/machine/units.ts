/**
 * The addresses of the 704's input and output units.
 *
 * A program selects a unit with RDS (read select) or WRS (write select) and the unit's address. The SAP assembler also
 * had a mnemonic for each combination: `RTD 1` stands for RDS with the address of decimal tape 1.
 */

export interface UnitKind {
  /** `delay` is not a device. Selecting it makes the machine wait until the last device has finished with the MQ. */
  readonly kind: 'decimal tape' | 'binary tape' | 'drum' | 'card reader' | 'punch' | 'printer' | 'delay';
  /** The units of one kind have consecutive addresses, starting here. */
  readonly first: number;
  /** How many units of this kind there are. */
  readonly units: number;
  /** The mnemonics for RDS and WRS with these addresses. One is missing if the unit cannot be selected that way. */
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

/** Maps each mnemonic to its kind of unit, and to the instruction that it stands for. */
export const SELECTS: ReadonlyMap<string, UnitKind & { readonly operation: 'RDS' | 'WRS' }> = new Map(
  UNITS.flatMap((unit) =>
    (['RDS', 'WRS'] as const).flatMap((operation) => {
      const name = operation === 'RDS' ? unit.reads : unit.writes;
      return name ? [[name, { ...unit, operation }] as const] : [];
    }),
  ),
);

/** Finds the unit at an address, of which only the low eight bits count. Units of a kind are numbered from 1. */
export function unitAt(address: number): (UnitKind & { readonly number: number }) | undefined {
  const low = address % 0o400;
  const found = UNITS.find(({ first, units }) => low >= first && low < first + units);
  return found && { ...found, number: low - found.first + 1 };
}
