import { levelAt } from '@vbus/vdevice/journal';
import type { Level } from '../past/past.js';
import type { Series } from '../past/series.js';
import { past } from '../session/past.js';
import type { Strip } from './canvas.js';
import { Curve, scaleOf } from './curve.js';
import { sampleAxis } from './draw-motion.js';

const MARGIN = 4;

export interface PinStyle {
  readonly colour: string;
  /** The top of the scale, unless the level goes above it. */
  readonly top: number;
  readonly threshold?: number;
}

/** A level that holds between its changes, or follows a carriage. */
export function stepCurve(strip: Strip, series: Series<Level>, numberOf: (level: Level) => number): Curve {
  const curve = new Curve();
  series.each(strip.known, (level, fromMs, toMs) => {
    if (level?.follows) {
      const { device, axis, points } = level.follows;
      sampleAxis(strip, past().axis(device, axis), { fromMs, toMs }, (x, sample) =>
        sample ? curve.add(x, levelAt(points, sample.physical)) : curve.break(),
      );
    } else if (level) {
      curve.add(strip.x(fromMs), numberOf(level));
      curve.add(strip.x(toMs), numberOf(level));
    } else {
      strip.hatch({ fromMs, toMs });
      curve.break();
    }
  });
  return curve;
}

export function drawLevel(strip: Strip, curve: Curve, { colour, top, threshold }: PinStyle): void {
  if (curve.isEmpty) return;
  const y = scaleOf(Math.min(0, curve.low), Math.max(top, curve.high), strip.height, MARGIN);
  strip.paint(colour, 0.16).fill(curve.path(y, 0));
  if (threshold !== undefined) strip.level(y(threshold), 'edge');
  strip.context.lineWidth = 1.25;
  strip.paint(colour).stroke(curve.path(y));
}
