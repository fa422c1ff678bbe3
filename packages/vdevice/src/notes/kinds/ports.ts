import { error, info, warning } from '../level.js';

/** How a program sets up and reads its port. */
export const PORT_KINDS = {
  'framing-mismatch': error('A command or a reply was lost, as the port was not set to 8 data bits and no parity'),
  'output-discarded': warning('The program flushed its port, and so discarded bytes that had not reached the wire'),
  'port-closed': info('Output was dropped, as no program had the port open'),
  'port-not-read': warning('Output was dropped, as the program does not read its port'),
  'telnet-error': error('An RFC 2217 client sent what is not Telnet'),
};
