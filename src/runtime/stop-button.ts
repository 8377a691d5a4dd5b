/** Jupyter's stop button, as one cell sees it. */
import { error } from '../text/diagnostic.js';
import { CellError } from './output.js';

export class StopButton {
  isPressed = false;
  /** Ends the cell's current wait, for a typed card or for the debugger. Whatever starts a wait sets this. */
  onPress = (): void => undefined;

  /** The cell is also interrupted once it has run `instructionsLeft` instructions, which the driver counts down. */
  constructor(public instructionsLeft = Infinity) {}

  press(): void {
    this.isPressed = true;
    this.onPress();
  }

  /** Ends the cell if the button has been pressed. This is for the times when no program is running that could halt. */
  throwIfPressed(): void {
    if (this.isPressed) throw new CellError('Interrupted', [error('Interrupted before the rest of the cell.')]);
  }
}
