/** After `%reader ask`, a program that runs out of cards prompts the user to type one. */
import { error } from '../text/diagnostic.js';
import { normalizeText } from '../text/reading.js';
import type { CellRuntime } from './cell-runtime.js';
import type { Halt } from './halts.js';
import type { Recorder } from './history/recorder.js';

/** A terminal sends control-D as this character. */
const END_OF_INPUT = '\x04';

/**
 * Asks for a card after the halt `outOfCards`. Returns undefined once a card is in the hopper, and otherwise the halt
 * that ends the run.
 */
export async function promptForCard(
  { computer, output, stopButton, ask }: CellRuntime,
  outOfCards: Halt,
  recorder: Recorder | undefined,
): Promise<Halt | undefined> {
  const { hopper } = computer.devices;
  if (!ask) {
    const problem = error('the hopper is empty, and you cannot be asked for a card in this front end', {
      help: 'give the data with %cards, or turn asking off with %reader off',
    });
    return { ...outOfCards, reason: 'error', error: problem };
  }
  output.flush();
  const pressed = new Promise<string>((resolve) => (stopButton.onPress = () => resolve('')));
  const prompt = `Card ${hopper.state.position + 1} (or nothing, to stop): `;
  const card = stopButton.isPressed ? '' : normalizeText(await Promise.race([ask(prompt), pressed]));
  if (stopButton.isPressed) return { ...outOfCards, reason: 'interrupt' };
  if (card.trim() === '' || card === END_OF_INPUT) return outOfCards;
  const cards = card.split('\n');
  hopper.add(cards);
  recorder?.logCards(cards);
  return undefined;
}
