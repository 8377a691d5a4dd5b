/**
 * Defines `Module`, the compiler's output and the loader's input. A module holds relocatable 704 code, together with
 * the tables that the run-time checks, the debugger and the listing need in order to understand that code.
 *
 * On the 704, the AC is the accumulator and xr1, xr2 and xr4 are the index registers. An instruction has two 15-bit
 * fields that code can overwrite as it runs: the address and the decrement.
 */
import type { ObjectCode, Operand } from '../assembler/assemble.js';
import type { Format } from '../io/format/format.js';
import type { Mode, Word } from '../machine/word.js';
import type { Span } from '../text/source.js';
import type { AllocatedVariable } from './allocation.js';
import type { Call, CompilerInput, Declarations, Signature } from './environment.js';
import type { Indicator, Label, Unit } from './syntax.js';
import type { DeclaredStorage, LValue, Subscript, Variable } from './tree.js';

/** Where a variable is in core. If `indirect`, the word at `operand` holds the variable's address. */
export interface VariableAddress {
  readonly operand: Operand;
  readonly indirect: boolean;
}

export interface NamedAddress extends VariableAddress {
  readonly name: string;
}

/** A fixed point constant or variable that controls a statement, such as a DO's limit or a computed GO TO's index. */
export type ControlValue = number | NamedAddress;

/** A run-time check that is attached to an instruction. runtime/guards/ makes the check, so it adds no 704 code. */
export type Guard =
  /** The instruction reads a variable, which should have been set. */
  | { readonly kind: 'unset'; readonly lvalue: LValue; readonly variable: VariableAddress }
  /** The instruction may overflow, underflow or divide by zero. */
  | { readonly kind: 'arithmetic' }
  /** The instruction converts a floating point number to fixed point, and the number must fit. */
  | { readonly kind: 'fix' }
  /**
   * The subscript must be from 1 to `bound`. `variable` says where the subscript's variable is: in core, or in index
   * register 1 (`'register'`). It is missing for a constant subscript.
   */
  | {
      readonly kind: 'subscript';
      readonly lvalue: LValue;
      readonly subscript: Subscript;
      readonly bound: number;
      readonly variable?: VariableAddress | 'register';
    }
  /**
   * The address that the instruction really uses must lie within the array. On a call, `argument` is set, and the
   * address to check is in the word that many words after the instruction.
   */
  | {
      readonly kind: 'address-bounds';
      readonly lvalue: LValue;
      readonly array: VariableAddress;
      readonly argument?: number;
    }
  /** A loop is about to start. Its step must not be zero, and if `inRegister` its index must fit in 15 bits. */
  | {
      readonly kind: 'counting';
      readonly start: ControlValue;
      readonly limit: ControlValue;
      readonly step: ControlValue;
      readonly inRegister: boolean;
    }
  /** The variable must be from 1 to `choices`. */
  | { readonly kind: 'computed go to'; readonly variable: ControlValue; readonly choices: number }
  /** The variable must hold the address of one of the `choices`. */
  | { readonly kind: 'assigned go to'; readonly variable: ControlValue; readonly choices: readonly Operand[] }
  /** A call must match the callee's signature. If `dummy` is set, the callee is whatever was passed for that dummy. */
  | {
      readonly kind: 'call';
      readonly call: Call;
      readonly modes: readonly (Mode | undefined)[];
      readonly span: Span;
      readonly dummy?: string;
    }
  /** A jump to a statement of another cell, which must still be loaded. */
  | { readonly kind: 'jump'; readonly number: number };

/** A note on one word of a module: either a guard, or information that the runtime needs about the word. */
export type Annotation =
  | Guard
  /** A halt instruction. `code` is the number after STOP or PAUSE. */
  | { readonly kind: 'halt'; readonly reason: 'stop' | 'pause' | 'end'; readonly code: number }
  /**
   * The word that passes one item of an input or output list to the host. `column` is the name of the item's column in
   * the printed results, and `written` is its source text.
   */
  | {
      readonly kind: 'item';
      readonly lvalue: LValue;
      readonly array: VariableAddress;
      readonly column: string;
      readonly written?: string;
    }
  /**
   * The word reads a subscript's variable, or a loop's index or control. If the user changes that variable during a
   * halt, this lets the runtime see that the statement has already used the old value.
   */
  | { readonly kind: 'fetch'; readonly variable: NamedAddress }
  /** The first word of a FORMAT's text. */
  | { readonly kind: 'format'; readonly format: Format };

/** The words from offset `start` up to but not including `end`, and the statement that they were compiled from. */
export interface Section {
  readonly start: number;
  readonly end: number;
  readonly span?: Span;
  readonly label?: Label;
  /** A heading for words that came from no statement, such as the constants. */
  readonly title?: string;
  /** Whether breakpoints and single steps stop here. */
  readonly executable: boolean;
}

/**
 * A value that the code computes from variables once, and then uses in place of those variables. If the user changes
 * one of the variables while the program is halted, runtime/resume/rematerialize.ts computes the value again from this
 * description.
 */
export interface CachedValue {
  /** Where the value is held: in a register, or in all or part of the word at `of`. */
  readonly into:
    'AC' | 'xr1' | 'xr2' | 'xr4' | { readonly part: 'word' | 'address' | 'decrement'; readonly of: Operand };
  /**
   * The AC or a whole word holds a plain copy of the one variable listed here. Anywhere else holds the sum of `factor *
   * variable` over these terms, plus `base`, modulo 32768.
   */
  readonly terms: readonly { readonly variable: NamedAddress; readonly factor: number }[];
  /** An address to add to the sum: that of an array, plus `displacement`. */
  readonly base?: VariableAddress & { readonly displacement: number };
}

/**
 * A run of instructions, such as a loop, that relies on cached values. Positions have the type `At`, which is a label
 * until the code is assembled and an offset afterwards.
 */
export interface LiveRange<At> {
  /** The first and last words of the run. */
  readonly range: readonly [At, At];
  /** The first and last words at which every cached value is complete, and so can safely be recomputed in a halt. */
  readonly safepoints: readonly [At, At];
  /**
   * The instructions before the first safepoint only load cached values. If a variable is changed while the program is
   * halted there, the program resumes at the start of the range.
   */
  readonly canRestart?: true;
  readonly cachedValues: readonly CachedValue[];
  /** The values that variables may be given during a halt. The code cannot use a new value outside these limits. */
  readonly bounds: readonly { readonly variable: NamedAddress; readonly min: number; readonly max: number }[];
  /** The loop's index, if the range is a loop. When index register 1 caches the index, core may be out of date. */
  readonly index?: NamedAddress;
}

/** A cell, with all that is needed to compile it again to the same code. A saved session holds this in place of code. */
export interface CompiledCell {
  readonly input: CompilerInput;
  /** The cell's code in capitals and without blanks, in which to look for the names that it mentions. */
  readonly squeezed: string;
  readonly declarations: Declarations;
}

/** A separately loaded piece of code: a main program, an expression to show (`result`), a procedure or a FORMAT. */
export interface Module {
  readonly kind: 'main' | 'result' | 'procedure' | 'format';
  /** What messages call the module, such as `the program of cell 3` or `SUBROUTINE SORT`. */
  readonly title: string;
  /** The name of the cell or file that the module came from. */
  readonly origin: string;
  /** The cell that the module was compiled from. The standard formats, and expressions of commands, have none. */
  readonly cell?: CompiledCell;
  /** What was declared when the module was last recompiled, if it has been. */
  readonly recompiledWith?: Declarations;
  readonly code: ObjectCode;
  readonly sections: readonly Section[];
  /** The annotations of each word, by offset. */
  readonly annotations: ReadonlyMap<number, readonly Annotation[]>;
  readonly liveRanges: readonly LiveRange<number>[];
  /** The variables that the code uses. They are local if `storage` is set, and otherwise belong to the session. */
  readonly variables: ReadonlyMap<string, Variable>;
  /** A subprogram's declarations. Other modules have none. */
  readonly storage?: DeclaredStorage;
  /** A subprogram's variables, apart from its dummies. Other modules have none. */
  readonly locals: ReadonlyMap<string, AllocatedVariable>;
  /** Those of a subprogram's variables whose values cannot matter to its next call. */
  readonly scratchVariables?: ReadonlySet<string>;
  /** How many words of COMMON a subprogram uses. */
  readonly commonSize?: number;
  /** The procedures that the module defines, with the offsets of their entry points. */
  readonly procedures: readonly { readonly signature: Signature; readonly offset: number }[];
  /** The offset of each numbered statement that another cell may jump to. */
  readonly statements: ReadonlyMap<number, number>;
  /** The numbers of the FORMAT statements that other modules may use. */
  readonly formats: readonly number[];
  /** The indicators, such as DIVIDE CHECK, that the module's IF statements test. */
  readonly testedIndicators: ReadonlySet<Indicator>;
  /** The words of the module's H (Hollerith) text constants. */
  readonly hollerithWords: ReadonlySet<Word>;
  /** The module's syntax tree, kept so that it can be recompiled when one of its variables changes shape. */
  readonly unit?: Unit;
  /** The module was written in assembly. Its data lies among its instructions, so relinking keeps any changed words. */
  readonly isAssembly?: true;
}

/** Labels the word where a procedure saves index register 4, which gives its return address. */
export const LINK_LABEL = 'LINK.';
/** Labels the working storage, which follows the instructions and constants. Its words may be passed as arguments. */
export const WORKSPACE_LABEL = 'WORK.';
/** The largest value assumed for a variable DO step, when working out whether the index fits its register. */
export const ASSUMED_MAX_STEP = 1000;
