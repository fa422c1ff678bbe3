import { error, info, warning } from '../level.js';

/** What happens to a carriage, whatever its board believes. */
export const MACHINE_KINDS = {
  'hard-stop': error('A carriage ran into a hard stop'),
  'home-runs-away': warning('A search for a sensor goes the wrong way, as with a `reversed` motor and no `F1`'),
  'implausible-speed': warning('A motor is asked for more than 3000 rpm, and the rig gives it no top speed'),
  jammed: info('A motor drives a carriage that was jammed on request'),
  'microsteps-ignored': warning('The resolution was changed on an axis that has no `microsteps` or `unit` in the rig'),
  'no-limit-sensor': warning('Limits were turned on where the rig gives no sensor'),
  'programs-overridden': info("The state folder holds other programs than the rig's `programs`, and wins"),
  'servo-lags': warning("A servo falls behind its counter, as the move is past its motor's ceilings"),
  stalled: error(
    'A motor stopped while its counter ran on: it had too little current, or was past one of its ceilings',
  ),
  'turn-unknown': warning('The rig gives a motor ceilings in rpm, and does not say how many steps make a turn'),
  'wire-misses-pulses': warning(
    'A wire comes from an output that is pulsed at a duty cycle, and carries it as steadily on',
  ),
  'wire-oscillates': warning('A loop of wires keeps changing with no time between, and is slowed down'),
};
