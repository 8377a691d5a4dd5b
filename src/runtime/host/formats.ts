/** Finds the FORMAT that an input or output statement names, and stores the text that a READ puts into its H fields. */
import type { Annotation } from '../../compiler/module.js';
import { parseFormat, type Format, type UserFormat } from '../../io/format/format.js';
import { parseStoredFormat } from '../../io/format/stored-format.js';
import type { Loader } from '../../loader/loader.js';
import { decodeBcd, encodeBcd } from '../../machine/bcd.js';
import type { Cpu } from '../../machine/cpu.js';
import { addressOf, isNegative, octal } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { variableAt } from '../debug/address-names.js';
import type { FormatHome } from './transfer.js';

interface FormatInCore {
  readonly format: Format;
  /** The present text of each H field. */
  readonly texts: readonly string[];
  readonly home: FormatHome;
}

export class RunTimeFormats {
  /** The latest FORMAT that was found. It is nearly always the next one that `parse` is asked for. */
  private latest: UserFormat | undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
  ) {}

  /** The FORMAT that a parameter word points at. A negative parameter points at an array that holds it as text. */
  at(parameter: number): FormatInCore {
    const address = addressOf(this.cpu.read(parameter));
    if (isNegative(this.cpu.read(parameter))) return this.fromArray(parameter, address);
    const format =
      this.compiledAt(address) ??
      fail('the FORMAT of this statement is no longer resident', { help: 'run the cell that has that FORMAT again' });
    if (!format.standard) this.latest = format;
    return { format, texts: format.standard ? [] : this.loader.textsOf(format), home: { address } };
  }

  /** The FORMAT of a statement in progress, which keeps only its specification. */
  parse(specification: string): UserFormat {
    if (this.latest?.specification !== specification) this.latest = parseFormat(specification, (each) => fail(each));
    return this.latest;
  }

  /** Stores the text that a READ has put into one H field, for later statements to use. */
  storeText({ address, hollerithStarts }: FormatHome, specification: string, index: number, text: string): void {
    const { cpu, loader } = this;
    if (!hollerithStarts) {
      const format = this.compiledAt(address);
      // The FORMAT may have been replaced while this READ was halted.
      if (!format || format.standard || format.specification !== specification) return;
      return loader.setTexts(format, loader.textsOf(format).with(index, text));
    }
    // An array holds six characters to a word.
    for (let at = 0; at < text.length; at++) {
      const column = hollerithStarts[index] + at;
      const wordAddress = address - Math.floor(column / 6);
      const characters = decodeBcd(cpu.read(wordAddress)).split('');
      cpu.write(wordAddress, encodeBcd(characters.with(column % 6, text[at]).join(''))[0]);
    }
  }

  private fromArray(parameter: number, address: number): FormatInCore {
    const { cpu, loader } = this;
    function* characters(): Generator<string> {
      for (let at = address; cpu.dataRegions[at] === cpu.dataRegions[address] && cpu.isSet(at); at--) {
        yield* decodeBcd(cpu.read(at));
      }
    }
    // An item's `column` is the name under which it appears among the printed results.
    const name =
      this.annotationsAt(parameter).find((annotation) => annotation.kind === 'item')?.column ??
      variableAt(loader, address)?.name;
    const { format, hollerithStarts } = parseStoredFormat(name ?? `word ${octal(address, 5)}`, characters());
    this.latest = format;
    return { format, texts: format.texts, home: { address, hollerithStarts } };
  }

  private compiledAt(address: number): Format | undefined {
    return this.annotationsAt(address).find((annotation) => annotation.kind === 'format')?.format;
  }

  private annotationsAt(address: number): readonly Annotation[] {
    const site = this.loader.siteAt(address);
    return site?.module.annotations.get(address - site.base) ?? [];
  }
}
