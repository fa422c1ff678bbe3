import type { Note } from '../events.js';
import { digestNotes } from '../notes/note-list.js';
import type { Simulation } from '../simulation.js';
import { printable } from '../text/bytes.js';
import { byteTimeMs } from '../wire/signal.js';
import type { VirtualBus } from '../wire/wire.js';
import type { Stage } from './run.js';
import type { WorldStep } from './steps.js';

const MAX_NOTES = 8;

/** Follows a dotted path, in which a key such as `axis1.lower` may itself hold a dot. */
function valueAt(value: unknown, keys: readonly string[]): unknown {
  if (keys.length === 0) return value;
  if (typeof value !== 'object' || value === null) return undefined;
  const whole = keys.join('.');
  const [key = '', ...rest] = Object.hasOwn(value, whole) ? [whole] : keys;
  return Object.hasOwn(value, key) ? valueAt((value as Record<string, unknown>)[key], rest) : undefined;
}

/** Plays transcripts on the one bus of a simulation, stepping its clock by hand. */
export class SimulatedStage implements Stage {
  private readonly bus: VirtualBus;
  private baudRate: number;
  private receive: ((bytes: Uint8Array) => void) | undefined;
  private arrivals = 0;

  constructor(private readonly simulation: Simulation) {
    this.bus = simulation.bus();
    this.baudRate = this.bus.baudRate;
    this.bus.attach({
      baudRate: () => this.baudRate,
      receive: (bytes) => {
        this.arrivals++;
        this.receive?.(bytes);
      },
    });
  }

  /** The first note of each kind in the present case, and its latest notes. They often say why it failed. */
  get notes(): readonly Note[] {
    return digestNotes(this.simulation.notes, MAX_NOTES);
  }

  get nowMs(): number {
    return this.simulation.clock.nowMs;
  }

  get replyGapMs(): number {
    return this.bus.spec.timing === 'byte' ? 2 * byteTimeMs(this.baudRate) : 0;
  }

  async begin(receive: (bytes: Uint8Array) => void): Promise<void> {
    this.receive = receive;
    this.simulation.reset();
    this.simulation.clock.advance(0);
    this.baudRate = this.bus.baudRate;
  }

  async send(bytes: Uint8Array): Promise<void> {
    this.bus.write(bytes, { baudRate: this.baudRate });
    this.simulation.clock.advance(0);
  }

  async setBaudRate(baudRate: number): Promise<void> {
    this.baudRate = baudRate;
  }

  async wait(durationMs: number, untilBytes: boolean): Promise<void> {
    const { clock } = this.simulation;
    const deadlineMs = clock.nowMs + durationMs;
    const { arrivals } = this;
    while (untilBytes && clock.nextEventMs < deadlineMs) {
      clock.runUntil(clock.nextEventMs);
      if (this.arrivals !== arrivals) return;
    }
    clock.runUntil(deadlineMs);
  }

  act(step: WorldStep): string | undefined {
    const { simulation } = this;
    if (step.kind === 'check') {
      const found = valueAt(simulation.device(step.device).state(), step.path.split('.'));
      const path = printable(step.path);
      if (typeof found !== 'number' && typeof found !== 'boolean') return `${step.device} has no number at ${path}`;
      const value = Number(found);
      const wanted = step.min === step.max ? step.min : `${step.min}..${step.max}`;
      return value >= step.min && value <= step.max ? undefined : `${path} is ${value}, not ${wanted}`;
    }
    if (step.kind === 'fault') {
      if (step.fault === 'clear') simulation.clearFaults();
      else simulation.addFault(step.fault);
    } else if (step.kind === 'set') simulation.device(step.device).setInputs({ [step.input]: step.drive });
    else if (step.kind === 'power') simulation.device(step.device).setPower(step.state);
    else if (step.kind === 'push') simulation.device(step.device).push(step.axis, step.steps);
    else simulation.device(step.device).setJammed(step.axis, step.kind === 'jam');
    simulation.clock.advance(0);
    return undefined;
  }
}
