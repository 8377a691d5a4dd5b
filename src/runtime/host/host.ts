/**
 * Does the input and output of compiled programs. The host is this JavaScript, as opposed to the emulated 704.
 *
 * A READ or PRINT compiles to several calls: one that begins the statement, one for each item of its list, and one that
 * finishes it. Each call reaches a halt in the library (see library/host-calls.ts), and the runner then calls `serve`.
 * The word after a call is its parameter, such as the address of a FORMAT or of a list item.
 */
import { sizeOf } from '../../compiler/tree.js';
import { applyCarriageControl } from '../../io/devices/carriage.js';
import { DEVICE_SECONDS } from '../../io/devices/devices.js';
import { checkTapeUnit, tapeReader, tapeWriter } from '../../io/devices/tape.js';
import { StandardFormatReader, UserFormatReader, beginFormattedRead } from '../../io/format/readers.js';
import {
  StandardFormatWriter,
  UserFormatWriter,
  beginFormattedWrite,
  type Destination,
} from '../../io/format/writers.js';
import { CARD_COLUMNS } from '../../io/media/card.js';
import type { ItemReader, ItemWriter, OutputRecord, RecordSource, Report } from '../../io/transfer.js';
import { DEVICE_CALLS, FINISH_CALL, LIST_CALL, type DeviceStatement } from '../../library/host-calls.js';
import { libraryAddress } from '../../library/library.js';
import type { Loader } from '../../loader/loader.js';
import { decodeBcd } from '../../machine/bcd.js';
import { formatWordValue } from '../../machine/decimal.js';
import { accumulatorWord, registersOf } from '../../machine/machine.js';
import { ADDRESS_MASK, decrementOf, fixedValue, isNegative, octal } from '../../machine/word.js';
import { Printout, type PrintedItem } from '../../results/printouts.js';
import { fail, note } from '../../text/diagnostic.js';
import { append, countOf, itemsOf, pagedList } from '../../util/paged-list.js';
import type { Computer } from '../computer.js';
import { callAddress, callChain } from '../debug/call-chain.js';
import { GuardChecks, effectiveAddress } from '../guards/checks.js';
import { dumpLines } from './dump.js';
import { RunTimeFormats } from './formats.js';
import type { HostCall, Transfer } from './transfer.js';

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

export class Host {
  /** The addresses of the plain variables whose values are recorded at each PRINT. */
  private scalarAddresses: number[] | undefined;
  /** A cache of the reader or writer that carries out the latest transfer. */
  private opened: { readonly transfer: Transfer; readonly mover: ItemReader | ItemWriter } | undefined;
  private readonly formats: RunTimeFormats;

  constructor(
    private readonly computer: Computer,
    private readonly report: Report,
  ) {
    this.formats = new RunTimeFormats(computer.cpu, computer.loader);
  }

  /**
   * Does one small piece of a call, and returns whether the call is complete. If it throws `EndOfFile`, the same call
   * can be served again once there is more input.
   */
  serve(call: HostCall): boolean {
    const { cpu, loader, runningJob: job } = this.computer;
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
    this.moverFor(transfer).finish();
    if (job.printout && transfer.printed && countOf(transfer.printed) > 0) {
      this.recordPrint(new Printout(job.printout), itemsOf(transfer.printed), transfer.start);
    }
    job.transfer = undefined;
    return true;
  }

  /**
   * Abandons the current transfer. A READ is undone, as if it had never begun. Returns the address of its statement.
   */
  abandon(): number | undefined {
    const { cpu, runningJob: job } = this.computer;
    const { transfer } = job;
    job.transfer = undefined;
    if (transfer?.origin) {
      const { tape, position, dataBegun } = transfer.origin;
      const { state } = this.sourceAt(tape);
      // The cards or the tape may have been replaced by fewer during a halt.
      state.position = Math.min(position, countOf(state.records));
      state.dataBegun = dataBegun;
    }
    for (const [address, word] of transfer?.overwritten ?? []) cpu.restoreWord(address, word ?? undefined);
    return transfer?.start;
  }

  /** Adds the items of a finished PRINT to `printout`, the job's record of printed values for plots and tables. */
  private recordPrint(printout: Printout, items: readonly PrintedItem[], statementAddress: number): void {
    const { cpu, loader, printouts } = this.computer;
    const addresses = (this.scalarAddresses ??= printout.state.scalars.map((name) => {
      const variable = loader.resident.variables.get(name);
      // A name that is not resident gets the placeholder address 0, where no variable is ever put.
      return variable ? loader.addressOf(variable) : 0;
    }));
    const callPath = (): number[] =>
      callChain(cpu, loader, cpu.stoppedAt)
        .map(({ address }) => address)
        .reverse();
    printout.recordPrint(items, statementAddress, (index) => cpu.readIfSet(addresses[index]), callPath);
    printouts.keep(printout.state);
  }

  /**
   * Begins an input or output statement. Returns undefined for one that has no list, such as REWIND. The program passes
   * a unit number in the AC, and a drum address in the MQ.
   */
  private beginStatement(statement: DeviceStatement, parameter: number): Transfer | undefined {
    const { cpu, loader, devices, settings, runningJob: job } = this.computer;
    const registers = registersOf(cpu.state);
    const unit = fixedValue(accumulatorWord(registers));
    const site = loader.siteAt(parameter - 1);
    const start = site ? site.base + site.section.start : parameter - 1;
    const common = { start, wordsMoved: 0, overwritten: new Map() };
    const isPrinter = devices.state.tapeAliases.get(unit) === 'printer';

    const originOf = (tape: number | undefined): Transfer['origin'] => {
      const { position, dataBegun } = this.sourceAt(tape).state;
      return { tape, position, dataBegun };
    };
    const formattedInput = (tape?: number): Transfer => {
      const { format, texts, home } = this.formats.at(parameter);
      const progress = beginFormattedRead(format, texts, tape, settings.system === 1);
      return { ...common, progress, formatHome: home, origin: originOf(tape) };
    };
    const formattedOutput = (to: Destination): Transfer => {
      const { format, texts } = this.formats.at(parameter);
      // The printed items are collected only if the job keeps them, in its `printout`.
      const printed = to === 'printer' && job.printout ? pagedList<PrintedItem>() : undefined;
      return { ...common, progress: beginFormattedWrite(format, texts, to), printed };
    };

    switch (statement) {
      case 'READ':
        return formattedInput();
      case 'PRINT':
        return formattedOutput('printer');
      case 'PUNCH':
        return formattedOutput('punch');
      case 'READ INPUT TAPE':
        return formattedInput(this.inputTape(unit));
      case 'WRITE OUTPUT TAPE':
        if (isPrinter) devices.state.usedTapes.add(unit);
        else job.tapes.add(devices.tape(unit).unit);
        return formattedOutput(isPrinter ? 'printer' : unit);
      case 'READ TAPE':
        return { ...common, origin: originOf(unit), progress: devices.tape(unit).beginBinaryRead() };
      case 'WRITE TAPE':
        return { ...common, progress: { kind: 'write tape', unit: devices.tape(unit).unit, words: [] } };
      case 'READ DRUM':
        devices.selectDrum(unit);
        return { ...common, progress: { kind: 'read drum', unit, address: fixedValue(registers.mq) } };
      case 'WRITE DRUM':
        devices.selectDrum(unit);
        return { ...common, progress: { kind: 'write drum', unit, start: fixedValue(registers.mq), words: [] } };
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
   * The tape that READ INPUT TAPE reads, or undefined for the hopper. Each computing centre chose its own tape for data
   * cards, so a tape that has had no other use is taken to stand for the card reader.
   */
  private inputTape(unit: number): number | undefined {
    const { devices } = this.computer;
    const { tapeAliases, usedTapes } = devices.state;
    if (tapeAliases.get(unit) === 'card reader') return undefined;
    checkTapeUnit(unit);
    if (!usedTapes.has(unit)) {
      tapeAliases.set(unit, 'card reader');
      const help = `to read a file from this tape, first mount the file with %tape ${unit} load FILE`;
      this.report(
        'input tape',
        note(`nothing was written or mounted on tape ${unit}, so the data cards were read in its place`, { help }),
      );
      return undefined;
    }
    if (tapeAliases.has(unit)) {
      fail(`tape ${unit} stands for the printer, so it cannot be read`, {
        help: `use another tape, or make this one a real tape with %tape ${unit} clear`,
      });
    }
    return unit;
  }

  private sourceAt(tape: number | undefined): RecordSource {
    const { devices } = this.computer;
    return tape === undefined ? devices.hopper : devices.tape(tape);
  }

  /** The reader or writer that carries out a transfer. */
  private moverFor(transfer: Transfer): ItemReader | ItemWriter {
    if (this.opened?.transfer !== transfer) this.opened = { transfer, mover: this.createMover(transfer) };
    return this.opened.mover;
  }

  private createMover({ progress, formatHome }: Transfer): ItemReader | ItemWriter {
    const { computer, report, formats } = this;
    const { devices } = computer;
    switch (progress.kind) {
      case 'read by format': {
        const { specification, tape } = progress;
        const onTextRead = (index: number, text: string): void =>
          formatHome && formats.storeText(formatHome, specification, index, text);
        return new UserFormatReader(progress, formats.parse(specification), this.sourceAt(tape), report, onTextRead);
      }
      case 'read numbers':
        return new StandardFormatReader(progress, this.sourceAt(progress.tape), report);
      case 'read tape':
        return tapeReader(progress);
      case 'read drum':
        return devices.drum(progress.unit).reader(progress);
      case 'write by format':
        return new UserFormatWriter(progress, formats.parse(progress.specification), this.sinkFor(progress.to), report);
      case 'write numbers':
        return new StandardFormatWriter(progress, this.sinkFor(progress.to), report);
      case 'write tape':
        return tapeWriter(progress, devices.tape(progress.unit));
      case 'write drum':
        return devices.drum(progress.unit).writer(progress);
    }
  }

  private sinkFor(to: Destination): (record: OutputRecord) => void {
    if (to === 'printer') return (record) => this.print(record);
    if (to === 'punch') return (record) => this.punch(record);
    return ({ text, hasCarriageControl }) => this.computer.devices.tape(to).write(text.trimEnd(), hasCarriageControl);
  }

  /**
   * Moves one word of a list item, and returns whether it was the item's last. The parameter word gives the item's
   * address and tag as an instruction does. Its decrement is the number of words, and its sign is minus for fixed
   * point.
   */
  private moveWord(transfer: Transfer, parameter: number): boolean {
    const { cpu, loader, devices, runningJob: job } = this.computer;
    const mover = this.moverFor(transfer);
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
      if ('write' in mover) checks.checkSet(annotation.lvalue, address);
    }

    if ('read' in mover) {
      const value = mover.read(item);
      if (!transfer.overwritten.has(address)) transfer.overwritten.set(address, cpu.readIfSet(address) ?? null);
      if (mover.lastWasText) devices.noteTextWord(value);
      cpu.write(address, value);
      const text = (): string => (mover.lastWasText ? decodeBcd(value).trim() : formatWordValue(value, item.mode));
      if (job.printout) new Printout(job.printout).recordRead(item.name, text);
    } else {
      const text = mover.write(cpu.read(address), item) ?? undefined;
      if (transfer.printed) {
        const { name, mode } = item;
        const offset = this.offsetIn(name, address);
        append(transfer.printed, { name, mode, word: cpu.read(address), text, written: annotation?.written, offset });
      }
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
    this.computer.devices.state.seconds += DEVICE_SECONDS.line;
    this.computer.runningJob.backlog.push(applyCarriageControl(record));
  }

  private punch({ text }: OutputRecord): void {
    const { devices } = this.computer;
    const card = text.trimEnd();
    if (card.length > CARD_COLUMNS) {
      fail(`this would punch ${card.length} columns, and a card has ${CARD_COLUMNS}`, {
        help: 'start a new card with a slash in the FORMAT',
      });
    }
    devices.state.seconds += DEVICE_SECONDS.cardPunched;
    this.computer.punch(card);
  }
}
