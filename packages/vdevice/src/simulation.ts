import { Clock } from './clock/clock.js';
import type { Device, EepromStore, VirtualDevice } from './device/device.js';
import { NotFoundError, UsageError } from './errors.js';
import { Events, type Note, type SimulationEvents } from './events.js';
import type { FaultProgress } from './faults/bus-faults.js';
import { checkFault } from './faults/check.js';
import { type Fault, type FaultSpec, faultSchema } from './faults/fault.js';
import { JOURNAL_LIMITS, Journal } from './journal/journal.js';
import { Machine } from './mechanism/machine.js';
import { Notebook } from './notes/notebook.js';
import { parseValue } from './rig/problems.js';
import type { Rig } from './rig/rig.js';
import { unknownName } from './text/suggest.js';
import { type VirtualBus, Wire } from './wire/wire.js';

export interface SimulationOptions {
  /** The same rig, seed and input give the same bytes. Default: 1. */
  readonly seed?: number;
  /** Default: EEPROMs are in memory only. */
  readonly store?: EepromStore;
  /** Hears notes from the very start, which a later `on('note')` would miss. */
  readonly onNote?: (note: SimulationEvents['note']) => void;
  /** @internal Faults that every reset sets again, like the rig's own. One with `skip` counts through the whole run. */
  readonly faults?: readonly FaultSpec[];
  /** @internal The size of the journal for the dashboard and reports. Default: none is kept. */
  readonly journal?: keyof typeof JOURNAL_LIMITS;
}

function lookUp<Item>(what: string, items: ReadonlyMap<string, Item>, name: string): Item {
  const item = items.get(name);
  if (!item) throw new NotFoundError(unknownName(what, name, [...items.keys()]));
  return item;
}

/** A whole rig. Nothing happens in it until its clock is run. */
export class Simulation {
  readonly clock = new Clock();
  /** @internal */
  readonly journal: Journal | undefined;
  private readonly events = new Events();
  private readonly notebook = new Notebook(this.events);
  private readonly machine: Machine;
  private readonly wires: ReadonlyMap<string, Wire>;
  private readonly boards: ReadonlyMap<string, Device>;
  private readonly standingFaults: readonly { spec: FaultSpec; progress: FaultProgress | undefined }[];
  private lastFaultId = 0;

  constructor(
    readonly rig: Rig,
    { seed = 1, store, onNote, journal, faults = [] }: SimulationOptions = {},
  ) {
    this.standingFaults = faults.map((spec) => ({
      spec,
      progress: spec.skip === undefined ? undefined : { skipped: 0, strikes: 0 },
    }));
    if (onNote) this.events.on('note', onNote);
    this.journal = journal && new Journal(JOURNAL_LIMITS[journal], this.clock, this.events);
    this.machine = new Machine(rig, this.clock);
    const world = {
      clock: this.clock,
      machine: this.machine,
      events: this.events,
      notes: this.notebook,
      journal: this.journal,
      store,
    };
    const wires = rig.buses.map((bus) => new Wire(bus, world, seed));
    this.wires = new Map(wires.map((wire) => [wire.spec.name, wire]));
    this.boards = new Map(wires.flatMap((wire) => wire.devices.map((device) => [device.spec.id, device] as const)));
    this.start();
  }

  get buses(): VirtualBus[] {
    return [...this.wires.values()] as VirtualBus[];
  }

  get devices(): VirtualDevice[] {
    return [...this.boards.values()];
  }

  get faults(): Fault[] {
    return [...this.wires.values()].flatMap((wire) => wire.faults.list());
  }

  /** The notes since the start or a reset, in the order of their ids. Repeats are folded. */
  get notes(): Note[] {
    for (const wire of this.wires.values()) wire.noteUnfinished(false);
    return this.notebook.sinceReset.notes;
  }

  /** @internal The host is done: notes what it left unfinished, and returns the notes of the whole run. */
  conclude(): Note[] {
    for (const wire of this.wires.values()) wire.noteUnfinished(true);
    return this.notebook.ofRun.notes;
  }

  /** The name may be left out where the rig has one bus. */
  bus(name?: string): VirtualBus {
    return this.wire(name) as VirtualBus;
  }

  device(id: string): VirtualDevice {
    return lookUp('device', this.boards, id);
  }

  /** Returns the function that ends the subscription. */
  on<Type extends keyof SimulationEvents>(type: Type, listener: (event: SimulationEvents[Type]) => void): () => void {
    return this.events.on(type, listener);
  }

  addFault(fault: FaultSpec): Fault {
    return this.arm(fault).faults.list().at(-1) as Fault;
  }

  /** Clears one fault, or with no id all of them. What a fault holds, such as power or a jam, is let go. */
  clearFaults(id?: number): void {
    if (id !== undefined && !this.faults.some((fault) => fault.id === id))
      throw new NotFoundError(`there is no fault ${id}; it may have run its course`);
    for (const wire of this.wires.values()) wire.faults.clear(id);
  }

  /** Makes everything as a fresh rig has it, except that hosts stay attached and time does not go back. */
  reset(): void {
    for (const wire of this.wires.values()) wire.noteUnfinished(true);
    this.notebook.reset();
    this.clock.cancelAll();
    this.journal?.reset();
    this.start();
    this.events.emit('reset', { timeMs: this.clock.nowMs });
  }

  /** Returns the bus that has the fault. */
  private arm(fault: FaultSpec, progress?: FaultProgress): Wire {
    const spec = parseValue(faultSchema, fault);
    const device = spec.device === undefined ? undefined : lookUp('device', this.boards, spec.device);
    const wire = device?.bus ?? this.wire(spec.bus);
    if (spec.bus !== undefined && spec.bus !== wire.spec.name)
      throw new UsageError(`${spec.device} is on bus ${wire.spec.name}, not on ${spec.bus}`);
    checkFault(spec, device?.spec);
    const id = this.lastFaultId + 1;
    wire.faults.add(id, spec, progress);
    this.lastFaultId = id;
    return wire;
  }

  private wire(name: string | undefined): Wire {
    const names = [...this.wires.keys()];
    if (name === undefined && names.length > 1) throw new UsageError(`say which bus: ${names.slice(0, 16).join(', ')}`);
    return lookUp('bus', this.wires, name ?? names[0] ?? '');
  }

  private start(): void {
    this.lastFaultId = 0;
    this.machine.start();
    for (const wire of this.wires.values()) {
      wire.start();
      for (const fault of wire.spec.faults) wire.faults.add(++this.lastFaultId, fault);
    }
    for (const { spec, progress } of this.standingFaults) this.arm(spec, progress);
  }
}
