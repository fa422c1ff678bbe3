import { MAX_COMMAND_CHARACTERS } from './command-framer.js';
import type { Dialect } from './table.js';
import { EZ4AXIS_COMMANDS } from './tables/ez4axis.js';
import { EZHR_COMMANDS } from './tables/ezhr.js';
import { EZQUAD_SERVO_COMMANDS } from './tables/ezquad-servo.js';

const FAMILY = {
  programSlots: 16,
  maxStoredCommands: 25,
  maxCharacters: MAX_COMMAND_CHARACTERS,
  whenTooLong: 'drop',
  oem: true,
  readsBackSettings: true,
  replyEnding: '\r\n',
} as const;

const EZHR = { ...FAMILY, axisCount: 1, accelerationFactor: 400_000_000 / 65_536 } as const;
const FOUR_AXES = { ...FAMILY, axisCount: 4, accelerationFactor: 100_000_000 / 65_536 } as const;

const ezhr17en: Dialect<typeof EZHR_COMMANDS> = {
  ...EZHR,
  model: 'ezhr17en',
  title: 'EZHR17EN',
  identity: 'EZStepper AllMotion V7.21 3-9-10',
  commands: EZHR_COMMANDS,
};

const ezhr23enhc: Dialect<typeof EZHR_COMMANDS> = {
  ...EZHR,
  model: 'ezhr23enhc',
  title: 'EZHR23ENHC',
  identity: 'EZHR23 All Motion V7.21 3-9-10',
  commands: EZHR_COMMANDS,
};

const ez4axis: Dialect<typeof EZ4AXIS_COMMANDS> = {
  ...FOUR_AXES,
  model: 'ez4axis',
  title: 'EZ4AXIS',
  identity: 'EZController AllMotion V7.50 3-9-10',
  commands: EZ4AXIS_COMMANDS,
};

const ezquadServo: Dialect<typeof EZQUAD_SERVO_COMMANDS> = {
  ...FOUR_AXES,
  model: 'ezquad-servo',
  title: 'EZQUAD SERVO',
  identity: 'EZQuad Servo Allmotion V1.25 7-7-17',
  commands: EZQUAD_SERVO_COMMANDS,
  programSlots: 64,
  whenTooLong: 'overwrite',
};

export const ALLMOTION_MODELS = { ezhr17en, ezhr23enhc, ez4axis, 'ezquad-servo': ezquadServo } as const;

export type AllMotionModel = keyof typeof ALLMOTION_MODELS;
