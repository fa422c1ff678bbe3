import { Pieces } from './pieces.js';
import type { Trajectory } from './trajectory.js';

/** All above zero, in steps and seconds. */
export interface SCurveLimits {
  readonly speed: number;
  readonly acceleration: number;
  readonly jerk: number;
}

/** The highest speed from which the axis can still stop within `distance`. */
function reachableSpeed(distance: number, { acceleration, jerk }: SCurveLimits): number {
  const fullRampSpeed = acceleration ** 2 / jerk;
  const withoutPlateau = Math.cbrt((distance ** 2 * jerk) / 4);
  if (withoutPlateau <= fullRampSpeed) return withoutPlateau;
  return (Math.sqrt(fullRampSpeed ** 2 + 4 * acceleration * distance) - fullRampSpeed) / 2;
}

/** Goes from rest to rest with limited jerk, in up to seven pieces. */
export function planSCurve(from: number, to: number, limits: SCurveLimits): Trajectory {
  const path = new Pieces(from);
  const distance = Math.abs(to - from);
  const peakSpeed = Math.min(limits.speed, reachableSpeed(distance, limits));
  if (peakSpeed === 0) return path.finish(to);

  const direction = Math.sign(to - from);
  const peakAcceleration = Math.min(limits.acceleration, Math.sqrt(peakSpeed * limits.jerk));
  const easeSeconds = peakAcceleration / limits.jerk;
  const plateauSeconds = Math.max(0, peakSpeed / peakAcceleration - easeSeconds);

  const changeSpeed = (fromVelocity: number, sign: number): void => {
    const acceleration = sign * peakAcceleration;
    const eased = fromVelocity + (acceleration * easeSeconds) / 2;
    path.append(easeSeconds, fromVelocity, 0, sign * limits.jerk);
    path.append(plateauSeconds, eased, acceleration);
    path.append(easeSeconds, eased + acceleration * plateauSeconds, acceleration, -sign * limits.jerk);
  };
  changeSpeed(0, direction);
  path.append(distance / peakSpeed - 2 * easeSeconds - plateauSeconds, direction * peakSpeed);
  changeSpeed(direction * peakSpeed, -direction);
  return path.finish(to);
}
