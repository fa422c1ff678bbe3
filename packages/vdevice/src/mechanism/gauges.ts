import type { Direction } from '@vbus/core-motion';
import type { Band } from '../board/motor.js';
import { BandWatch, type Quantity } from './band-watch.js';
import type { Carriage } from './carriage.js';

/** All that observes an axis: its encoder, its sensors and the watches of firmware. */
export class Gauges {
  /** The carriage position at which the encoder reads 0. */
  encoderZero: number;
  private watches: BandWatch[] = [];

  constructor(
    private readonly carriage: Carriage,
    private readonly stepsPerCount: number,
  ) {
    this.encoderZero = carriage.position;
  }

  encoderAt(physical: number): number {
    return (physical - this.encoderZero) / this.stepsPerCount;
  }

  add(quantity: Quantity, band: Band, counter: number, onChange: (inside: boolean) => void): BandWatch {
    const watch: BandWatch = new BandWatch(quantity, band, this.read(quantity, counter), onChange, () => {
      this.watches = this.watches.filter((other) => other !== watch);
    });
    this.watches.push(watch);
    return watch;
  }

  keepSensorsOnly(): void {
    this.watches = this.watches.filter((watch) => watch.quantity === 'carriage');
  }

  /** Returns whether any watch has a change to tell. */
  update(counter: number): boolean {
    let hasNews = false;
    for (const watch of this.watches) {
      watch.update(this.read(watch.quantity, counter));
      hasNews ||= watch.hasNews;
    }
    return hasNews;
  }

  tell(): void {
    for (const watch of [...this.watches]) if (watch.hasNews && this.watches.includes(watch)) watch.tell();
  }

  /** How far the counter can go before a watch changes state, while the carriage makes `gearing` steps per unit. */
  distanceToEdge(counter: number, direction: Direction, gearing: number): number {
    let nearest = Number.POSITIVE_INFINITY;
    for (const watch of this.watches) {
      const slope = direction * this.slopeOf(watch.quantity, gearing);
      if (slope === 0) continue;
      nearest = Math.min(
        nearest,
        watch.distanceToEdge(this.read(watch.quantity, counter), slope > 0) / Math.abs(slope),
      );
    }
    return nearest;
  }

  private read(quantity: Quantity, counter: number): number {
    if (quantity === 'carriage') return this.carriage.position;
    if (quantity === 'position') return counter;
    const encoder = this.encoderAt(this.carriage.position);
    return quantity === 'encoder' ? encoder : counter - encoder;
  }

  /** How much a quantity changes per unit of the counter. */
  private slopeOf(quantity: Quantity, gearing: number): number {
    if (quantity === 'carriage') return gearing;
    if (quantity === 'position') return 1;
    const encoder = gearing / this.stepsPerCount;
    return quantity === 'encoder' ? encoder : 1 - encoder;
  }
}
