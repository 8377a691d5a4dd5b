/** `%undo` takes back the latest cell that changed anything. */
import { FAINT, display, paragraph } from '../display/display.js';
import { LIMIT_TEXTS } from '../runtime/history/history.js';
import { fail } from '../text/diagnostic.js';
import { failMisused, previewOf, type Command } from './command.js';

export const UNDO: Command = {
  name: 'undo',
  operands: '',
  help: {
    summary: 'Takes back the last cell that changed anything.',
    details: [
      'Puts variables, programs, devices, settings, printed results and any halted program back as they were before that cell. Use it again to go further back.',
    ],
    example: ['X = 1.', 'X = 2.', '%undo\nX'],
  },
  role: () => 'undo',
  prepare(commandLine, preview) {
    const { history } = preview;
    if (/^\d+$/.test(commandLine.text)) fail('%undo takes no number', { help: 'each %undo goes back one more cell' });
    if (commandLine.text !== '') failMisused(commandLine);
    if (preview.hasChanges) {
      fail('%undo takes back an earlier cell, so it must come before anything that this cell changes', {
        help: 'move it to the top, or to a cell of its own',
      });
    }
    const step =
      history.stepBack(++preview.undoCount) ??
      fail('there is nothing to undo', {
        help: history.limitReached
          ? LIMIT_TEXTS[history.limitReached]
          : 'the machine is as it was when the session began',
      });
    Object.assign(preview, previewOf(step.state));
    return ({ output }) => {
      history.returnTo(step);
      output.show(display('undo', [paragraph(`Back to before ${step.cell}: ${step.firstLine}`, FAINT)]));
    };
  },
};
