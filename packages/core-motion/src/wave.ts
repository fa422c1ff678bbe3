import { Pieces } from './pieces.js';
import { directionOf, type Leg, type MotionState, type Trajectory } from './trajectory.js';

const HALF_TURN = Math.PI;
const QUARTER_TURN = Math.PI / 2;
const FULL_TURN = 2 * Math.PI;
/** An angle this close before a peak counts as past it, so that every leg has a length. */
const PEAK_TOLERANCE_RADIANS = 1e-7;

export interface WaveShape {
  readonly centre: number;
  readonly amplitude: number;
  readonly startRadians: number;
  readonly radiansPerUnit: number;
}

/** A wave's state when its drive is in the state `driven`. */
export function waveState(shape: WaveShape, driven: MotionState): MotionState {
  const angle = shape.startRadians + driven.position * shape.radiansPerUnit;
  const velocity = shape.amplitude * Math.cos(angle) * shape.radiansPerUnit * driven.velocity;
  return { position: shape.centre + shape.amplitude * Math.sin(angle), velocity: velocity + 0 };
}

/** centre + amplitude x sin(angle), where the angle rises with `drive`, a trajectory that starts at 0 and never reverses. */
export class Wave implements Trajectory {
  readonly from: number;
  readonly to: number;
  readonly durationSeconds: number;

  constructor(
    readonly drive: Trajectory,
    readonly shape: WaveShape,
  ) {
    this.from = this.positionAt(this.angleOf(0));
    this.to = Number.isFinite(drive.to) ? this.positionAt(this.angleOf(drive.to)) : shape.centre;
    this.durationSeconds = drive.durationSeconds;
  }

  stateAt(seconds: number): MotionState {
    return waveState(this.shape, this.drive.stateAt(seconds));
  }

  legAt(seconds: number): Leg {
    const angle = this.angleOf(this.drive.stateAt(seconds).position);
    let peak = QUARTER_TURN + HALF_TURN * Math.ceil((angle + PEAK_TOLERANCE_RADIANS - QUARTER_TURN) / HALF_TURN);
    let peakSeconds = this.secondsAt(peak, seconds);
    // After very many turns, time is too coarse for the tolerance on the angle.
    if (peakSeconds === seconds) {
      peak += HALF_TURN;
      peakSeconds = this.secondsAt(peak, seconds);
    }
    const direction = directionOf(this.shape.amplitude * Math.sin(peak));
    return peakSeconds === undefined
      ? { direction, endSeconds: this.durationSeconds, endPosition: this.to }
      : { direction, endSeconds: peakSeconds, endPosition: this.positionAt(peak) };
  }

  timeAt(position: number, fromSeconds = 0): number | undefined {
    const start = this.stateAt(fromSeconds).position;
    if (position === start) return fromSeconds;
    const { centre, amplitude } = this.shape;
    const reach = Math.abs(amplitude);
    if (position < centre - reach || position > centre + reach) return undefined;
    const angle = this.angleOf(this.drive.stateAt(fromSeconds).position) - PEAK_TOLERANCE_RADIANS;
    const root = Math.asin(Math.max(-1, Math.min(1, (position - centre) / amplitude)));
    const nextAt = (base: number): number => base + FULL_TURN * Math.ceil((angle - base) / FULL_TURN);
    const crossing = Math.min(nextAt(root), nextAt(HALF_TURN - root));
    if (crossing <= angle + PEAK_TOLERANCE_RADIANS) return fromSeconds;
    const endsThere = position === this.to && Number.isFinite(this.durationSeconds);
    return this.secondsAt(crossing, fromSeconds) ?? (endsThere ? this.durationSeconds : undefined);
  }

  private angleOf(driven: number): number {
    return this.shape.startRadians + driven * this.shape.radiansPerUnit;
  }

  private positionAt(angle: number): number {
    return this.shape.centre + this.shape.amplitude * Math.sin(angle);
  }

  private secondsAt(angle: number, fromSeconds: number): number | undefined {
    return this.drive.timeAt((angle - this.shape.startRadians) / this.shape.radiansPerUnit, fromSeconds);
  }
}

export interface Sinusoid {
  readonly centre: number;
  /** From the centre to a peak. A negative one starts backwards. */
  readonly amplitude: number;
  /** Above zero. */
  readonly hertz: number;
  /** Default: 0, at the centre. */
  readonly startRadians?: number;
  /** May be a fraction. Default: endless. */
  readonly cycles?: number;
}

/** Swings about a centre. */
export function planSinusoid(sinusoid: Sinusoid): Trajectory {
  const { centre, amplitude, hertz, startRadians = 0, cycles = Number.POSITIVE_INFINITY } = sinusoid;
  const turns = new Pieces(0);
  turns.append(cycles / hertz, hertz);
  return new Wave(turns.finish(cycles), { centre, amplitude, startRadians, radiansPerUnit: FULL_TURN });
}

/** x = cx + r sin θ and y = cy + r cos θ, with θ rising. The centre follows from the starting point and angle. */
export interface Arc {
  readonly from: readonly [x: number, y: number];
  /** Above zero. */
  readonly radius: number;
  readonly startRadians: number;
}

/** The two axes of an arc. `along` is the distance travelled on it: it starts at 0 and never reverses. */
export function planArc({ from, radius, startRadians }: Arc, along: Trajectory): [x: Trajectory, y: Trajectory] {
  const axis = (start: number, radians: number): Trajectory =>
    new Wave(along, {
      centre: start - radius * Math.sin(radians),
      amplitude: radius,
      startRadians: radians,
      radiansPerUnit: 1 / radius,
    });
  return [axis(from[0], startRadians), axis(from[1], startRadians + QUARTER_TURN)];
}
