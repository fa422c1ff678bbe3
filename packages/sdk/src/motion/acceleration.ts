import { ArgumentError } from '../errors.js';
import type { Peer } from '../wire/request.js';

/** The setting, from 1 to `max`, that comes nearest to an acceleration when each unit of it gives `perUnit`. */
export function accelerationSetting(peer: Peer, stepsPerSecondSquared: number, perUnit: number, max: number): number {
  const setting = Math.round(stepsPerSecondSquared / perUnit);
  if (setting >= 1 && setting <= max) return setting;
  const range = `${Math.round(perUnit)} to ${Math.round(perUnit * max)} steps/s²`;
  throw new ArgumentError(`${peer.label} accelerates at ${range}, not ${stepsPerSecondSquared}`, {
    address: peer.address,
  });
}
