/**
 * Collects the symbolic instructions, constants and working storage of one module, and assembles them at the end. It
 * also tracks what is known to be in the accumulator (AC) and the index registers.
 *
 * Instructions are kept in sections, one for each statement. A section can be reopened, because the start of a DO and
 * the prologue of a subprogram are written last, once it is known what they must set up.
 */
import { assemble, literalWord, type Operand, type SymbolicWord } from '../../assembler/assemble.js';
import { encodeBcd } from '../../machine/bcd.js';
import { fixedWord, octal, type Word } from '../../machine/word.js';
import { WORKSPACE_LABEL, type Annotation, type LiveRange, type Module, type Section } from '../module.js';
import { checkFits } from '../size.js';

/** A word, or a string that labels the next word. */
type DraftEntry = string | (Omit<SymbolicWord, 'labels'> & { readonly annotations: readonly Annotation[] });
type SectionHeader = Omit<Section, 'start' | 'end'>;

/** A section that is still being written. */
export interface SectionDraft {
  readonly header: SectionHeader;
  readonly entries: DraftEntry[];
}

export type InstructionExtras = Pick<SymbolicWord, 'tag' | 'decrement' | 'comment'>;

/** An operand relative to a label. The label `*` means the instruction's own address. */
export const at = (symbol: string, offset = 0): Operand => ({ symbol, offset });
/** An operand that is a plain number, such as a shift count or a fixed address. */
export const absolute = (offset: number): Operand => ({ offset });
/** A placeholder for an address that the program fills in as it runs. */
export const PATCHED: Operand = { offset: 0, patched: true };

const HIDDEN_PREFIX = '@';
/** One shared empty list, which saves making a new one for every word. */
const NONE: readonly never[] = [];
/** After any instruction but these, the emitter forgets what is in the AC. */
const PRESERVES_AC = ['LXD', 'LXA', 'LDQ', 'STQ'];

export class Emitter {
  /** The variable whose value is known to be in the AC, and the label of the first word at which that is true. */
  inAccumulator: { readonly variable: unknown; readonly since: string } | undefined;
  /** What each index register was last loaded with, if known. The values are only compared by identity. */
  readonly inIndexRegister = new Map<number, unknown>();
  readonly liveRanges: LiveRange<string>[] = [];
  private readonly hollerithWords = new Set<Word>();
  private readonly drafts: SectionDraft[] = [];
  private readonly constants: SectionDraft = { header: { title: 'constants', executable: false }, entries: [] };
  private readonly workspace: SectionDraft = {
    header: { title: 'working storage', executable: false },
    entries: [WORKSPACE_LABEL],
  };
  private current = this.constants;
  private readonly definedLabels = new Set<string>();
  private pendingAnnotations: readonly Annotation[] = NONE;
  private wordCount = 0;
  private labelCount = 0;
  private hiddenLabelCount = 0;
  private temporaryCount = 0;
  private reservedTemporaries = 0;

  openSection(header: SectionHeader): SectionDraft {
    this.current = { header, entries: [] };
    this.drafts.push(this.current);
    this.temporaryCount = this.reservedTemporaries;
    return this.current;
  }

  /** Calls `write` to append to an earlier section, and then returns to the current one. */
  reopenSection(draft: SectionDraft, write: () => void): void {
    const { current } = this;
    this.current = draft;
    this.forgetRegisters();
    write();
    this.forgetRegisters();
    this.current = current;
  }

  get draft(): SectionDraft {
    return this.current;
  }

  emit(operation: string, operand?: Operand, extras: InstructionExtras = {}): void {
    const { tag, decrement, comment } = extras;
    this.current.entries.push({ operation, operand, tag, decrement, comment, annotations: this.pendingAnnotations });
    checkFits(++this.wordCount);
    this.pendingAnnotations = NONE;
    if (!PRESERVES_AC.includes(operation)) this.inAccumulator = undefined;
    // TSX is a call, and the callee may overwrite any index register.
    if (operation === 'TSX') this.inIndexRegister.clear();
  }

  /** Attaches an annotation to the next word. */
  annotate(annotation: Annotation): void {
    this.pendingAnnotations = this.pendingAnnotations.concat(annotation);
  }

  newLabel(): string {
    return `L.${++this.labelCount}`;
  }

  /** Labels the next word. Use `defineJumpTarget` instead if a jump from elsewhere may arrive there. */
  defineLabel(label: string): void {
    this.current.entries.push(label);
  }

  /** Labels the next word for a `LiveRange`. No instruction refers to the label, so the listing leaves it out. */
  defineHiddenLabel(): string {
    const label = `${HIDDEN_PREFIX}${++this.hiddenLabelCount}`;
    this.defineLabel(label);
    return label;
  }

  /** Labels the next word as the target of a jump. Nothing is known about the registers there. */
  defineJumpTarget(label: string): void {
    this.defineLabel(label);
    this.forgetRegisters();
  }

  forgetRegisters(): void {
    this.inAccumulator = undefined;
    this.inIndexRegister.clear();
  }

  /** Adds a word to the constant pool. `text` is its spelling as a literal in SAP, the 704's assembly language. */
  literal(text: string, word: Word): Operand {
    if (text.startsWith('H')) this.hollerithWords.add(word);
    return this.defineOnce(this.constants, `=${text}`, literalWord(text, word));
  }

  /** A FORTRAN fixed point constant. It lies in the left half of its word, which assembly writes as `B17`. */
  fixedLiteral(value: number): Operand {
    return this.literal(`${value}B17`, fixedWord(value));
  }

  /** An integer constant at the right-hand end of a word, where addresses are. */
  integerLiteral(value: number): Operand {
    return this.literal(String(value), value);
  }

  octalLiteral(word: Word): Operand {
    return this.literal(`O${octal(word, 1)}`, word);
  }

  /** A constant that holds an address, with a label such as `(A+1)`. PZE is a word with no operation. */
  addressLiteral(operand: Operand, decrement = 0): Operand {
    const { symbol = '', offset } = operand;
    return this.defineOnce(this.constants, `(${symbol}${offset ? `${offset > 0 ? '+' : ''}${offset}` : ''})`, {
      operation: 'PZE',
      operand,
      decrement,
    });
  }

  /** A labelled word of working storage, which is created at its first use. */
  namedWord(label: string, decrement = 0): Operand {
    return this.defineOnce(this.workspace, label, { operation: 'PZE', decrement });
  }

  /** Allocates a word of working storage, which the next statement may reuse. */
  temporary(): Operand {
    return this.namedWord(`T.${++this.temporaryCount}`);
  }

  /**
   * Stops later statements from reusing the temporaries so far. A function statement needs this, since it is called
   * while another statement's temporaries are in use.
   */
  reserveTemporaries(): void {
    this.reservedTemporaries = this.temporaryCount;
  }

  /**
   * Emits code that copies a text constant into working storage, because the subprogram that receives it may change it.
   * The copy runs downward like an array unless `isAscending`. As in IBM's compiler, a word of all ones marks the end.
   */
  copyText(text: string, isAscending = false): Operand {
    const label = this.newLabel();
    const words = [...encodeBcd(text), 2 ** 36 - 1];
    const blankWord = (): DraftEntry => ({ operation: 'PZE', annotations: [] });
    // The label goes on the text's first word, which is the last to be reserved if the copy runs downward.
    const entries = words.map(blankWord).toSpliced(isAscending ? 0 : -1, 0, label);
    for (const entry of entries) this.workspace.entries.push(entry);
    words.forEach((word, n) => {
      this.hollerithWords.add(word);
      this.emit('CLA', this.octalLiteral(word), { comment: text.slice(6 * n, 6 * n + 6) || 'the end of the text' });
      this.emit('STO', at(label, isAscending ? n : -n));
    });
    return at(label);
  }

  /** Adds a FORMAT's text to the current section, six characters to a word. Annotations go on the first word. */
  emitCharacters(text: string): void {
    encodeBcd(text).forEach((word, n) => {
      this.current.entries.push({
        operation: 'BCD',
        // In assembly, a BCD operand starts with the number of words that it fills.
        data: { word, text: `1${text.slice(6 * n, 6 * n + 6)}` },
        annotations: this.pendingAnnotations,
      });
      this.pendingAnnotations = NONE;
    });
  }

  /** Assembles the sections, followed by the constants and the working storage. */
  finish(): Pick<Module, 'code' | 'sections' | 'annotations' | 'liveRanges' | 'hollerithWords'> {
    const symbolic: SymbolicWord[] = [];
    const sections: Section[] = [];
    const annotations = new Map<number, readonly Annotation[]>();
    const labelOffsets = new Map<string, number>();
    let labels: readonly string[] = NONE;
    for (const { header, entries } of [...this.drafts, this.constants, this.workspace]) {
      const start = symbolic.length;
      for (const entry of entries) {
        if (typeof entry === 'string') {
          labelOffsets.set(entry, symbolic.length);
          if (!entry.startsWith(HIDDEN_PREFIX)) labels = labels.concat(entry);
          continue;
        }
        if (entry.annotations.length > 0) annotations.set(symbolic.length, entry.annotations);
        // The fields are listed one by one for speed: V8 gives each object made by a spread its own hidden class.
        const { operation, operand, tag, decrement, comment, data } = entry;
        symbolic.push({ labels, operation, operand, tag, decrement, comment, data });
        labels = NONE;
      }
      if (symbolic.length > start) sections.push({ ...header, start, end: symbolic.length });
    }
    const offsets = ([first, last]: readonly [string, string]): [number, number] => [
      labelOffsets.get(first) ?? 0,
      labelOffsets.get(last) ?? 0,
    ];
    const liveRanges = this.liveRanges.map((each) => ({
      ...each,
      range: offsets(each.range),
      safepoints: offsets(each.safepoints),
    }));
    return { code: assemble(symbolic), sections, annotations, liveRanges, hollerithWords: this.hollerithWords };
  }

  private defineOnce(draft: SectionDraft, label: string, word: Omit<SymbolicWord, 'labels'>): Operand {
    if (!this.definedLabels.has(label)) draft.entries.push(label, { ...word, annotations: [] });
    this.definedLabels.add(label);
    return at(label);
  }
}
