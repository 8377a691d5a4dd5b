/**
 * The equipment's side of the 704's input and output instructions.
 *
 *   RDS 321     selects a unit, which starts on one record
 *   CPY X       moves one word, through the MQ; after the record's last it skips two, and at a file's end one
 *
 * One unit is selected at a time, and lets go at the next select. A real one also let go if a copy came late, but here
 * the units wait.
 */
import { LIMITS } from '../../limits.js';
import type { Reply } from '../../machine/state.js';
import { unitAt } from '../../machine/units.js';
import { addressOf, octal, type Word } from '../../machine/word.js';
import { saveFields, combine, type Memento } from '../../util/memento.js';
import { fail, warning } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import { withThousands } from '../../text/words.js';
import type { PrintedLine } from './carriage.js';
import { SECONDS, type Devices } from './devices.js';
import { CARD_COLUMNS, READ_COLUMNS, holesOf, wordsOn, type Holes } from '../media/card.js';
import { isBinary, wordsOf } from '../media/record.js';
import { EXIT, Printer } from './printer.js';
import { checkCode, underRuler } from '../format/read-field.js';
import { drumming, printing, punching, reading, tapeWriting, type Selection } from './selections.js';
import type { Tape } from './tape.js';
import type { InputRecord, Report } from '../transfer.js';

/** Where the results go. */
export interface Outlet {
  readonly print: (line: PrintedLine) => void;
  readonly punch: (card: Holes) => void;
  readonly wrote: (tape: Tape) => void;
  readonly report: Report;
}

export interface Answer {
  readonly reply: Reply;
  /** What the MQ now holds, if the equipment has changed it. */
  readonly mq?: Word;
}

const DONE: Answer = { reply: 'done' };
const skipIf = (test: boolean): Answer => (test ? { reply: 'skip one' } : DONE);

const FIRST_EXIT = 0o361;

/** ETT finds the end of the reel while there is still room to finish. */
const isNearlyFull = ({ words, position }: Tape): boolean =>
  words >= 0.99 * LIMITS.tapeWords || position >= 0.99 * LIMITS.tapeRecords;

function withRoom(tape: Tape): Tape {
  if (tape.position < LIMITS.tapeRecords) return tape;
  return fail(`tape ${tape.unit} is full: a reel holds ${withThousands(LIMITS.tapeRecords)} records`, {
    help: 'is the write in an endless loop?',
  });
}

function noSuchUnit(operation: string, address: number, wanted: string): never {
  const asOctal = /^[0-7]+$/.test(String(address)) ? parseInt(String(address), 8) : 0;
  const meant = asOctal < 0o400 && unitAt(asOctal);
  fail(`${operation} names unit ${octal(address, 3)} in octal, which is not ${wanted}`, {
    help: meant
      ? `numbers in assembly are decimal, so for octal ${address}, the ${meant.kind}, write ${asOctal}`
      : '%help RDS and %help WRS list the units',
  });
}

export class Channel {
  /** How many copies it has made. */
  copies = 0;
  /** The last select found the reader run out. */
  isAtEndOfCards = false;
  private selected: Selection | undefined;
  private atPrinter = false;
  /** The tape that was last selected for writing. */
  private written: Tape | undefined;
  /** The reader has stopped for want of cards, and has had none since. */
  private hasWaited = false;
  private readonly printer: Printer;

  constructor(
    private readonly devices: Devices,
    private readonly outlet: Outlet,
  ) {
    this.printer = new Printer(outlet.print);
  }

  /** `y` is the instruction's address, and `word` what is there. If it throws, the instruction can be tried again. */
  serve(operation: string, y: number, word: Word): Answer {
    const { devices, printer } = this;
    switch (operation) {
      case 'RDS':
      case 'WRS':
        return this.select(operation, y);
      case 'CPY':
      case 'CAD':
        return this.copy(word);
      case 'LDA':
        if (!this.selected?.locate) fail('LDA finds no drum selected', { help: 'put RDR or WDR before it' });
        this.selected.locate(addressOf(word));
        return DONE;
      case 'BST':
        this.drive(operation, y).backspace();
        return DONE;
      case 'WEF':
        withRoom(this.drive(operation, y)).write(null);
        return DONE;
      case 'REW':
        this.drive(operation, y).rewind();
        return DONE;
      case 'RTT': {
        const wasOn = devices.tapeCheck;
        devices.tapeCheck = false;
        return skipIf(!wasOn);
      }
      case 'ETT':
        return skipIf(!this.written || !isNearlyFull(this.written));
      case 'SPR':
        if (this.atPrinter) printer.pulse(y - FIRST_EXIT + 1);
        return DONE;
      case 'SPT':
        return skipIf(printer.wasPulsed(EXIT.sensed));
      default:
        // Nothing is wired to the punch's exits.
        return DONE;
    }
  }

  /** What has been written becomes a record, a card or a line. */
  letGo(): void {
    const { selected } = this;
    this.selected = undefined;
    this.atPrinter = false;
    selected?.letGo?.();
  }

  /** Shows the last line, which the printer holds back in case a right half follows. */
  settle(): void {
    this.printer.release();
  }

  memento(): Memento {
    return combine([saveFields(this), this.selected?.memento(), this.printer.memento()]);
  }

  private drive(operation: string, address: number): Tape {
    const unit = unitAt(address);
    if (!unit?.kind.endsWith('tape')) noSuchUnit(operation, address, 'a tape');
    this.letGo();
    return this.devices.tape(unit.number);
  }

  private select(operation: 'RDS' | 'WRS', address: number): Answer {
    const { devices, outlet } = this;
    const unit = unitAt(address);
    const writes = operation === 'WRS';
    if (!unit?.[writes ? 'writes' : 'reads']) {
      noSuchUnit(operation, address, `one that can be ${writes ? 'written' : 'read'}`);
    }
    this.letGo();
    this.isAtEndOfCards = unit.kind === 'card reader' && this.hasWaited && devices.hopper.remaining === 0;
    switch (unit.kind) {
      case 'decimal tape':
      case 'binary tape':
        return this.selectTape(devices.tape(unit.number), unit.kind === 'binary tape', writes);
      case 'drum':
        this.selected = drumming(devices.drum(unit.number), writes);
        return DONE;
      case 'card reader':
        this.selected = reading(this.nextCard());
        return DONE;
      case 'punch':
        devices.seconds += SECONDS.cardPunched;
        this.selected = punching(outlet.punch);
        return DONE;
      case 'printer':
        devices.seconds += SECONDS.line;
        this.selected = printing(this.printer, !writes);
        this.atPrinter = true;
        return DONE;
      case 'delay':
        return DONE;
    }
  }

  private selectTape(tape: Tape, asBinary: boolean, writes: boolean): Answer {
    if (writes) {
      this.selected = tapeWriting(withRoom(tape), asBinary);
      this.written = tape;
      this.outlet.wrote(tape);
      return DONE;
    }
    const record = tape.advance();
    if (typeof record === 'string') {
      this.checkCode({ text: record, name: `record ${tape.position} of tape ${tape.unit}` });
    }
    this.devices.tapeCheck ||= record !== null && isBinary(record) !== asBinary;
    this.selected = reading(record === null ? null : wordsOf(record, asBinary));
    return { reply: 'done', mq: 0 };
  }

  /** An empty hopper waits. If the operator then goes on with no more cards, that is the end of the file. */
  private nextCard(): Word[] | null {
    const { hopper } = this.devices;
    if (this.isAtEndOfCards) return null;
    this.hasWaited = hopper.remaining === 0;
    const card = hopper.take();
    if (typeof card === 'string') {
      const record = { text: card.trimEnd(), name: `card ${hopper.position}` };
      this.checkCode({ ...record, text: card.slice(0, READ_COLUMNS) });
      this.checkLength(record);
    }
    return wordsOn(holesOf(card));
  }

  private checkCode(record: InputRecord): void {
    checkCode(toCapitals(record.text), record, 0, this.outlet.report);
  }

  /** The last columns are for a name and a sequence number, so only what looks like more of the data is a loss. */
  private checkLength(record: InputRecord): void {
    const { text, name } = record;
    const isData = /^[-+\d.,E ]*$/i.test(text) && /[.,]|^\d{1,4}$/.test(text.slice(READ_COLUMNS).trim());
    if (text.length <= CARD_COLUMNS && !isData) return;
    this.outlet.report(
      'columns',
      warning(`${name} goes past column ${READ_COLUMNS}, and the 704 reads no further`, {
        snippet: underRuler(record, READ_COLUMNS, text.length - READ_COLUMNS),
      }),
    );
  }

  private copy(word: Word): Answer {
    if (!this.selected) {
      fail('read-write check: a copy finds no unit selected', {
        help: 'put RDS or WRS before it; a unit lets go once a copy has skipped',
      });
    }
    const outcome = this.selected.copy(word);
    this.copies++;
    if (typeof outcome === 'number') return { reply: 'gives', mq: outcome };
    if (outcome !== 'done') this.letGo();
    return { reply: outcome };
  }
}
