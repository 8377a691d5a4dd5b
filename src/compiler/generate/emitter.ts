/**
 * Collects a module's words. They are kept in sections, one for each statement, and a section can be reopened: the
 * start of a DO and the prologue of a subprogram are written last, when it is known what they must prepare.
 */
import { assemble, literalWord, type Operand, type Symbolic } from '../../assembler/assemble.js';
import { bcdWords } from '../../machine/bcd.js';
import { fixedWord, octal, type Word } from '../../machine/word.js';
import { WORKSPACE, type LiveRange, type Annotation, type Module, type Section } from '../module.js';
import { checkFits } from '../size.js';

type Entry = string | (Omit<Symbolic, 'labels'> & { readonly marks: readonly Annotation[] });
type Heading = Omit<Section, 'start' | 'end'>;

export interface Draft {
  readonly heading: Heading;
  readonly entries: Entry[];
}

export type Extras = Pick<Symbolic, 'tag' | 'decrement' | 'comment'>;

export const at = (symbol: string, offset = 0): Operand => ({ symbol, offset });
export const absolute = (offset: number): Operand => ({ offset });
export const PATCHED: Operand = { offset: 0, patched: true };

const SPOT = '@';
const NONE: readonly never[] = [];
const LEAVE_THE_AC = ['LXD', 'LXA', 'LDQ', 'STQ'];

export class Emitter {
  /** The variable whose value is in the AC, if that is known, and the first word at which it is so. */
  inAccumulator: { readonly variable: unknown; readonly since: string } | undefined;
  /** What each index register was last loaded with, if that is known. */
  readonly inIndex = new Map<number, unknown>();
  readonly keepings: LiveRange<string>[] = [];
  private readonly texts = new Set<Word>();
  private readonly drafts: Draft[] = [];
  private readonly constants: Draft = { heading: { title: 'constants', executable: false }, entries: [] };
  private readonly workspace: Draft = {
    heading: { title: 'working storage', executable: false },
    entries: [WORKSPACE],
  };
  private current = this.constants;
  private readonly named = new Set<string>();
  private pending: readonly Annotation[] = NONE;
  private words = 0;
  private labels = 0;
  private spots = 0;
  private temporaries = 0;
  private reserved = 0;

  /** Starts a section. */
  open(heading: Heading): Draft {
    this.drafts.push((this.current = { heading, entries: [] }));
    this.temporaries = this.reserved;
    return this.current;
  }

  /** Writes more into an earlier section. */
  reopen(draft: Draft, write: () => void): void {
    const { current } = this;
    this.current = draft;
    this.forget();
    write();
    this.forget();
    this.current = current;
  }

  get draft(): Draft {
    return this.current;
  }

  emit(operation: string, operand?: Operand, extras: Extras = {}): void {
    const { tag, decrement, comment } = extras;
    this.current.entries.push({ operation, operand, tag, decrement, comment, marks: this.pending });
    checkFits(++this.words);
    this.pending = NONE;
    if (!LEAVE_THE_AC.includes(operation)) this.inAccumulator = undefined;
    if (operation === 'TSX') this.inIndex.clear();
  }

  /** Attaches a mark to the next word. */
  mark(mark: Annotation): void {
    this.pending = this.pending.concat(mark);
  }

  newLabel(): string {
    return `L.${++this.labels}`;
  }

  /** Names the next word, so that other instructions can patch it. */
  name(label: string): void {
    this.current.entries.push(label);
  }

  /** Names the next word for a `Keeping`. No instruction refers to it, so it stays out of the listing. */
  spot(): string {
    const label = `${SPOT}${++this.spots}`;
    this.name(label);
    return label;
  }

  /** Names the next word as one that control may arrive at. */
  arrive(label: string): void {
    this.name(label);
    this.forget();
  }

  forget(): void {
    this.inAccumulator = undefined;
    this.inIndex.clear();
  }

  /** A constant, written as a SAP literal would be. */
  literal(text: string, word: Word): Operand {
    if (text.startsWith('H')) this.texts.add(word);
    return this.once(this.constants, `=${text}`, literalWord(text, word));
  }

  fixed(value: number): Operand {
    return this.literal(`${value}B17`, fixedWord(value));
  }

  /** A number at the right-hand end of a word, where addresses are. */
  integer(value: number): Operand {
    return this.literal(String(value), value);
  }

  bits(word: Word): Operand {
    return this.literal(`O${octal(word, 1)}`, word);
  }

  /** A constant that holds an address. */
  pointer(operand: Operand, decrement = 0): Operand {
    const { symbol = '', offset } = operand;
    return this.once(this.constants, `(${symbol}${offset ? `${offset > 0 ? '+' : ''}${offset}` : ''})`, {
      operation: 'PZE',
      operand,
      decrement,
    });
  }

  /** A word of working storage with a name of its own. */
  cell(label: string, decrement = 0): Operand {
    return this.once(this.workspace, label, { operation: 'PZE', decrement });
  }

  /** A word that is free again at the next statement. */
  temporary(): Operand {
    return this.cell(`T.${++this.temporaries}`);
  }

  /** Keeps the temporaries used so far from later statements: a function statement runs in the middle of those. */
  reserveTemporaries(): void {
    this.reserved = this.temporaries;
  }

  /** Copies H text for a subprogram, which may change it. It runs downward like an array unless it `rises`, and ends with a word of ones as IBM's did. */
  text(text: string, rises = false): Operand {
    const label = this.newLabel();
    const words = [...bcdWords(text), 2 ** 36 - 1];
    const room = (): Entry => ({ operation: 'PZE', marks: [] });
    for (const entry of words.map(room).toSpliced(rises ? 0 : -1, 0, label)) this.workspace.entries.push(entry);
    words.forEach((word, n) => {
      this.texts.add(word);
      this.emit('CLA', this.bits(word), { comment: text.slice(6 * n, 6 * n + 6) || 'the end of the text' });
      this.emit('STO', at(label, rises ? n : -n));
    });
    return at(label);
  }

  /** A FORMAT's characters, in the open section. The marks go on the first word. */
  characters(text: string): void {
    bcdWords(text).forEach((word, n) => {
      this.current.entries.push({
        operation: 'BCD',
        data: { word, text: `1${text.slice(6 * n, 6 * n + 6)}` },
        marks: this.pending,
      });
      this.pending = NONE;
    });
  }

  finish(): Pick<Module, 'code' | 'sections' | 'annotations' | 'liveRanges' | 'hollerithWords'> {
    const symbolic: Symbolic[] = [];
    const sections: Section[] = [];
    const marks = new Map<number, readonly Annotation[]>();
    const places = new Map<string, number>();
    let labels: readonly string[] = NONE;
    for (const { heading, entries } of [...this.drafts, this.constants, this.workspace]) {
      const start = symbolic.length;
      for (const entry of entries) {
        if (typeof entry === 'string') {
          places.set(entry, symbolic.length);
          if (!entry.startsWith(SPOT)) labels = labels.concat(entry);
          continue;
        }
        if (entry.marks.length > 0) marks.set(symbolic.length, entry.marks);
        // Spelt out, since V8 gives each object made by a spread a shape of its own.
        const { operation, operand, tag, decrement, comment, data } = entry;
        symbolic.push({ labels, operation, operand, tag, decrement, comment, data });
        labels = NONE;
      }
      if (symbolic.length > start) sections.push({ ...heading, start, end: symbolic.length });
    }
    const offsets = ([first, last]: readonly [string, string]): [number, number] => [
      places.get(first) ?? 0,
      places.get(last) ?? 0,
    ];
    const keepings = this.keepings.map((each) => ({
      ...each,
      range: offsets(each.range),
      safepoints: offsets(each.safepoints),
    }));
    return { code: assemble(symbolic), sections, annotations: marks, liveRanges: keepings, hollerithWords: this.texts };
  }

  private once(draft: Draft, label: string, word: Omit<Symbolic, 'labels'>): Operand {
    if (!this.named.has(label)) draft.entries.push(label, { ...word, marks: [] });
    this.named.add(label);
    return at(label);
  }
}
