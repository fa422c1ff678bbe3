import type { BindingPortInterface } from '@serialport/bindings-cpp';
import { repairReads, requireMainThread } from '@vbus/sdk/internal';
import { errorSummary } from './system-error.js';

/** Opens an existing serial port. */
export async function openDevice(path: string, baudRate: number): Promise<BindingPortInterface> {
  try {
    requireMainThread();
    const { autoDetect } = await import('@serialport/bindings-cpp');
    const device = await autoDetect().open({ path, baudRate });
    repairReads(device);
    return device;
  } catch (error) {
    throw new Error(`cannot open the serial port ${path}: ${errorSummary(error)}. Try \`vbus doctor ${path}\``);
  }
}
