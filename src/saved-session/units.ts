/** What saving and restoring must do alike: name the modules of a cell, and build core from what is saved by name. */
import { COMMON, type Block } from '../compiler/allocation.js';
import type { Module } from '../compiler/module.js';
import type { UserFormat } from '../io/format/format.js';
import type { Layout } from '../loader/layout.js';
import { Loader } from '../loader/loader.js';
import type { Resident } from '../loader/resident.js';
import { writeValues, type ResidentValues } from '../loader/values.js';
import { Cpu } from '../machine/cpu.js';

/** What a saved session calls a module, to find it again among the modules of its cell. */
export function unitName({ kind, formats, procedures }: Module): string {
  if (kind === 'procedure') return procedures[0].signature.name;
  return { main: 'main program', result: 'last line', format: `FORMAT ${formats[0]}` }[kind];
}

/** The block that holds a subprogram's own variables, if it has any. */
export const localBlockOf = ({ locals }: Module): Block | undefined =>
  [...locals.values()].map(({ block }) => block).find((block) => block !== COMMON);

/** A module's own FORMATs, by statement number. */
export function formatsByNumber({ sections, annotations }: Module): Map<number, UserFormat> {
  const formats = new Map<number, UserFormat>();
  for (const { start, label } of sections) {
    const format = annotations.get(start)?.find((each) => each.kind === 'format')?.format;
    if (label && format && !format.standard) formats.set(label.number, format);
  }
  return formats;
}

/** Loads code and values into a new machine. A file holds by address only the words of core that differ from this. */
export function loadAfresh(resident: Resident, layout: Layout, values: ResidentValues): { cpu: Cpu; loader: Loader } {
  const cpu = new Cpu();
  const loader = new Loader(cpu);
  loader.install(resident, layout);
  writeValues(cpu, loader, values);
  return { cpu, loader };
}
