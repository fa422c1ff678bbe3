import type { Frame, HistoryRow } from '@vbus/control-api';
import type { Simulation } from '@vbus/vdevice';
import { Recorder, type Span } from './recorder.js';
import { type Fit, hundredths, isMoving, type Sample, sampleAt, subdivide } from './subdivide.js';

/** A line strays by half a step, or by this share of how far the value ranges in the span. */
const TOLERANCE_SHARE = 0.003;
const TOLERANCE_STEPS = 0.5;
const NUMBERS_PER_FRAME = 4000;
/** With more spans than this still to come, a span is too old and short to see, and gets two rows. */
const DETAILED_SPANS = 200;

function valuesOf({ axes }: Sample): number[] {
  const values: number[] = [];
  for (const { position, physical, velocity } of axes) values.push(position, physical, velocity);
  return values;
}

function rowOf(sample: Sample): HistoryRow {
  return [sample.timeMs, ...valuesOf(sample).map(hundredths)];
}

function fitFor(span: Span): Fit {
  const landmarks = [span.fromMs, (span.fromMs + span.toMs) / 2, span.toMs].map((timeMs) =>
    valuesOf(sampleAt(span, timeMs)),
  );
  const tolerances = (landmarks[0] as number[]).map((_, index) => {
    const values = landmarks.map((row) => row[index] as number);
    return Math.max(TOLERANCE_STEPS, (Math.max(...values) - Math.min(...values)) * TOLERANCE_SHARE);
  });
  return (from, probe, to) => {
    const share = (probe.timeMs - from.timeMs) / (to.timeMs - from.timeMs) || 0;
    const [first, last] = [valuesOf(from), valuesOf(to)];
    return valuesOf(probe).every((value, index) => {
      const onLine = (first[index] as number) * (1 - share) + (last[index] as number) * share;
      return Math.abs(value - onLine) <= (tolerances[index] as number);
    });
  };
}

/** Every axis of one board over time, as rows to be joined by straight lines. A board at rest makes none. */
export class HistoryTracer {
  private readonly recorder: Recorder;
  private last: HistoryRow | undefined;
  private tracedUntilMs = 0;
  private wasBehind = false;

  constructor(
    simulation: Simulation,
    private readonly device: string,
  ) {
    const axes = simulation.device(device).spec.axes.map((_, index) => ({ device, axis: index + 1 }));
    this.recorder = new Recorder(simulation, axes);
  }

  /** The rows since the last call, or the first of them if there are very many. */
  take(): Frame['history'] {
    const rows: HistoryRow[] = [];
    const droppedMs = this.recorder.drain((span) => {
      rows.push(...this.trace(span));
      this.last = rows.at(-1) ?? this.last;
      this.tracedUntilMs = span.toMs;
      return rows.length * (this.last?.length ?? 0) < NUMBERS_PER_FRAME;
    });
    const behind = this.recorder.waitingSpans > 0;
    const hasNews = rows.length > 0 || behind !== this.wasBehind;
    this.wasBehind = behind;
    return hasNews ? { device: this.device, rows, droppedMs, behind } : undefined;
  }

  close(): void {
    this.recorder.close();
  }

  private samplesOf(span: Span): Sample[] {
    if (this.recorder.waitingSpans <= DETAILED_SPANS) return subdivide(span, fitFor(span));
    return [sampleAt(span, (span.fromMs + span.toMs) / 2), sampleAt(span, span.toMs)];
  }

  private trace(span: Span): HistoryRow[] {
    const start = rowOf(sampleAt(span, span.fromMs));
    const moved = isMoving(span) ? this.samplesOf(span).map(rowOf) : [];
    if (!this.last) return [start, ...moved];
    const [lastMs, ...held] = this.last;
    if (span.afterBreak) return [[this.tracedUntilMs, ...held], [span.fromMs], start, ...moved];
    const jumped = held.some((value, index) => value !== start[index + 1]);
    // Values stay as they were until this span, so the line must not slope across the rest before it.
    const rested = lastMs !== span.fromMs && (jumped || moved.length > 0);
    return [...(rested ? [[span.fromMs, ...held]] : []), ...(jumped ? [start] : []), ...moved];
  }
}
