/**
 * Does the input and output of compiled programs. The host is this JavaScript, as opposed to the emulated 704.
 *
 * A READ or PRINT compiles to several calls: one that begins the statement, one for each item of its list, and one that
 * finishes it. Each call reaches a halt in the library (see library/host-calls.ts), and the runner then calls `serve`.
 * The word after a call is its parameter, such as the address of a FORMAT or of a list item.
 */
import type { Annotation } from '../../compiler/module.js';
import { sizeOf } from '../../compiler/tree.js';
import { applyCarriageControl } from '../../io/devices/carriage.js';
import { DEVICE_SECONDS } from '../../io/devices/devices.js';
import type { Format } from '../../io/format/format.js';
import { createFormattedReader } from '../../io/format/readers.js';
import { parseStoredFormat } from '../../io/format/stored-format.js';
import { createFormattedWriter } from '../../io/format/writers.js';
import { CARD_COLUMNS } from '../../io/media/card.js';
import type { ItemReader, OutputRecord, RecordSource, Report } from '../../io/transfer.js';
import { DEVICE_CALLS, FINISH_CALL, LIST_CALL, type DeviceStatement } from '../../library/host-calls.js';
import { libraryAddress } from '../../library/library.js';
import type { Loader } from '../../loader/loader.js';
import { decodeBcd, encodeBcd } from '../../machine/bcd.js';
import { formatWordValue } from '../../machine/decimal.js';
import { accumulatorWord, registersOf } from '../../machine/machine.js';
import { ADDRESS_MASK, addressOf, decrementOf, fixedValue, isNegative, octal } from '../../machine/word.js';
import type { PrintedItem, Printout } from '../../results/printouts.js';
import { fail, note } from '../../text/diagnostic.js';
import type { Computer } from '../computer.js';
import { variableAt } from '../debug/address-names.js';
import { callAddress, callChain } from '../debug/call-chain.js';
import { GuardChecks, effectiveAddress } from '../guards/checks.js';
import type { Job, Transfer } from '../job.js';
import { dumpLines } from './dump.js';

export type HostCall = DeviceStatement | 'item' | 'finish' | 'dump';

let callsByAddress: ReadonlyMap<number, HostCall> | undefined;

/** The call to the host whose halt is at an address, if there is one. */
export function hostCallAt(loader: Loader, address: number): HostCall | undefined {
  callsByAddress ??= new Map<number, HostCall>([
    ...Object.entries(DEVICE_CALLS).map(
      ([statement, entry]) => [libraryAddress(entry), statement as DeviceStatement] as const,
    ),
    [libraryAddress(LIST_CALL), 'item'],
    [libraryAddress(FINISH_CALL), 'finish'],
    [libraryAddress('DUMP'), 'dump'],
    [libraryAddress('PDUMP'), 'dump'],
  ]);
  return loader.inLibrary(address) ? callsByAddress.get(address) : undefined;
}

/**
 * Words that were read as text are remembered, so that comparing them by subtraction gives no overflow warning. This
 * limits how many are remembered.
 */
const MAX_TEXT_WORDS = 100_000;

export class Host {
  private readonly report: Report;
  /** The addresses of the plain variables whose values are recorded at each PRINT. */
  private scalarAddresses: number[] | undefined;

  constructor(
    private readonly computer: Computer,
    private readonly job: Job,
  ) {
    this.report = (topic, diagnostic) => job.report(topic, diagnostic);
  }

  /**
   * Does one small piece of a call, and returns whether the call is complete. If it throws `EndOfFile`, the same call
   * can be served again once there is more input.
   */
  serve(call: HostCall): boolean {
    const { job } = this;
    const { cpu, loader } = this.computer;
    const parameter = (callAddress(cpu.state.xr4) + 1) & ADDRESS_MASK;
    if (call === 'dump') {
      for (const text of dumpLines(cpu, loader, parameter)) this.print({ text, hasCarriageControl: true });
      return true;
    }
    if (call !== 'item' && call !== 'finish') {
      // Cleared first, so that if `beginStatement` throws, `abandon` does not undo an earlier, unfinished statement.
      job.transfer = undefined;
      job.transfer = this.beginStatement(call, parameter);
      return true;
    }
    const transfer =
      job.transfer ?? fail(`${call === 'item' ? LIST_CALL : FINISH_CALL} was called with no input or output under way`);
    if (call === 'item') return this.moveWord(transfer, parameter);
    ('reader' in transfer ? transfer.reader : transfer.writer).finish();
    if (job.printout && 'printed' in transfer && transfer.printed?.length) {
      this.recordPrint(job.printout, transfer.printed, transfer.start);
    }
    job.transfer = undefined;
    return true;
  }

  /**
   * Abandons the current transfer. A READ is undone, as if it had never begun. Returns the address of its statement.
   */
  abandon(): number | undefined {
    const { cpu } = this.computer;
    const { transfer } = this.job;
    this.job.transfer = undefined;
    if (transfer && 'reader' in transfer) {
      transfer.restorePosition();
      for (const [address, word] of transfer.overwritten) cpu.restoreWord(address, word);
    }
    return transfer?.start;
  }

  /** Adds the items of a finished PRINT to `printout`, the job's record of printed values for plots and tables. */
  private recordPrint(printout: Printout, items: readonly PrintedItem[], statementAddress: number): void {
    const { cpu, loader, printouts } = this.computer;
    const addresses = (this.scalarAddresses ??= printout.scalars.map((name) => {
      const variable = loader.resident.variables.get(name);
      // A name that is not resident gets the placeholder address 0, where no variable is ever put.
      return variable ? loader.addressOf(variable) : 0;
    }));
    const callPath = (): number[] =>
      callChain(cpu, loader, cpu.stoppedAt)
        .map(({ address }) => address)
        .reverse();
    printout.recordPrint(items, statementAddress, (index) => cpu.readIfSet(addresses[index]), callPath);
    printouts.keep(printout);
  }

  private annotationsAt(address: number): readonly Annotation[] {
    const site = this.computer.loader.siteAt(address);
    return site?.module.annotations.get(address - site.base) ?? [];
  }

  /**
   * Begins an input or output statement. Returns undefined for one that has no list, such as REWIND. The program passes
   * a unit number in the AC, and a drum address in the MQ.
   */
  private beginStatement(statement: DeviceStatement, parameter: number): Transfer | undefined {
    const { cpu, loader, devices, settings } = this.computer;
    const { hopper, tapeAliases } = devices;
    const registers = registersOf(cpu.state);
    const unit = fixedValue(accumulatorWord(registers));
    const site = loader.siteAt(parameter - 1);
    const common = { start: site ? site.base + site.section.start : parameter - 1, wordsMoved: 0 };
    const isPrinter = tapeAliases.get(unit) === 'printer';

    const input = (reader: ItemReader, restorePosition = (): void => undefined): Transfer => ({
      ...common,
      reader,
      overwritten: new Map(),
      restorePosition,
    });
    const formattedInput = (source: RecordSource): Transfer => {
      const { position, dataBegun } = source;
      return input(createFormattedReader(this.formatAt(parameter), source, this.report, settings.system === 1), () =>
        Object.assign(source, { position, dataBegun }),
      );
    };
    const formattedOutput = (deliver: (record: OutputRecord) => void, printed?: PrintedItem[]): Transfer => ({
      ...common,
      writer: createFormattedWriter(this.formatAt(parameter), deliver, this.report),
      printed,
    });
    // The printed items are collected only if the job keeps them, in its `printout`.
    const print = (): Transfer => formattedOutput((record) => this.print(record), this.job.printout ? [] : undefined);

    switch (statement) {
      case 'READ':
        return formattedInput(hopper);
      case 'PRINT':
        return print();
      case 'PUNCH':
        return formattedOutput((record) => this.punch(record));
      case 'READ INPUT TAPE':
        return formattedInput(this.inputTape(unit));
      case 'WRITE OUTPUT TAPE': {
        if (isPrinter) {
          devices.usedTapes.add(unit);
          return print();
        }
        const tape = devices.tape(unit);
        this.job.tapes.add(tape);
        return formattedOutput(({ text, hasCarriageControl }) => tape.write(text.trimEnd(), hasCarriageControl));
      }
      case 'READ TAPE': {
        const tape = devices.tape(unit);
        const { position } = tape;
        return input(tape.binaryReader(), () => (tape.position = position));
      }
      case 'WRITE TAPE':
        return { ...common, writer: devices.tape(unit).binaryWriter() };
      case 'READ DRUM':
        return input(devices.drum(unit).reader(fixedValue(registers.mq)));
      case 'WRITE DRUM':
        return { ...common, writer: devices.drum(unit).writer(fixedValue(registers.mq)) };
      case 'END FILE':
        // A null record is a file mark.
        if (!isPrinter) devices.tape(unit).write(null);
        return undefined;
      case 'REWIND':
      case 'BACKSPACE':
        devices.seekableDevice(unit)?.[statement === 'REWIND' ? 'rewind' : 'backspace']();
        return undefined;
    }
  }

  /**
   * The source for READ INPUT TAPE. Each computing centre chose its own tape for data cards, so a tape that has had no
   * other use is taken to stand for the card reader.
   */
  private inputTape(unit: number): RecordSource {
    const { devices } = this.computer;
    const { hopper, tapeAliases, usedTapes } = devices;
    if (tapeAliases.get(unit) === 'card reader') return hopper;
    const tape = devices.tape(unit);
    if (!usedTapes.has(unit)) {
      tapeAliases.set(unit, 'card reader');
      const help = `to read a file from this tape, first mount the file with %tape ${unit} load FILE`;
      this.report(
        'input tape',
        note(`nothing was written or mounted on tape ${unit}, so the data cards were read in its place`, { help }),
      );
      return hopper;
    }
    if (tapeAliases.has(unit)) {
      fail(`tape ${unit} stands for the printer, so it cannot be read`, {
        help: `use another tape, or make this one a real tape with %tape ${unit} clear`,
      });
    }
    return tape;
  }

  /**
   * The FORMAT that a parameter word points at. A negative parameter points at an array that holds the FORMAT as text.
   */
  private formatAt(parameter: number): Format {
    const { cpu, loader } = this.computer;
    const first = addressOf(cpu.read(parameter));
    if (!isNegative(cpu.read(parameter))) {
      return (
        this.annotationsAt(first).find((annotation) => annotation.kind === 'format')?.format ??
        fail('the FORMAT of this statement is no longer resident', { help: 'run the cell that has that FORMAT again' })
      );
    }
    function* characters(): Generator<string> {
      for (let at = first; cpu.dataRegions[at] === cpu.dataRegions[first] && cpu.isSet(at); at--) {
        yield* decodeBcd(cpu.read(at));
      }
    }
    // An item's `column` is the name under which it appears among the printed results.
    const name =
      this.annotationsAt(parameter).find((annotation) => annotation.kind === 'item')?.column ??
      variableAt(loader, first)?.name;
    // A READ may replace the text of an H field, which must then be stored in the array, at six characters to a word.
    function writeBack(start: number, text: string): void {
      for (let column = start; column < start + text.length; column++) {
        const address = first - Math.floor(column / 6);
        const word = decodeBcd(cpu.read(address))
          .split('')
          .with(column % 6, text[column - start]);
        cpu.write(address, encodeBcd(word.join(''))[0]);
      }
    }
    return parseStoredFormat(name ?? `word ${octal(first, 5)}`, characters(), writeBack);
  }

  /**
   * Moves one word of a list item, and returns whether it was the item's last. The parameter word gives the item's
   * address and tag as an instruction does. Its decrement is the number of words, and its sign is minus for fixed
   * point.
   */
  private moveWord(transfer: Transfer, parameter: number): boolean {
    const { cpu, loader, devices } = this.computer;
    const word = cpu.read(parameter);
    const address = (effectiveAddress(cpu, parameter) - transfer.wordsMoved) & ADDRESS_MASK;
    const site = loader.siteAt(parameter);
    const annotation = site?.module.annotations.get(parameter - site.base)?.find((each) => each.kind === 'item');
    const item = {
      name: annotation?.column ?? `word ${octal(address, 5)}`,
      mode: isNegative(word) ? 'fixed' : 'floating',
    } as const;
    if (site && annotation) {
      const checks = new GuardChecks(cpu, loader, site, this.report);
      checks.checkAddress(annotation, address);
      if ('writer' in transfer) checks.checkSet(annotation.lvalue, address);
    }

    if ('reader' in transfer) {
      const value = transfer.reader.read(item);
      if (!transfer.overwritten.has(address)) {
        transfer.overwritten.set(address, cpu.readIfSet(address));
      }
      if (transfer.reader.lastWasText && devices.textWords.size < MAX_TEXT_WORDS) devices.textWords.add(value);
      cpu.write(address, value);
      const { lastWasText } = transfer.reader;
      this.job.printout?.recordRead(item.name, () =>
        lastWasText ? decodeBcd(value).trim() : formatWordValue(value, item.mode),
      );
    } else {
      const text = transfer.writer.write(cpu.read(address), item) ?? undefined;
      transfer.printed?.push({
        ...item,
        word: cpu.read(address),
        text,
        written: annotation?.written,
        offset: this.offsetIn(item.name, address),
      });
    }
    if (++transfer.wordsMoved < decrementOf(word)) return false;
    transfer.wordsMoved = 0;
    return true;
  }

  /**
   * The offset of an address in the resident array with this name, or undefined if the address is not in that array.
   */
  private offsetIn(name: string, address: number): number | undefined {
    const { loader } = this.computer;
    const array = loader.resident.variables.get(name);
    const offset = array?.dimensions.length ? loader.addressOf(array) - address : -1;
    return array && offset >= 0 && offset < sizeOf(array) ? offset : undefined;
  }

  private print(record: OutputRecord): void {
    this.computer.devices.seconds += DEVICE_SECONDS.line;
    this.job.backlog.push(applyCarriageControl(record));
  }

  private punch({ text }: OutputRecord): void {
    const { devices } = this.computer;
    const card = text.trimEnd();
    if (card.length > CARD_COLUMNS) {
      fail(`this would punch ${card.length} columns, and a card has ${CARD_COLUMNS}`, {
        help: 'start a new card with a slash in the FORMAT',
      });
    }
    devices.seconds += DEVICE_SECONDS.cardPunched;
    this.job.punch(card);
  }
}
