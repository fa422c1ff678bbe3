import { digit, isActive, pullOf } from './axis.js';
import type { PmcFirmware } from './firmware.js';

/** The global emergency stop: an edge on `estop` ends the string and stops every axis, until `X1` clears it. */
export class EmergencyStop {
  latched = false;
  private wasHigh: boolean;

  constructor(private readonly board: PmcFirmware) {
    this.wasHigh = board.pins.isHigh('estop');
  }

  /** A level that the pull itself changes is no edge. */
  updatePull(): void {
    const { context, pins, settings } = this.board;
    context.setPull('estop', pullOf(digit(settings.get('I'), 1)));
    this.wasHigh = pins.isHigh('estop');
  }

  inputChanged(): void {
    const { board } = this;
    const high = board.pins.isHigh('estop');
    if (high === this.wasHigh) return;
    this.wasHigh = high;
    const setup = board.settings.get('I');
    if (digit(setup, 10) === 0) {
      if (!high)
        board.context.note('ignored estop going low: the emergency stop is not enabled; send I12', 'input-ignored');
    } else if (isActive(digit(setup, 1), high)) {
      this.latched = true;
      board.context.note(
        'emergency stop: the string has ended and every axis stops; clear it with X1',
        'emergency-stop',
      );
      if (digit(setup, 100) === 1) for (const axis of board.axes) axis.halt();
      board.terminate(0);
    }
  }
}
