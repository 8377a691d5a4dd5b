/** What the compiler hands to the loader: object code, and what the session needs to know about its words. */
import type { ObjectCode, Operand } from '../assembler/assemble.js';
import type { Format } from '../io/format.js';
import type { Span } from '../text/source.js';
import type { Call, Signature } from './environment.js';
import type { Indicator, Label, Unit } from './syntax.js';
import type { Place, Storage, Subscript, Variable } from './tree.js';

/** Where a variable's word is. If `indirect`, the operand holds its address. */
export interface Location {
  readonly operand: Operand;
  readonly indirect: boolean;
}

/** A fixed point constant or variable that steers a statement. */
export type Control = number | (Location & { readonly name: string });

/** Something that the emulator checks at an instruction, at no cost to the program. */
export type Guard =
  | { readonly kind: 'unset'; readonly place: Place }
  | { readonly kind: 'arithmetic' }
  /** A floating point number is about to become fixed. */
  | { readonly kind: 'fix' }
  /** The subscript must be from 1 to `bound`. `variable` is missing for a constant, and `register` if it is in index register 1. */
  | {
      readonly kind: 'subscript';
      readonly place: Place;
      readonly subscript: Subscript;
      readonly bound: number;
      readonly variable?: Location | 'register';
    }
  /** The element of a dummy or COMMON array must at least be data. */
  | { readonly kind: 'stray'; readonly place: Place }
  | {
      readonly kind: 'counting';
      readonly start: Control;
      readonly limit: Control;
      readonly step: Control;
      readonly inRegister: boolean;
    }
  | { readonly kind: 'computed go to'; readonly variable: Control; readonly choices: number }
  | { readonly kind: 'assigned go to'; readonly variable: Control; readonly choices: readonly Operand[] }
  | { readonly kind: 'call'; readonly call: Call; readonly span: Span }
  /** A jump to a statement of another cell. */
  | { readonly kind: 'jump'; readonly number: number };

export type Mark =
  | Guard
  | { readonly kind: 'halt'; readonly reason: 'stop' | 'pause' | 'end'; readonly code: number }
  /** The parameter word of a list item. `column` is its name among the printed results. */
  | { readonly kind: 'item'; readonly place: Place; readonly column: string }
  | { readonly kind: 'format'; readonly format: Format };

/** The words from `start` up to `end`, and the statement that they came from. */
export interface Section {
  readonly start: number;
  readonly end: number;
  readonly span?: Span;
  readonly label?: Label;
  /** What to call words that came from no statement. */
  readonly title?: string;
  /** Breakpoints and steps stop here. */
  readonly executable: boolean;
  /** The statement takes this variable to be still in the AC. */
  readonly carried?: Operand;
}

export interface LoopExtent {
  readonly start: number;
  readonly end: number;
  /** The word that counts the passes. */
  readonly counter: Location;
  /** The count is only in index register 1 while the range runs. */
  readonly unstored: boolean;
}

export interface Module {
  readonly kind: 'main' | 'result' | 'procedure' | 'format';
  /** `the program of cell 3`, `SUBROUTINE SORT`. */
  readonly title: string;
  /** The name of its source. */
  readonly origin: string;
  readonly code: ObjectCode;
  readonly sections: readonly Section[];
  readonly marks: ReadonlyMap<number, readonly Mark[]>;
  readonly loops: readonly LoopExtent[];
  /** The variables that it names. They are its own if it has `storage`, and otherwise resident. */
  readonly variables: ReadonlyMap<string, Variable>;
  readonly storage?: Storage;
  /** What other code can reach in it, by offset. */
  readonly procedures: readonly { readonly signature: Signature; readonly offset: number }[];
  readonly statements: ReadonlyMap<number, number>;
  readonly formats: readonly number[];
  /** The indicators that it tests. */
  readonly tests: ReadonlySet<Indicator>;
  /** Its source, to compile again when a resident variable changes shape. */
  readonly unit?: Unit;
  /** Assembly keeps its data among its instructions, so it is never loaded afresh. */
  readonly isAssembly?: true;
}

/** Where a procedure keeps index register 4, and so its way back. */
export const LINK = 'LINK.';
/** The first word after the instructions and constants. What follows may be passed as an argument. */
export const WORKSPACE = 'WORK.';
