import { NotFoundError, type Simulation, type Stretch, unknownName } from '@vbus/vdevice';
import { Ring } from './ring.js';

export interface AxisName {
  readonly device: string;
  readonly axis: number;
}

export interface OutputName {
  readonly device: string;
  readonly output: string;
}

/** A time in which each recorded axis follows one formula, in one direction, and the pen stays as it is. */
export interface Span {
  readonly fromMs: number;
  readonly toMs: number;
  readonly stretches: readonly Stretch[];
  readonly penDown: boolean;
  /** A reset, or spans that were dropped, came just before it. */
  readonly afterBreak: boolean;
}

export const MAX_SPANS = 10_000;

/** Throws if the rig has no such axis or output. */
export function checkNames(simulation: Simulation, axes: readonly AxisName[], pen: OutputName | undefined): void {
  for (const { device, axis } of axes) simulation.device(device).stretch(axis);
  if (!pen) return;
  const names = simulation.device(pen.device).spec.hardware.outputs.map(({ name }) => name);
  if (!names.includes(pen.output)) throw new NotFoundError(unknownName('output', pen.output, names));
}

/** Keeps the formulas that some axes follow. It samples nothing, so a board that moves pays almost nothing for it. */
export class Recorder {
  private readonly spans = new Ring<Span>(MAX_SPANS);
  private readonly subscriptions: (() => void)[];
  private stretches: readonly Stretch[] = [];
  private fromMs: number;
  private penDown = true;
  private afterBreak = true;
  private droppedMs = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly axes: readonly AxisName[],
    private readonly pen?: OutputName,
  ) {
    this.fromMs = simulation.clock.nowMs;
    this.begin();
    this.subscriptions = [
      simulation.on('stretch', ({ device, axis, stretch }) => {
        const isIt = (name: AxisName): boolean => name.device === device && name.axis === axis;
        if (!axes.some(isIt)) return;
        this.endSpan();
        this.stretches = this.stretches.map((old, index) => (isIt(axes[index] as AxisName) ? stretch : old));
      }),
      simulation.on('output', ({ device, name, value }) => {
        if (device !== pen?.device || name !== pen.output) return;
        this.endSpan();
        this.penDown = value !== 0;
      }),
      simulation.on('reset', () => {
        this.endSpan();
        this.begin();
      }),
    ];
  }

  get waitingSpans(): number {
    return this.spans.size;
  }

  /**
   * Hands over spans, oldest first and up to the present, until `use` returns false. The rest are kept.
   * Returns how much board time was dropped before the first.
   */
  drain(use: (span: Span) => boolean): number {
    const { droppedMs } = this;
    this.droppedMs = 0;
    let span = this.spans.shift();
    if (span && droppedMs > 0) span = { ...span, afterBreak: true };
    for (; span; span = this.spans.shift()) if (!use(span)) return droppedMs;
    use(this.cut());
    return droppedMs;
  }

  close(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  private begin(): void {
    const { simulation, pen } = this;
    this.stretches = this.axes.map(({ device, axis }) => simulation.device(device).stretch(axis));
    this.penDown = !pen || simulation.device(pen.device).state().outputs[pen.output] !== 0;
    this.afterBreak = true;
  }

  private endSpan(): void {
    if (this.simulation.clock.nowMs === this.fromMs) return;
    const dropped = this.spans.push(this.cut());
    if (dropped) this.droppedMs += dropped.toMs - dropped.fromMs;
  }

  private cut(): Span {
    const { fromMs, stretches, penDown, afterBreak } = this;
    this.fromMs = this.simulation.clock.nowMs;
    this.afterBreak = false;
    return { fromMs, toMs: this.fromMs, stretches, penDown, afterBreak };
  }
}
