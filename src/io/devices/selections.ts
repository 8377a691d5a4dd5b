/** What each kind of unit does with the copies that come between its select and its letting go. */
import { CORE_SIZE, type Word } from '../../machine/word.js';
import { saveFields, saveLength, combine, type Memento } from '../../util/memento.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { DRUM_WORDS, type Drum } from './drum.js';
import { CARD_WORDS, holesFor, type Holes } from '../media/card.js';
import { framed, recordOf } from '../media/record.js';
import type { Printer } from './printer.js';
import type { Tape } from './tape.js';

export interface Selection {
  /** Is offered the word at Y. It takes that, or gives another, or has the copy skip and lets go. */
  copy(word: Word): Word | 'done' | 'skip one' | 'skip two';
  /** Only a drum has addresses. */
  locate?(address: number): void;
  letGo?(): void;
  memento(): Memento;
}

/** A card or a tape record. Null is the end of a file. */
export function reading(words: readonly Word[] | null): Selection {
  const head = { taken: 0 };
  return {
    copy: () => (words ? (words.at(head.taken++) ?? 'skip two') : 'skip one'),
    memento: () => saveFields(head),
  };
}

/** Gathers words, and hands them on when it lets go. */
function gathering(checkRoom: (words: number) => void, deliver: (words: readonly Word[]) => void): Selection {
  const words: Word[] = [];
  return {
    copy(word) {
      checkRoom(words.length + 1);
      words.push(word);
      return 'done';
    },
    letGo: () => deliver([...words]),
    memento: () => saveLength(words),
  };
}

function oneTooMany(unit: string, copies: number, record: string): never {
  fail(`read-write check: the ${unit} has had the ${copies} copies of its ${record}, and has let go`, {
    help: `each ${record} needs a select of its own; is the copy in an endless loop?`,
  });
}

/** With no copies, a blank card goes through. */
export function punching(deliver: (card: Holes) => void): Selection {
  return gathering(
    (words) => (words > CARD_WORDS ? oneTooMany('punch', CARD_WORDS, 'card') : undefined),
    (words) => deliver(holesFor(words)),
  );
}

export function tapeWriting(tape: Tape, isBinary: boolean): Selection {
  const { wordsPassed } = tape;
  return gathering(
    (words) => tape.checkRoom(wordsPassed + words),
    (words) => {
      if (words.length === 0) return;
      tape.write(isBinary ? words : recordOf(framed(words, false)));
      tape.isImage = true;
    },
  );
}

export function drumming(drum: Drum, writes: boolean): Selection {
  const head = { address: 0, copies: 0 };
  return {
    locate: (address) => void (head.address = address % DRUM_WORDS),
    copy(word) {
      if (head.copies === CORE_SIZE) {
        fail(
          `one select has moved ${withThousands(CORE_SIZE)} words, and a drum holds only ${withThousands(DRUM_WORDS)}`,
          {
            help: 'a drum never makes a copy skip; is the copy in an endless loop?',
          },
        );
      }
      const { address } = head;
      head.address = (address + 1) % DRUM_WORDS;
      head.copies = head.copies + 1;
      if (!writes) return drum.wordAt(address);
      drum.store(address, word);
      return 'done';
    },
    memento: () => saveFields(head),
  };
}

/** The type wheels that have struck with holes in `all` these rows of the image, and in `none` of those. */
interface Echo {
  readonly all: readonly number[];
  readonly none?: readonly number[];
}

const echo = (row: number, ...none: number[]): Echo => ({ all: [row], none });

/** Each step is two copies: a row that is sent, or an echo that comes back. */
const PLAIN_CYCLE = [9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 11, 12];
// prettier-ignore
const ECHO_CYCLE: readonly (number | Echo)[] = [
  9, 8, 7, 6, 5, 4, 3, 2, 1, { all: [8, 4] }, 0, { all: [8, 3] }, 11, echo(9), 12,
  echo(8, 4, 3), echo(7), echo(6), echo(5), echo(4, 8), echo(3, 8), echo(2), echo(1),
];

export function printing(printer: Printer, echoes: boolean): Selection {
  const cycle = echoes ? ECHO_CYCLE : PLAIN_CYCLE;
  const image = [] as Word[];
  const head = { copies: 0 };
  return {
    copy(word) {
      const step = cycle.at(head.copies >> 1) ?? oneTooMany('printer', head.copies, 'line');
      const half = head.copies++ % 2;
      if (typeof step === 'number') {
        if (image.push(word) === CARD_WORDS) printer.type(image);
        return 'done';
      }
      const sent = (row: number): bigint => BigInt(image[2 * PLAIN_CYCLE.indexOf(row) + half]);
      return Number([...step.all.map(sent), ...(step.none ?? []).map((row) => ~sent(row))].reduce((a, b) => a & b));
    },
    letGo() {
      if (image.length > 0 && image.length < CARD_WORDS) printer.type(image);
      printer.endCycle();
    },
    memento: () => combine([saveLength(image), saveFields(head)]),
  };
}
