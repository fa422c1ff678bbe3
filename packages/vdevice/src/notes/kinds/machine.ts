import { error, info } from '../level.js';

/** What happens to a carriage, whatever its board believes. */
export const MACHINE_KINDS = {
  'hard-stop': error('A carriage ran into a hard stop'),
  jammed: info('A motor drives a carriage that was jammed on request'),
};
