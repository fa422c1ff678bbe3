const BITS_PER_BYTE = 10;
const REPLY_DELAY_MS = 5;

/** From a command's first bit to its reply's last, on a real wire with an AllMotion board. */
export function exchangeMs(command, reply, baudRate) {
  return ((command.length + reply.length) * BITS_PER_BYTE * 1000) / baudRate + REPLY_DELAY_MS;
}
