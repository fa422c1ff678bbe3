import type { Timer } from '../clock/clock.js';
import type { Device } from '../device/device.js';
import { UsageError } from '../errors.js';
import { textOf, unescapeBytes } from '../text/bytes.js';
import type { Wire } from '../wire/wire.js';
import { type Fault, type FaultKind, type FaultSpec, isLasting, MAX_FAULTS_PER_BUS } from './fault.js';

/** How far a fault has got. */
export interface FaultProgress {
  skipped: number;
  strikes: number;
}

interface ArmedFault {
  readonly id: number;
  readonly spec: FaultSpec;
  readonly match: string | undefined;
  readonly progress: FaultProgress;
  /** A lasting fault that is about to begin, or in force. */
  spell: { timer: Timer | undefined; inForce: boolean } | undefined;
}

function waitsForCommand({ probability, count, match, skip }: FaultSpec): boolean {
  return (probability ?? count ?? match ?? skip) !== undefined;
}

function isSpent({ spec, progress: { strikes } }: ArmedFault): boolean {
  return strikes >= (spec.count ?? (isLasting(spec.kind) && !waitsForCommand(spec) ? 1 : Number.POSITIVE_INFINITY));
}

/** The faults set on one bus and its boards. */
export class BusFaults {
  /** A fault on replies matches against the command before them. */
  lastCommand: Uint8Array | undefined;
  private armed: readonly ArmedFault[] = [];

  constructor(private readonly wire: Wire) {}

  list(): Fault[] {
    return this.armed.map(({ id, spec, progress: { strikes } }) => ({
      id,
      ...spec,
      bus: this.wire.spec.name,
      strikes,
    }));
  }

  add(id: number, spec: FaultSpec, progress: FaultProgress = { skipped: 0, strikes: 0 }): void {
    if (this.armed.length >= MAX_FAULTS_PER_BUS)
      throw new UsageError(`a bus takes at most ${MAX_FAULTS_PER_BUS} faults; clear some first`);
    const match = spec.match === undefined ? undefined : textOf(unescapeBytes(spec.match));
    const fault: ArmedFault = { id, spec, match, progress, spell: undefined };
    if (isSpent(fault)) return;
    this.armed = [...this.armed, fault];
    if (!isLasting(spec.kind) || waitsForCommand(spec)) return;
    progress.strikes++;
    this.schedule(fault);
  }

  /** Clears one fault, or with no id all of them, and undoes what is in force. */
  clear(id?: number): void {
    const cleared = this.armed.filter((fault) => id === undefined || fault.id === id);
    this.armed = this.armed.filter((fault) => !cleared.includes(fault));
    for (const fault of cleared) this.end(fault);
  }

  /** Drops every fault without undoing it, for a rig that is being made anew. */
  forget(): void {
    this.armed = [];
    this.lastCommand = undefined;
  }

  /** The fault of this kind that hits a frame to or from these devices, if one does. */
  strike(kind: FaultKind, devices: readonly Device[]): FaultSpec | undefined {
    if (this.armed.length === 0) return undefined;
    const fault = this.firstToHit(kind, devices, this.lastCommand);
    if (fault) this.announce(fault);
    return fault?.spec;
  }

  echoes(bytes: Uint8Array): boolean {
    const fault = this.firstToHit('echo', [], bytes);
    if (!fault) return false;
    this.announce(fault);
    return true;
  }

  /** Sets off the lasting faults that wait for a command such as the last. */
  trigger(addressed: readonly Device[]): void {
    for (const fault of this.armed)
      if (
        isLasting(fault.spec.kind) &&
        !fault.spell &&
        this.isDue(fault, addressed, this.lastCommand) &&
        this.roll(fault)
      )
        this.schedule(fault);
  }

  /** The others of its kind still count the frame towards their `skip`. */
  private firstToHit(
    kind: FaultKind,
    devices: readonly Device[],
    command: Uint8Array | undefined,
  ): ArmedFault | undefined {
    let first: ArmedFault | undefined;
    for (const fault of this.armed)
      if (fault.spec.kind === kind && this.isDue(fault, devices, command) && !first && this.roll(fault)) first = fault;
    return first;
  }

  /** Whether a frame matches, and is past those that the fault lets by. */
  private isDue(fault: ArmedFault, devices: readonly Device[], command: Uint8Array | undefined): boolean {
    const { device, skip = 0 } = fault.spec;
    if (device !== undefined && !devices.some(({ spec }) => spec.id === device)) return false;
    if (fault.match !== undefined && !(command && textOf(command).includes(fault.match))) return false;
    if (fault.progress.skipped >= skip) return true;
    fault.progress.skipped++;
    return false;
  }

  private roll(fault: ArmedFault): boolean {
    const { probability } = fault.spec;
    if (probability !== undefined && this.wire.random.next() >= probability) return false;
    fault.progress.strikes++;
    return true;
  }

  private announce(fault: ArmedFault): void {
    const target = fault.spec.device === undefined ? undefined : this.targets(fault)[0];
    this.wire.note(`fault ${fault.id} struck: ${fault.spec.kind}`, 'fault-struck', target);
    this.dropIfSpent(fault);
  }

  private dropIfSpent(fault: ArmedFault): void {
    if (!fault.spell && isSpent(fault)) this.armed = this.armed.filter((other) => other !== fault);
  }

  private schedule(fault: ArmedFault): void {
    const { clock } = this.wire;
    const { delayMs, durationMs } = fault.spec;
    const begin = (): void => {
      const timer = durationMs === undefined ? undefined : clock.after(durationMs, () => this.end(fault));
      fault.spell = { timer, inForce: true };
      this.announce(fault);
      this.apply(fault, true);
    };
    if (delayMs) fault.spell = { timer: clock.after(delayMs, begin), inForce: false };
    else begin();
  }

  private end(fault: ArmedFault): void {
    const { spell } = fault;
    fault.spell = undefined;
    spell?.timer?.cancel();
    this.dropIfSpent(fault);
    if (!spell?.inForce) return;
    this.apply(fault, false);
  }

  private targets({ spec }: ArmedFault): readonly Device[] {
    return this.wire.devices.filter((device) => spec.device === undefined || device.spec.id === spec.device);
  }

  /** Whether another fault in force holds the same thing on a device. */
  private isHeld({ spec }: ArmedFault, device: Device): boolean {
    return this.armed.some(
      (other) =>
        other.spell?.inForce &&
        other.spec.kind === spec.kind &&
        other.spec.input === spec.input &&
        (other.spec.axis ?? 1) === (spec.axis ?? 1) &&
        this.targets(other).includes(device),
    );
  }

  private apply(fault: ArmedFault, inForce: boolean): void {
    const { kind, axis = 1, input = '', value } = fault.spec;
    for (const device of this.targets(fault)) {
      if (!inForce && this.isHeld(fault, device)) continue;
      if (kind === 'unplug') this.wire.setPlugged(!inForce);
      else if (kind === 'power-loss') device.setPower(inForce ? 'off' : 'on');
      else if (kind === 'jam') device.setJammed(axis, inForce);
      else device.inputs.stick(input, inForce ? (value ?? device.inputs.read(input)) : 'auto');
    }
  }
}
