import type { AxisSample } from '@vbus/vdevice';
import type { Span } from './recorder.js';

export interface Sample {
  readonly timeMs: number;
  readonly axes: readonly AxisSample[];
}

/** Whether a straight line from `from` to `to` passes close enough to `probe`. */
export type Fit = (from: Sample, probe: Sample, to: Sample) => boolean;

const MAX_DEPTH = 20;
const MAX_SAMPLES = 2048;
/** An S-shaped curve crosses its chord in the middle, so the quarters are tried too. */
const PROBES = [0.5, 0.25, 0.75];

export function sampleAt({ stretches }: Span, timeMs: number): Sample {
  return { timeMs, axes: stretches.map((stretch) => stretch.sampleAt(timeMs)) };
}

export function isMoving({ stretches, fromMs, toMs }: Span): boolean {
  return toMs > fromMs && stretches.some(({ moving }) => moving);
}

/** The samples after a span's start that straight lines need in order to follow it: few where it is straight. */
export function subdivide(span: Span, fits: Fit): Sample[] {
  const samples: Sample[] = [];
  const follow = (from: Sample, to: Sample, depth: number): void => {
    const between = (share: number): Sample => sampleAt(span, from.timeMs + (to.timeMs - from.timeMs) * share);
    if (
      depth === MAX_DEPTH ||
      samples.length >= MAX_SAMPLES ||
      PROBES.every((share) => fits(from, between(share), to))
    ) {
      samples.push(to);
      return;
    }
    const middle = between(0.5);
    follow(from, middle, depth + 1);
    follow(middle, to, depth + 1);
  };
  follow(sampleAt(span, span.fromMs), sampleAt(span, span.toMs), 0);
  return samples;
}

/** More digits would only make a frame longer. */
export function hundredths(value: number): number {
  return Math.round(value * 100) / 100 + 0;
}
