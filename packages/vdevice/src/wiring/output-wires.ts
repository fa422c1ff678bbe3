// Wires from boards' outputs. Each edge reaches its input from the event queue, at the board time at which it was made.
import type { Clock } from '../clock/clock.js';
import type { NoteKind } from '../notes/kinds.js';
import type { WireSpec } from '../rig/rig.js';
import { levelAt } from './curve.js';

/** A wire that is answered this often with no time between is taken to be in a loop that oscillates. */
const MAX_ROUNDS_AT_ONCE = 1000;
/** A board may make this many edges in a burst, which wait in the event queue. */
const MAX_EDGES_AT_ONCE = 100_000;
/** From then on, and for as long as it goes on, each edge takes this long. */
const LOOP_DELAY_MS = 1;

/** The device at a wire's far end. */
export interface WireEnd {
  inputChanged(name: string): void;
  note(text: string, kind: NoteKind): void;
}

export class OutputWire {
  /** What its input reads. */
  level: number;
  /** What its output has last made it, which may not have arrived yet. */
  sent: number;
  end: WireEnd | undefined;
  edgesAtOnce = 0;
  /** How many of those came after an earlier one had arrived. */
  roundsAtOnce = 0;
  hasArrived = false;
  lastEdgeMs = Number.NEGATIVE_INFINITY;
  isDelayed = false;
  warnedOfDuty = false;

  constructor(readonly spec: WireSpec) {
    this.level = this.levelFor(0);
    this.sent = this.level;
  }

  levelFor(value: number): number {
    const { points, invert, high } = this.spec;
    if (points) return levelAt(points, value);
    return (value !== 0) !== invert ? high : 0;
  }
}

function isAtLimit({ edgesAtOnce, roundsAtOnce }: OutputWire): boolean {
  return edgesAtOnce > MAX_EDGES_AT_ONCE || roundsAtOnce > MAX_ROUNDS_AT_ONCE;
}

/** Edges that arrive together. */
type Batch = Map<OutputWire, number>;

export class OutputWires {
  private readonly bySpec = new Map<WireSpec, OutputWire>();
  private readonly byDevice = new Map<string, OutputWire[]>();
  /** The last batch that is still on its way. */
  private open: Batch | undefined;

  constructor(
    specs: readonly WireSpec[],
    private readonly clock: Clock,
  ) {
    for (const spec of specs) {
      if (!('output' in spec.from)) continue;
      const wire = new OutputWire(spec);
      const siblings = this.byDevice.get(spec.from.device) ?? [];
      siblings.push(wire);
      this.bySpec.set(spec, wire);
      this.byDevice.set(spec.from.device, siblings);
    }
  }

  /** Undefined for a wire that comes from a carriage. */
  find(spec: WireSpec): OutputWire | undefined {
    return this.bySpec.get(spec);
  }

  outputChanged(device: string, output: string, value: number): void {
    for (const wire of this.byDevice.get(device) ?? []) {
      const { from } = wire.spec;
      if (!('output' in from) || from.output !== output) continue;
      if (value !== 0 && Math.abs(value) < (from.fullDuty ?? 0)) this.warnOfDuty(wire, `${device}.${output}`);
      const level = wire.levelFor(value);
      if (level !== wire.sent) this.send(wire, level);
    }
  }

  private send(wire: OutputWire, level: number): void {
    const { clock } = this;
    wire.sent = level;
    if (wire.isDelayed) return;
    const wasAtLimit = isAtLimit(wire);
    const isSameInstant = clock.nowMs === wire.lastEdgeMs;
    wire.edgesAtOnce = isSameInstant ? wire.edgesAtOnce + 1 : 1;
    wire.roundsAtOnce = isSameInstant ? wire.roundsAtOnce + Number(wire.hasArrived) : 0;
    wire.hasArrived = false;
    wire.lastEdgeMs = clock.nowMs;
    if (isAtLimit(wire)) {
      this.delay(wire, !wasAtLimit);
      return;
    }
    // The bits that one command sets arrive together, so that a board that reads them as a number sees no other.
    if (!this.open || this.open.has(wire)) {
      const batch: Batch = new Map();
      this.open = batch;
      clock.after(0, () => this.deliver(batch));
    }
    this.open.set(wire, level);
  }

  private delay(wire: OutputWire, isNew: boolean): void {
    const { clock } = this;
    if (isNew)
      wire.end?.note(
        `the wire into ${wire.spec.input} keeps changing with no time between, as in a loop of wires; while that lasts, each change takes ${LOOP_DELAY_MS} ms`,
        'wire-oscillates',
      );
    wire.isDelayed = true;
    clock.after(LOOP_DELAY_MS, () => {
      wire.isDelayed = false;
      wire.lastEdgeMs = clock.nowMs;
      if (wire.sent !== wire.level) this.deliver(new Map([[wire, wire.sent]]));
    });
  }

  private deliver(batch: Batch): void {
    if (batch === this.open) this.open = undefined;
    for (const [wire, level] of batch) {
      wire.level = level;
      wire.hasArrived = true;
    }
    for (const { end, spec } of batch.keys()) end?.inputChanged(spec.input);
  }

  private warnOfDuty(wire: OutputWire, source: string): void {
    if (wire.warnedOfDuty || wire.spec.points) return;
    wire.warnedOfDuty = true;
    wire.end?.note(
      `${wire.spec.input} sees ${source} as steadily on: a wire does not carry the single pulses of a duty cycle; switch the output from a program, or give the wire points to get the mean`,
      'wire-misses-pulses',
    );
  }
}
