/** The checksums in a saved session. One shows whether the file is damaged, and others whether code has changed. */
import type { Module } from '../compiler/module.js';
import { library } from '../library/library.js';
import type { Loader } from '../loader/loader.js';

let crcTable: Int32Array | undefined;

function makeCrcTable(): Int32Array {
  return new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
}

/** The CRC-32 of an ASCII text, as zlib computes it, in eight hexadecimal digits. */
export function crc32(text: string): string {
  const table = (crcTable ??= makeCrcTable());
  let crc = -1;
  for (let at = 0; at < text.length; at++) crc = (crc >>> 8) ^ table[(crc ^ text.charCodeAt(at)) & 0xff];
  return (~crc >>> 0).toString(16).padStart(8, '0');
}

/**
 * A checksum of the library and of some modules' object code, with the addresses of that code and its variables. Words
 * that were saved by address mean the same again only if this comes out the same. A booted program has no code of
 * ours, so its checksum is the same in every release.
 */
export function codeChecksum(loader: Loader, modules: readonly Module[]): string {
  const parts = modules.map((module) => [
    loader.startOf(module),
    module.code.words,
    loader.variableAddressesOf(module),
  ]);
  return crc32(loader.isEmpty ? '' : [library().words, ...parts].join(';'));
}
