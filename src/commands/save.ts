/** `%save`, which writes the whole session to a file, and `%restore`, which brings it back. */
import { FAINT, display, paragraph } from '../display/display.js';
import type { Computer } from '../runtime/computer.js';
import { isMidway, type Files } from '../runtime/events.js';
import { describeAddress } from '../runtime/halts.js';
import { isSavedSession } from '../saved-session/file.js';
import { readSession } from '../saved-session/restore.js';
import { saveSession } from '../saved-session/save.js';
import { fail, note } from '../text/diagnostic.js';
import { joinWords, pluralize } from '../text/words.js';
import { failMisused, previewOf, type Command } from './command.js';
import { parsePath, readBytes, writeText } from './files.js';

/** Fails if a file exists and is not a saved session. A user may well write `%save prog.f` to mean "save my source". */
async function checkMayOverwrite(files: Files, path: string): Promise<void> {
  const existing = await files.read(path).catch(() => undefined);
  if (!existing?.length || isSavedSession(existing)) return;
  fail(`${path} is not a saved session, and %save would write over it`, {
    help: 'give the session a file of its own, such as day.704',
  });
}

/** Says what a session holds, as in "2 variables and 1 printed run". */
function describeContents({ loader: { resident }, printouts, isBooted }: Computer): string {
  const counts = [
    [resident.variables.size, 'variable'],
    [resident.procedures.size, 'subprogram'],
    [printouts.states.length, 'printed run'],
  ] as const;
  const parts = counts.flatMap(([count, noun]) => (count > 0 ? pluralize(count, noun) : []));
  return isBooted ? 'a booted program' : joinWords(parts) || 'no variables';
}

/** A sentence that says where `%continue` would go on from, or none if no program is halted in mid-run. */
function adviseOnHalt({ cpu, loader, haltedProgram }: Computer): string[] {
  if (!haltedProgram || !isMidway(haltedProgram.reason)) return [];
  const address = haltedProgram.chain.at(0)?.address ?? haltedProgram.state.registers.ic;
  return [`%continue goes on with the halted program, from ${describeAddress(cpu, loader, address)}.`];
}

export const SAVE: Command = {
  name: 'save',
  operands: 'FILE',
  help: {
    summary: 'Writes the whole session to a file, to go on with later.',
    details: [
      'Saves the variables, programs, cards, tapes, settings and printed results, and any halted program. %restore brings them back, in any notebook and in any later release. %save never writes over a file that is not a saved session.',
    ],
    example: ['X = 2.\n%save day.704', '%reset', '%restore day.704\nX'],
  },
  prepare(commandLine, preview) {
    const path = parsePath(commandLine.text) || failMisused(commandLine);
    const { resident, system, inUse, printouts } = preview;
    preview.savedFiles.set(path, { resident, system, inUse, printouts });
    return async ({ computer, files, output }) => {
      await checkMayOverwrite(files, path);
      await writeText(files, path, saveSession(computer));
      output.report(note(`saved the session, with ${describeContents(computer)}, in ${path}`));
    };
  },
};

export const RESTORE: Command = {
  name: 'restore',
  operands: 'FILE',
  help: {
    summary: 'Replaces the session with one that %save wrote.',
    details: [
      'The file is checked whole before anything changes, and %undo takes the change back. A program that was halted can go on with %continue.',
    ],
    example: ['X = 2.\nPAUSE\nPRINT 1, X\n%save day.704', '%reset', '%restore day.704\n%continue'],
  },
  role: () => 'changes-resident',
  async prepare(commandLine, preview, files) {
    const path = parsePath(commandLine.text) || failMisused(commandLine);
    const read = async (): Promise<ReturnType<typeof readSession>> => readSession(await readBytes(files, path), path);
    // A file that this same cell is going to save cannot be read yet.
    const saved = preview.savedFiles.has(path) ? undefined : await read();
    Object.assign(preview, saved ? previewOf(saved.state) : preview.savedFiles.get(path));
    return async ({ computer, output }) => {
      const { state, warnings } = saved ?? (await read());
      computer.restore(state);
      const sentences = [`Restored ${path}, with ${describeContents(computer)}.`, ...adviseOnHalt(computer)];
      output.show(display('restore', [paragraph(sentences.join(' '), FAINT)]));
      for (const each of warnings) output.report(each);
    };
  },
};
