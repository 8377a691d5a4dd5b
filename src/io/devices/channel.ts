/**
 * Carries out the 704's own input and output instructions, as used by assembly code and booted programs. The CPU stops
 * at each one, and the runtime passes it to `Channel.execute`. FORTRAN's READ and PRINT do not come this way.
 *
 *   RDS, WRS        Select a unit (a device) to read or write one record.
 *   CPY, CAD        Copy one word through the MQ (multiplier-quotient) register. A read skips the next two
 *                   instructions if the record has no more words, and skips one at the end of a file.
 *   LDA             Set the address on the selected drum.
 *   BST, WEF, REW   Backspace a tape, write a file mark on it, or rewind it.
 *   RTT, ETT        Skip an instruction, unless a tape was read in the wrong mode (RTT) or is nearly full (ETT).
 *   SPR, SPT, SPU   Send or test a signal at an exit (a control line) of the printer or the punch.
 *
 * Only one unit is selected at a time, and it disconnects at the next select. A real unit also disconnected if a copy
 * came too late, but these units wait.
 */
import { LIMITS } from '../../limits.js';
import type { Reply } from '../../machine/state.js';
import { unitAt } from '../../machine/units.js';
import { addressOf, octal, type Word } from '../../machine/word.js';
import { fail, warning } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import { withThousands } from '../../text/words.js';
import { checkCharacterSet, rulerSnippet } from '../format/read-field.js';
import { CARD_COLUMNS, READ_COLUMNS, holesOf, holesToWords, type Holes } from '../media/card.js';
import { isBinary, recordWords } from '../media/record.js';
import type { InputRecord, Report } from '../transfer.js';
import type { PrintedLine } from './carriage.js';
import { DEVICE_SECONDS, type Devices } from './devices.js';
import { DRUM_WORDS } from './drum.js';
import { PRINTER_EXIT, Printer, type PrinterState } from './printer.js';
import { copyWord, disconnect, type Selection } from './selections.js';
import type { Tape } from './tape.js';

/** Receives what the program prints and punches, the tapes that it writes on, and any warnings. */
export interface ChannelOutput {
  readonly print: (line: PrintedLine) => void;
  readonly punch: (card: Holes) => void;
  readonly onTapeWrite: (unit: number) => void;
  readonly report: Report;
}

/** The result of an instruction. `reply` tells the CPU whether to go on, skip, or take a word from the MQ. */
export interface ChannelResult {
  readonly reply: Reply;
  /** The new contents of the MQ register, if the device changed them. */
  readonly mq?: Word;
}

const DONE: ChannelResult = { reply: 'done' };
const skipIf = (condition: boolean): ChannelResult => (condition ? { reply: 'skip one' } : DONE);

/** The address part of `SPR 1`, which pulses the printer's first exit. */
const FIRST_EXIT_ADDRESS = 0o361;

/** Whether ETT should report the end of the reel. It does so early, so that the program has room to finish. */
const isNearlyFull = ({ state: { words, position } }: Tape): boolean =>
  words >= 0.99 * LIMITS.tapeWords || position >= 0.99 * LIMITS.tapeRecords;

/** Returns the tape, or fails if the reel has no room for another record. */
function requireRoom(tape: Tape): Tape {
  if (tape.state.position < LIMITS.tapeRecords) return tape;
  return fail(`tape ${tape.unit} is full: a reel holds ${withThousands(LIMITS.tapeRecords)} records`, {
    help: 'is the write in an endless loop?',
  });
}

/**
 * Fails because `address` is not a suitable unit. A likely cause is an octal address that was written as decimal, as in
 * `RDS 321` for the card reader, which is 209.
 */
function failNoSuchUnit(operation: string, address: number, expected: string): never {
  const asOctal = /^[0-7]+$/.test(String(address)) ? parseInt(String(address), 8) : 0; // No unit has the address 0.
  const intendedUnit = asOctal < 0o400 ? unitAt(asOctal) : undefined;
  fail(`${operation} names unit ${octal(address, 3)} in octal, which is not ${expected}`, {
    help: intendedUnit
      ? `numbers in assembly are decimal, so for octal ${address}, the ${intendedUnit.kind}, write ${asOctal}`
      : '%help RDS and %help WRS list the units',
  });
}

export interface ChannelState {
  /** How many copy instructions have been carried out. */
  copyCount: number;
  /** Whether the latest select was of the card reader, and gave the end of the file. */
  isAtEndOfCards: boolean;
  /** Whether the reader has stopped at an empty hopper, and has read no card since. */
  isWaitingForCards: boolean;
  selected?: Selection;
  /** The number of the tape that was last selected for writing, which is the one that ETT tests. */
  lastWrittenTape?: number;
  readonly printer: PrinterState;
}

export const newChannelState = (): ChannelState => ({
  copyCount: 0,
  isAtEndOfCards: false,
  isWaitingForCards: false,
  printer: { pulses: 0, linesAdvanced: 0, isNewPage: false },
});

/** The connection between the CPU and the devices, for one run of a program. */
export class Channel {
  private readonly printer: Printer;

  constructor(
    private readonly state: ChannelState,
    private readonly devices: Devices,
    private readonly output: ChannelOutput,
  ) {
    this.printer = new Printer(state.printer, output.print);
  }

  /**
   * Carries out one instruction. `address` is its effective address, and `word` is the word at that address. If this
   * throws, the instruction can be tried again.
   */
  execute(operation: string, address: number, word: Word): ChannelResult {
    const { state, devices, printer } = this;
    switch (operation) {
      case 'RDS':
      case 'WRS':
        return this.select(operation, address);
      case 'CPY':
      case 'CAD':
        return this.copy(word);
      case 'LDA':
        if (state.selected?.kind !== 'drum') fail('LDA finds no drum selected', { help: 'put RDR or WDR before it' });
        state.selected.address = addressOf(word) % DRUM_WORDS;
        return DONE;
      case 'BST':
        this.tapeAt(operation, address).backspace();
        return DONE;
      case 'WEF':
        requireRoom(this.tapeAt(operation, address)).write(null);
        return DONE;
      case 'REW':
        this.tapeAt(operation, address).rewind();
        return DONE;
      case 'RTT': {
        const wasOn = devices.state.tapeCheck;
        devices.state.tapeCheck = false;
        return skipIf(!wasOn);
      }
      case 'ETT':
        return skipIf(!state.lastWrittenTape || !isNearlyFull(devices.tape(state.lastWrittenTape)));
      case 'SPR':
        if (state.selected?.kind === 'printer') printer.pulse(address - FIRST_EXIT_ADDRESS + 1);
        return DONE;
      case 'SPT':
        return skipIf(printer.wasPulsed(PRINTER_EXIT.sensed));
      default:
        // This is SPU. Nothing is wired to the punch's exits.
        return DONE;
    }
  }

  /** Disconnects the selected unit. The words that were written to it become a record, a card or a line. */
  disconnect(): void {
    const { selected } = this.state;
    this.state.selected = undefined;
    if (selected) disconnect(selected, this.devices, this.printer, this.output.punch);
  }

  /** Outputs the last line, which the printer holds back in case the program goes on to print its right half. */
  flushPrinter(): void {
    this.printer.flush();
  }

  /** Disconnects the selected unit, and returns the tape that has the unit address `address`. */
  private tapeAt(operation: string, address: number): Tape {
    const unit = unitAt(address);
    if (!unit?.kind.endsWith('tape')) failNoSuchUnit(operation, address, 'a tape');
    this.disconnect();
    return this.devices.tape(unit.number);
  }

  private select(operation: 'RDS' | 'WRS', address: number): ChannelResult {
    const { state, devices } = this;
    const unit = unitAt(address);
    const isWrite = operation === 'WRS';
    if (!unit?.[isWrite ? 'writes' : 'reads']) {
      failNoSuchUnit(operation, address, `one that can be ${isWrite ? 'written' : 'read'}`);
    }
    this.disconnect();
    state.isAtEndOfCards = unit.kind === 'card reader' && state.isWaitingForCards && devices.hopper.remaining === 0;
    switch (unit.kind) {
      case 'decimal tape':
      case 'binary tape':
        return this.selectTape(devices.tape(unit.number), unit.kind === 'binary tape', isWrite);
      case 'drum':
        devices.selectDrum(unit.number);
        state.selected = { kind: 'drum', unit: unit.number, isWrite, address: 0, copies: 0 };
        return DONE;
      case 'card reader':
        state.selected = { kind: 'read', words: this.nextCard(), wordsRead: 0 };
        return DONE;
      case 'punch':
        devices.state.seconds += DEVICE_SECONDS.cardPunched;
        state.selected = { kind: 'punch', words: [] };
        return DONE;
      case 'printer':
        devices.state.seconds += DEVICE_SECONDS.line;
        state.selected = { kind: 'printer', withEcho: !isWrite, image: [], copies: 0 };
        return DONE;
      case 'delay':
        // This is IOD (input-output delay), which selects no device. It only waits for the previous unit to disconnect.
        return DONE;
    }
  }

  private selectTape(tape: Tape, asBinary: boolean, isWrite: boolean): ChannelResult {
    const { state } = this;
    if (isWrite) {
      const { unit, wordsBeforeHead } = requireRoom(tape);
      state.selected = { kind: 'tape', unit, isBinary: asBinary, wordsBeforeHead, words: [] };
      state.lastWrittenTape = unit;
      this.output.onTapeWrite(unit);
      return DONE;
    }
    const record = tape.advance();
    if (typeof record === 'string') {
      this.checkCharacters({ text: record, name: tape.lastRecordName });
    }
    this.devices.state.tapeCheck ||= record !== null && isBinary(record) !== asBinary;
    state.selected = { kind: 'read', words: record === null ? null : recordWords(record, asBinary), wordsRead: 0 };
    return { reply: 'done', mq: 0 }; // Selecting a tape for reading clears the MQ.
  }

  /**
   * Returns the words of the next card, or null at the end of the file. The first read of an empty card hopper throws,
   * so the program waits for cards. If the user then continues without adding any, that is the end of the file.
   */
  private nextCard(): Word[] | null {
    const { hopper } = this.devices;
    if (this.state.isAtEndOfCards) return null;
    this.state.isWaitingForCards = hopper.remaining === 0;
    const card = hopper.take();
    if (typeof card === 'string') {
      const record = { text: card.trimEnd(), name: `card ${hopper.state.position}` };
      this.checkCharacters({ ...record, text: card.slice(0, READ_COLUMNS) });
      this.checkCardLength(record);
    }
    return holesToWords(holesOf(card));
  }

  private checkCharacters(record: InputRecord): void {
    checkCharacterSet(toCapitals(record.text), record, 0, this.output.report);
  }

  /**
   * Warns if data on a card runs past column 72, where the 704 stops reading. Columns 73 to 80 usually hold a name and
   * a sequence number, so text there gets a warning only if it looks like more data.
   */
  private checkCardLength(record: InputRecord): void {
    const { text, name } = record;
    // The card holds only numbers, and its last columns have a point, a comma, or too few digits for a sequence number.
    const isData = /^[-+\d.,E ]*$/i.test(text) && /[.,]|^\d{1,4}$/.test(text.slice(READ_COLUMNS).trim());
    if (text.length <= CARD_COLUMNS && !isData) return;
    this.output.report(
      'columns',
      warning(`${name} goes past column ${READ_COLUMNS}, and the 704 reads no further`, {
        snippet: rulerSnippet(record, READ_COLUMNS, text.length - READ_COLUMNS),
      }),
    );
  }

  private copy(word: Word): ChannelResult {
    const { selected } = this.state;
    if (!selected) {
      fail('read-write check: a copy finds no unit selected', {
        help: 'put RDS or WRS before the copy; a unit is no longer selected once a copy has skipped',
      });
    }
    const outcome = copyWord(selected, word, this.devices, this.printer);
    this.state.copyCount++;
    if (typeof outcome === 'number') return { reply: 'word in MQ', mq: outcome };
    if (outcome !== 'done') this.disconnect();
    return { reply: outcome };
  }
}
