import { error, info, warning } from '../level.js';

/** What happens to bytes between the host and the boards. */
export const WIRE_KINDS = {
  'baud-mismatch': error('A board did not hear a command, as the host sent it at another speed'),
  collision: error('Two senders talked at once, and garbled each other'),
  'input-overrun': error('The host wrote far more than the wire can carry, and some was dropped'),
  'no-board': error('No running board has the address of a command'),
  'not-a-command': error('The host sent a line that no board on the bus takes for a command'),
  'output-overrun': warning('A board had more to send than the wire or its buffer can take, and some was dropped'),
  'reply-missed': warning('The host missed a reply, as its port was at another speed'),
  'shared-address': warning('Two boards on a bus have the same address'),
  'unasked-collision': info("What a board sent unasked, such as a KTA-290's `!`, met other traffic"),
  'unfinished-command': error('A command has waited a second for its line end or checksum'),
};
