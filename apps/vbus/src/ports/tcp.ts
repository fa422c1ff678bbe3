import type { Line } from './port.js';
import { type Address, type ListeningPort, listen } from './socket-port.js';

/** Serves a bus as plain bytes over TCP. There is no baud rate, so the boards hear the client at any speed. */
export function listenTcp(line: Line, address: Address): Promise<ListeningPort> {
  return listen(line, address, () => ({
    receive: (chunk) => line.write(chunk, undefined),
    encode: (bytes) => bytes,
    baudRate: () => undefined,
  }));
}
