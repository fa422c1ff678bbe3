import { error, info } from '../level.js';

/** Whether a port is there, and who has it. */
export const ADAPTER_KINDS = {
  'port-busy': error('A second client was turned away from a port'),
  'port-failed': info('vbus could not make, keep or set up a port'),
  'stray-file': info("A write to a port that was gone made a plain file, which was moved out of the link's way"),
  unplugged: info('Bytes were lost, as a fault has unplugged the adapter'),
};
