import type { Duplex } from 'node:stream';
import { promisify } from 'node:util';
import type { Clock } from '../clock.js';

/** A way to a bus, whatever carries it. */
export interface Port {
  /** For messages. */
  readonly name: string;
  readonly clock?: Clock | undefined;
  /** Absent where the port has no speed of its own. Undefined is the rate that it came with. */
  readonly setBaudRate?: ((baudRate: number | undefined) => Promise<void>) | undefined;
  start(receive: (bytes: Uint8Array) => void, lost: (cause: Error | undefined) => void): void;
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

/** Under this key a port of `@vbus/testing` offers board time. */
const RIG_CLOCK = Symbol.for('vbus.clock');

/** What a serialport stream has beyond a Duplex. */
interface SerialStream extends Duplex {
  readonly path?: string;
  readonly isOpen?: boolean;
  readonly baudRate?: number | undefined;
  readonly port?: { readonly [RIG_CLOCK]?: Clock };
  readonly [RIG_CLOCK]?: Clock;
  update?(options: { baudRate: number | undefined }, done: (error: Error | null) => void): void;
  close?(done: (error: Error | null) => void): void;
}

export function streamPort(stream: SerialStream, name = stream.path ?? 'the stream'): Port {
  const update = stream.update && promisify(stream.update.bind(stream));
  const firstBaudRate = stream.baudRate;
  return {
    name,
    clock: stream[RIG_CLOCK] ?? stream.port?.[RIG_CLOCK],
    setBaudRate:
      update &&
      (async (baudRate = firstBaudRate): Promise<void> => {
        if (baudRate !== stream.baudRate) await update({ baudRate });
      }),
    start(receive, lost): void {
      stream.on('data', (chunk: Uint8Array | string) =>
        receive(typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? 'latin1') : chunk),
      );
      for (const event of ['error', 'end', 'close']) {
        stream.on(event, (cause: unknown) => lost(cause instanceof Error ? cause : undefined));
      }
      stream.resume();
    },
    write: (bytes) => void stream.write(bytes),
    async close(): Promise<void> {
      // Destroying a serialport stream leaves its file open.
      if (stream.isOpen) await new Promise((resolve) => stream.close?.(resolve));
      stream.destroy();
    },
  };
}
