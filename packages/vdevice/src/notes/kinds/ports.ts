import { error, info, warning } from '../level.js';

/** How a program sets up and reads its port. */
export const PORT_KINDS = {
  'framing-mismatch': warning("The port's data bits, parity or stop bits would fail on real boards"),
  'port-closed': info('Output was dropped, as no program had the port open'),
  'port-not-read': warning('Output was dropped, as the program does not read its port'),
  'telnet-error': error('An RFC 2217 client sent what is not Telnet'),
};
