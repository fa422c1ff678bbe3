import { MODE } from '../dt/modes.js';
import type { AllMotionAxis } from './axis.js';

/** The value of `am` that passes a reading on unchanged. */
export const UNITY_GAIN = 256;

/** Moves an axis to where a potentiometer (`n8192`) or a count (`n64`) says. */
export class Follower {
  /** The value that the last move was made for. */
  private obeyed: number | undefined;

  constructor(private readonly axis: AllMotionAxis) {}

  update(): void {
    const { axis } = this;
    const { settings, commandPotentiometer: pin, followedCount } = axis;
    const gain = settings.get('am') / UNITY_GAIN;
    if (axis.modes & MODE.potentiometer && pin) {
      const reading = axis.board.pins.follow(pin);
      const target = Math.floor(reading * gain) + settings.get('ao');
      this.obey(target, axis.hasDeadBandInReading ? reading : target, settings.get('ad'));
    } else if (axis.modes & MODE.followCount && followedCount !== undefined) {
      const target = Math.trunc(followedCount * gain) | 0;
      this.obey(target, target, 0);
    }
  }

  /** The position for the last count is no longer where the axis is. */
  counterWasSet(): void {
    if (!(this.axis.modes & MODE.potentiometer)) this.obeyed = undefined;
  }

  private obey(target: number, value: number, deadBand: number): void {
    if (this.obeyed !== undefined && Math.abs(value - this.obeyed) <= deadBand) return;
    if (this.axis.activity?.kind === 'homing') return;
    this.obeyed = value;
    this.axis.move('to', target);
  }
}
