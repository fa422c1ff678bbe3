import type { EventEmitter } from 'node:events';
import type { BindingPortInterface } from '@serialport/bindings-cpp';
import { errorSummary } from './system-error.js';

/** Opens an existing serial port. */
export async function openDevice(path: string, baudRate: number): Promise<BindingPortInterface> {
  try {
    const { autoDetect } = await import('@serialport/bindings-cpp');
    const device: BindingPortInterface & { poller?: EventEmitter } = await autoDetect().open({ path, baudRate });
    // The poller calls from outside Node's scheduling, and Node 26 leaves the read's promise waiting for some other event.
    for (const event of ['readable', 'writable']) device.poller?.on(event, () => setImmediate(() => undefined));
    return device;
  } catch (error) {
    throw new Error(`cannot open the serial port ${path}: ${errorSummary(error)}. Try \`vbus doctor ${path}\``);
  }
}
