import { error, info, warning } from '../level.js';

/** What firmware does about a move. */
export const MOTION_KINDS = {
  'drive-fault': info('A fault input has shut off a drive'),
  'emergency-stop': info('The emergency stop input stopped a board'),
  'home-failed': error('Homing ended without finding home'),
  'home-unreliable': warning('Homing worked in a way that a real board may not repeat'),
  'input-ignored': info('An input changed, and the board is not set up to act on it'),
  'limit-ignored': warning('An axis ran through a tripped sensor with its limits off, while another has them on'),
  'move-blocked': error('An axis did not make a move that it was given'),
  'not-homed': warning('An axis moves with no home to count from'),
  overload: error('An axis fell too far behind its encoder, and the board gave up the move'),
  'recovery-failed': info('A board had no recovery program to run after an overload'),
  'speed-limited': warning('An axis runs more slowly than it was told to'),
  'stopped-by-input': info('A limit switch or another input ended a move'),
  'wrong-direction': warning('A motor turns against its count'),
};
