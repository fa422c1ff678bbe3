import type { AxisSetup } from '../board/model.js';
import type { Band } from '../board/motor.js';
import { BandWatch } from './band-watch.js';
import type { CarriageWatch } from './carriage.js';

export type End = 'lower' | 'upper';

const FAR = Number.POSITIVE_INFINITY;

/**
 * Where the sensor at an end is tripped, if there is one. On a rotary axis, one that is given as a single position
 * reaches to the nearer end of the turn that starts at 0.
 */
export function sensorBand(setup: AxisSetup, end: End): Band | undefined {
  const band = end === 'lower' ? setup.lowerBand : setup.upperBand;
  if (band) return { min: band[0], max: band[1] };
  const { period, [end]: edge } = setup;
  if (edge === null) return undefined;
  if (end === 'lower') return { min: period === undefined ? -FAR : Math.min(0, edge), max: edge };
  return { min: edge, max: period === undefined ? FAR : Math.max(edge, period - 1) };
}

/** A home or limit sensor. On a rotary axis it watches the nearest of its repeats. */
export class Sensor extends BandWatch implements CarriageWatch {
  /** The carriage position less that within the band's own turn. */
  private shift: number;

  constructor(
    band: Band,
    private readonly period: number | undefined,
    position: number,
    onChange: () => void,
  ) {
    const shift = shiftAt(band, period, position);
    super(band, position - shift, onChange);
    this.shift = shift;
  }

  override update(position: number): void {
    const shift = shiftAt(this.band, this.period, position);
    if (shift !== this.shift) this.zone = position - shift < this.band.min ? -1 : 1;
    this.shift = shift;
    super.update(position - shift);
  }

  override changesAt(position: number): boolean {
    return super.changesAt(position - this.shift);
  }

  override distanceToEdge(position: number, rising: boolean): number {
    const { band, period } = this;
    const inTurn = position - this.shift;
    const distance = super.distanceToEdge(inTurn, rising);
    if (period === undefined || distance < FAR) return distance;
    return rising ? band.min + period - inTurn : inTurn - (band.max - period);
  }
}

function shiftAt({ min, max }: Band, period: number | undefined, position: number): number {
  return period === undefined ? 0 : period * Math.round((position - (min + max) / 2) / period);
}
