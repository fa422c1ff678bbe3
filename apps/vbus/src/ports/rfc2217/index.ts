import type { Line } from '../port.js';
import { type Address, type ListeningPort, listen } from '../socket-port.js';
import { ComPortSession } from './session.js';

/** Serves a bus as a remote serial port, with baud rate and modem lines. A client starts at the boards' speed. */
export function listenRfc2217(line: Line, address: Address): Promise<ListeningPort> {
  return listen(line, address, (peer) => new ComPortSession(line, peer));
}
