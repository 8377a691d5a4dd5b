/** What the compiler hands to the loader: object code, and what the session needs to know about its words. */
import type { ObjectCode, Operand } from '../assembler/assemble.js';
import type { Format } from '../io/format/format.js';
import type { Mode, Word } from '../machine/word.js';
import type { Span } from '../text/source.js';
import type { Call, Signature } from './environment.js';
import type { Indicator, Label, Unit } from './syntax.js';
import type { LValue, DeclaredStorage, Subscript, Variable } from './tree.js';

/** Where a variable's word is. If `indirect`, the operand holds its address. */
export interface VariableAddress {
  readonly operand: Operand;
  readonly indirect: boolean;
}

export interface NamedAddress extends VariableAddress {
  readonly name: string;
}

/** A fixed point constant or variable that steers a statement. */
export type ControlValue = number | NamedAddress;

/** Something that the emulator checks at an instruction, at no cost to the program. */
export type Guard =
  | { readonly kind: 'unset'; readonly lvalue: LValue; readonly variable: VariableAddress }
  | { readonly kind: 'arithmetic' }
  /** A floating point number is about to become fixed. */
  | { readonly kind: 'fix' }
  /** The subscript must be from 1 to `bound`. `variable` is missing for a constant, and `register` if it is in index register 1. */
  | {
      readonly kind: 'subscript';
      readonly lvalue: LValue;
      readonly subscript: Subscript;
      readonly bound: number;
      readonly variable?: VariableAddress | 'register';
    }
  /** The word that is really reached must be in the array. `argument` counts the words to an address that a call passes. */
  | {
      readonly kind: 'address-bounds';
      readonly lvalue: LValue;
      readonly array: VariableAddress;
      readonly argument?: number;
    }
  | {
      readonly kind: 'counting';
      readonly start: ControlValue;
      readonly limit: ControlValue;
      readonly step: ControlValue;
      readonly inRegister: boolean;
    }
  | { readonly kind: 'computed go to'; readonly variable: ControlValue; readonly choices: number }
  | { readonly kind: 'assigned go to'; readonly variable: ControlValue; readonly choices: readonly Operand[] }
  /** With a `dummy`, the callee is whatever was passed for it. */
  | {
      readonly kind: 'call';
      readonly call: Call;
      readonly modes: readonly (Mode | undefined)[];
      readonly span: Span;
      readonly dummy?: string;
    }
  /** A jump to a statement of another cell. */
  | { readonly kind: 'jump'; readonly number: number };

export type Annotation =
  | Guard
  | { readonly kind: 'halt'; readonly reason: 'stop' | 'pause' | 'end'; readonly code: number }
  /** The parameter word of a list item. `column` is its name among the printed results, and `written` its text. */
  | {
      readonly kind: 'item';
      readonly lvalue: LValue;
      readonly array: VariableAddress;
      readonly column: string;
      readonly written?: string;
    }
  /** The word reads a subscript or a control of a loop, so a later change to it comes too late. */
  | { readonly kind: 'fetch'; readonly variable: NamedAddress }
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
}

/** Something that code works out from variables once, and then uses in their place. */
export interface CachedValue {
  readonly into:
    'AC' | 'xr1' | 'xr2' | 'xr4' | { readonly part: 'word' | 'address' | 'decrement'; readonly of: Operand };
  /** The AC or a word holds its one variable as it is. Anything else holds this sum, with `base`, modulo 32768. */
  readonly terms: readonly { readonly variable: NamedAddress; readonly factor: number }[];
  readonly base?: VariableAddress & { readonly displacement: number };
}

/** A stretch of code that keeps copies, such as a loop. `At` is a label until the code is assembled, and then an offset. */
export interface LiveRange<At> {
  /** Its first and last words. */
  readonly range: readonly [At, At];
  /** The words before which the copies are whole, and so can be made afresh. */
  readonly safepoints: readonly [At, At];
  /** Before `steady`, it is only making its copies, and can begin again. */
  readonly restarts?: true;
  readonly cachedValues: readonly CachedValue[];
  /** The values that the code can go on with. */
  readonly bounds: readonly { readonly variable: NamedAddress; readonly least: number; readonly most: number }[];
  /** A loop's index. If a copy of it is in index register 1, that is newer than core. */
  readonly index?: NamedAddress;
}

export interface Module {
  readonly kind: 'main' | 'result' | 'procedure' | 'format';
  /** `the program of cell 3`, `SUBROUTINE SORT`. */
  readonly title: string;
  /** The name of its source. */
  readonly origin: string;
  readonly code: ObjectCode;
  readonly sections: readonly Section[];
  readonly annotations: ReadonlyMap<number, readonly Annotation[]>;
  readonly liveRanges: readonly LiveRange<number>[];
  /** The variables that it names. They are its own if it has `storage`, and otherwise resident. */
  readonly variables: ReadonlyMap<string, Variable>;
  readonly storage?: DeclaredStorage;
  /** The words of COMMON that a subprogram reaches. */
  readonly commonSize?: number;
  /** What other code can reach in it, by offset. */
  readonly procedures: readonly { readonly signature: Signature; readonly offset: number }[];
  readonly statements: ReadonlyMap<number, number>;
  readonly formats: readonly number[];
  /** The indicators that it tests. */
  readonly testedIndicators: ReadonlySet<Indicator>;
  /** The words of its H constants. */
  readonly hollerithWords: ReadonlySet<Word>;
  /** Its source, to compile again when a resident variable changes shape. */
  readonly unit?: Unit;
  /** Assembly keeps its data among its instructions, so it is never loaded afresh. */
  readonly isAssembly?: true;
}

/** Where a procedure keeps index register 4, and so its way back. */
export const LINK = 'LINK.';
/** The first word after the instructions and constants. What follows may be passed as an argument. */
export const WORKSPACE = 'WORK.';
/** A loop with a variable step is known to fit its register while the step is no more than this. */
export const USUAL_STEP = 1000;
