import { error, info, warning } from '../level.js';

/** What firmware makes of a command. */
export const COMMAND_KINDS = {
  'command-ignored': error('A board heard a command, or part of one, and did not act on it'),
  'command-refused': error('A board answered a command with an error'),
  'missing-run': error('A string had no `R` at its end, and the host went on without running it'),
  'no-effect': warning('A board accepted a command that does nothing as the board is fitted or set up'),
  'nothing-to-run': error('A board was told to run an empty string or program'),
  'operand-out-of-range': error('A string stopped at an operand that the command does not take'),
  'output-held': info('A board holds its output, as the host sent XOFF'),
  'repeat-skipped': info('A board did not run a repeated OEM frame a second time'),
  'reply-off': info('A board sent no reply, as its replies are turned off'),
  'sent-too-soon': warning('The host sent to a board that was still saving, where a real one may not listen'),
  'setting-pending': info('A setting takes effect only after a further step, such as a save and a reset'),
  'settings-erased': info('A board went back to its factory settings'),
  'string-diverted': warning('A query selected another axis for the string that is running'),
  'unlisted-command': warning('A board took a command that its manual does not list for that model'),
  'string-held': info('The host polls a board that has held a string for a second, and waits for `R`'),
};
