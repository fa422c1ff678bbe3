// What belongs to the rig and to no board: the carriages, and the wires from outputs.
import type { Clock } from '../clock/clock.js';
import type { DeviceSpec, Rig } from '../rig/rig.js';
import { OutputWires } from '../wiring/output-wires.js';
import { Carriage } from './carriage.js';

export class Machine {
  outputWires: OutputWires;
  private readonly devices: readonly DeviceSpec[];
  private readonly carriages = new Map<string, readonly Carriage[]>();

  constructor(
    rig: Rig,
    private readonly clock: Clock,
  ) {
    this.devices = rig.buses.flatMap((bus) => bus.devices);
    this.outputWires = new OutputWires([], clock);
  }

  /** Makes everything as a fresh rig has it, before any board starts. */
  start(): void {
    for (const { id, axes } of this.devices)
      this.carriages.set(
        id,
        axes.map((setup) => new Carriage(setup)),
      );
    this.outputWires = new OutputWires(
      this.devices.flatMap(({ wires = [] }) => wires),
      this.clock,
    );
  }

  /** Axis 1 first. */
  carriagesOf(id: string): readonly Carriage[] {
    return this.carriages.get(id) ?? [];
  }
}
