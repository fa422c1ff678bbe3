// Works round three faults of serialport's native binding.
import type { EventEmitter } from 'node:events';
import { read } from 'node:fs';
import { promisify } from 'node:util';
import { isMainThread } from 'node:worker_threads';

/** An open port of the binding. Only those of Linux and macOS have a poller. */
interface NativePort {
  readonly fd?: number | null;
  readonly poller?: EventEmitter;
  readonly openOptions?: { readonly baudRate: number; readonly vmin?: number };
  read(buffer: Buffer, offset: number, length: number): Promise<{ buffer: Buffer; bytesRead: number }>;
}

const readFile = promisify(read);
const NO_DATA_YET: readonly unknown[] = ['EAGAIN', 'EWOULDBLOCK', 'EINTR'];

/** The binding uses the main thread's event loop from whatever thread it is on, which crashes the process. */
export function requireMainThread(): void {
  if (isMainThread) return;
  throw new Error('serial ports do not work in a worker thread; use the main thread or a child process');
}

/** Makes the reads of an open port prompt, and makes them fail once the device is gone. */
export function repairReads(port: NativePort): void {
  const { poller } = port;
  if (!poller) return;
  // The poller calls from outside Node's scheduling, and Node 26 then holds a reply back until some other event.
  for (const event of ['readable', 'writable']) poller.on(event, () => setImmediate(() => undefined));
  const descriptor = (): number => {
    if (typeof port.fd === 'number') return port.fd;
    throw Object.assign(new Error('Port is not open'), { canceled: true });
  };
  // A terminal that has hung up reads as 0 bytes, and the binding's own read then tries again without end.
  port.read = async (buffer, offset, length): ReturnType<NativePort['read']> => {
    for (let wasReadable = false; ; wasReadable = true) {
      const bytesRead = await readAvailable(descriptor(), buffer, offset, length);
      if (bytesRead) return { buffer, bytesRead };
      // With VMIN at 0, a port that has no data reads as 0 bytes too.
      if (bytesRead === 0 && (wasReadable || port.openOptions?.vmin !== 0)) throw new Error('the device hung up');
      // The poller of a port that was closed during the read must not be touched.
      descriptor();
      await new Promise<void>((resolve, reject) => {
        poller.once('readable', (error) => (error ? reject(error) : resolve()));
      });
    }
  };
}

/** Undefined if there is nothing to read yet. */
async function readAvailable(fd: number, buffer: Buffer, offset: number, length: number): Promise<number | undefined> {
  try {
    return (await readFile(fd, buffer, offset, length, null)).bytesRead;
  } catch (error) {
    if (NO_DATA_YET.includes((error as NodeJS.ErrnoException).code)) return undefined;
    throw error;
  }
}
