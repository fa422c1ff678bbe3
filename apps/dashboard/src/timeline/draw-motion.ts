import type { AxisSetup } from '@vbus/control-api';
import type { Segment } from '@vbus/vdevice/journal';
import type { Range, Series } from '../past/series.js';
import { type Sample, sampleAt } from '../past/values.js';
import { STEPS, unitOf } from '../text/units.js';
import type { Strip } from './canvas.js';
import { Curve, scaleOf } from './curve.js';

export type Quantity = 'carriage' | 'counter';

const MARGIN = 8;
/** A smaller range than this many steps is not stretched over the lane. */
const SMALLEST_RANGE = 4;

/** Samples an axis at every pixel and at each segment's ends, where its carriage has its extremes. */
export function sampleAxis(
  strip: Strip,
  series: Series<Segment>,
  range: Range,
  visit: (x: number, sample: Sample | undefined) => void,
): void {
  series.each(range, (segment, fromMs, toMs) => {
    if (!segment) {
      strip.hatch({ fromMs, toMs });
      visit(strip.x(fromMs), undefined);
      return;
    }
    const parts = segment.moving ? Math.max(2, Math.ceil(strip.x(toMs) - strip.x(fromMs))) : 1;
    for (let part = 0; part <= parts; part++) {
      const timeMs = fromMs + ((toMs - fromMs) * part) / parts;
      visit(strip.x(timeMs), sampleAt(segment, timeMs));
    }
  });
}

/** The position as a line, the velocity as a pale area behind it, and red where the carriage is held. */
export function drawMotion(
  strip: Strip,
  series: Series<Segment>,
  setup: AxisSetup,
  quantity: Quantity,
  colour: string,
): void {
  const [position, velocity] = [new Curve(), new Curve()];
  sampleAxis(strip, series, strip.known, (x, sample) => {
    if (!sample) {
      position.break();
      velocity.break();
      return;
    }
    position.add(x, quantity === 'carriage' ? sample.physical : sample.position);
    velocity.add(x, quantity === 'carriage' ? sample.carriageVelocity : sample.velocity);
  });
  if (position.isEmpty) return;
  const held: Range[] = [];
  series.each(strip.known, (segment, fromMs, toMs) => segment?.heldBy && segment.moving && held.push({ fromMs, toMs }));
  strip.bands(held, 'bad', 0.2);

  const { height, width } = strip;
  const fastest = Math.max(-velocity.low, velocity.high);
  if (fastest > 0) {
    const area = velocity.path(scaleOf(-fastest, fastest, height, 2), 0);
    strip.paint(colour, 0.11).fill(area);
    strip.context.lineWidth = 1;
    strip.paint(colour, 0.15).stroke(area);
  }
  const { low, high } = position;
  const slack = Math.max(0, SMALLEST_RANGE - (high - low)) / 2;
  const y = scaleOf(low - slack, high + slack, height, MARGIN);
  for (const end of quantity === 'carriage' && slack === 0 ? (['lower', 'upper'] as const) : []) {
    const edge = setup[end];
    if (edge === null || edge < low || edge > high) continue;
    strip.level(y(edge), 'lit');
    strip.label(`${end} sensor`, width - 4, y(edge), 'warn', 'right');
  }
  strip.context.lineWidth = 1.5;
  strip.paint(colour).stroke(position.path(y));
  if (slack > 0) return;
  const unit = quantity === 'carriage' ? unitOf(setup) : STEPS;
  strip.label(unit.number(high), 4, MARGIN);
  strip.label(unit.number(low), 4, height - MARGIN + 1);
}
