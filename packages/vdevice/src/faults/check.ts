import { findInput } from '../device/inputs.js';
import { UsageError } from '../errors.js';
import type { DeviceSpec } from '../rig/rig.js';
import { FAULT_KINDS, type FaultSpec } from './fault.js';

const KIND_KEYS = ['delayMs', 'durationMs', 'input', 'value', 'axis'] as const;

/** Throws unless the fault can act on its target, which is one device or, without one, a whole bus. */
export function checkFault(fault: FaultSpec, device: DeviceSpec | undefined): void {
  const { kind } = fault;
  const keys: readonly string[] = FAULT_KINDS[kind].keys;
  const stray = KIND_KEYS.find((key) => fault[key] !== undefined && !keys.includes(key));
  if (stray) throw new UsageError(`a ${kind} fault takes no ${stray}`);
  if (device && (kind === 'echo' || kind === 'unplug'))
    throw new UsageError(`an ${kind} fault belongs to the adapter: give it a bus, not a device`);
  if (kind !== 'jam' && kind !== 'stuck-sensor') return;
  if (!device) throw new UsageError(`a ${kind} fault needs a device`);
  if (kind === 'jam' && (fault.axis ?? 1) > device.axes.length)
    throw new UsageError(`${device.id} has no axis ${fault.axis ?? 1}: it has ${device.axes.length}`);
  if (kind === 'jam') return;
  if (fault.input === undefined) throw new UsageError('a stuck-sensor fault needs an input');
  if (fault.value === 'auto') throw new UsageError('a sensor sticks at "low", "high" or a number, not at "auto"');
  findInput(device.hardware.inputs, fault.input);
}
