import { error, info } from '../level.js';

/** The run itself: faults, time and vbus. */
export const RUN_KINDS = {
  'board-crashed': error('The model of a board threw an exception'),
  'clock-paused': info('A command waited a second of real time, because the clock is paused'),
  'dashboard-failed': info('The dashboard could not be sent the state of a board'),
  'fault-struck': info('A requested fault struck'),
  other: info('A program added a note to a bus, and gave no kind'),
  'own-board': error('A board of your own said why it ignored something, and gave no kind'),
  'speed-not-shared': info("The boards run faster than real time, and the program's own sleeps do not"),
  'state-not-saved': info('An EEPROM could not be written to the state file'),
  'time-lags': info('This machine cannot keep up with the speed of board time'),
};
