// The watches that firmware keeps on its counter, its encoder and the error between them.
import type { Trajectory } from '@vbus/core-motion';
import type { Band, Watch } from '../board/motor.js';
import { BandWatch } from './band-watch.js';
import type { Carriage } from './carriage.js';
import type { Playhead } from './playhead.js';

export type Quantity = 'position' | 'encoder' | 'error';

const FAR = Number.POSITIVE_INFINITY;

class Gauge extends BandWatch implements Watch {
  constructor(
    readonly quantity: Quantity,
    band: Band,
    value: number,
    onChange: (inside: boolean) => void,
    readonly cancel: () => void,
  ) {
    super(band, value, onChange);
  }
}

export class Gauges {
  private gauges: readonly Gauge[] = [];

  constructor(
    private readonly counter: Playhead,
    private readonly carriage: Carriage,
  ) {}

  get isEmpty(): boolean {
    return this.gauges.length === 0;
  }

  add(quantity: Quantity, band: Band, onChange: (inside: boolean) => void): Watch {
    const gauge: Gauge = new Gauge(quantity, band, this.read(quantity), onChange, () => {
      this.gauges = this.gauges.filter((other) => other !== gauge);
    });
    this.gauges = [...this.gauges, gauge];
    return gauge;
  }

  /** Returns whether any has a change to tell. */
  update(): boolean {
    let hasNews = false;
    for (const gauge of this.gauges) {
      gauge.update(this.read(gauge.quantity));
      hasNews ||= gauge.hasNews;
    }
    return hasNews;
  }

  tell(): void {
    for (const gauge of this.gauges) if (gauge.hasNews && this.gauges.includes(gauge)) gauge.tell();
  }

  clear(): void {
    this.gauges = [];
  }

  /** How far something can go before one changes, if each unit adds this much to the counter, encoder and error. */
  distanceToEdge(position: number, encoder: number, error: number): number {
    let nearest = FAR;
    for (const gauge of this.gauges) {
      const { quantity } = gauge;
      const slope = quantity === 'position' ? position : quantity === 'encoder' ? encoder : error;
      if (slope !== 0)
        nearest = Math.min(nearest, gauge.distanceToEdge(this.read(quantity), slope > 0) / Math.abs(slope));
    }
    return nearest;
  }

  /** How long it is until one changes, if the error changes along a trajectory that starts at 0. */
  secondsToErrorEdge(change: Trajectory): number {
    const secondsTo = (distance: number): number => (Number.isFinite(distance) ? change.timeAt(distance) : FAR) ?? FAR;
    return Math.min(secondsTo(this.distanceToEdge(0, 0, 1)), secondsTo(-this.distanceToEdge(0, 0, -1)));
  }

  private read(quantity: Quantity): number {
    if (quantity === 'position') return this.counter.position;
    const encoder = this.carriage.encoderAt(this.carriage.position);
    return quantity === 'encoder' ? encoder : this.counter.position - encoder;
  }
}
