import { type CommandTable, DT_COMMANDS, type Operand, oneOf, range } from '@vbus/proto-allmotion';

const INT32_MAX = 2 ** 31 - 1;
const AXIS = { axes: 'selected', evidence: 'manual' } as const;
const QUERY = { immediate: true, evidence: 'manual' } as const;
const MOVE = { ...AXIS, operand: range(-(2 ** 31), INT32_MAX), unit: 'steps' } as const;
const RELATIVE_MOVE = { ...MOVE, values: { 0: 'without end' } } as const;
const TRIGGER = 'A trigger digit is 0 or 1 for a rising edge, 2 or 3 for a falling one.';

/** Operands whose last digit is a trigger mode, 0 to 3, after any of these leading digits. */
function withTrigger(...leading: number[]): Operand {
  return leading.map((digits) => [digits * 10, digits * 10 + 3]);
}

export const PMC005B3_COMMANDS = {
  A: { ...MOVE, summary: 'Move to a position', onTheFly: true },
  P: { ...RELATIVE_MOVE, summary: 'Move forwards', onTheFly: true },
  D: { ...RELATIVE_MOVE, summary: 'Move backwards', onTheFly: true },
  B: { ...MOVE, summary: 'Start a move to a position' },
  C: { ...RELATIVE_MOVE, summary: 'Start a move forwards' },
  E: { ...RELATIVE_MOVE, summary: 'Start a move backwards' },
  W: { summary: 'Wait for an axis to stop', operand: range(1, 4), evidence: 'manual' },
  Z: {
    ...AXIS,
    summary: 'Start homing',
    operand: range(0, INT32_MAX),
    implied: 400,
    unit: 'steps of search',
    remark: 'The position becomes 0 whether or not the sensor is found.',
  },
  z: { ...MOVE, summary: 'Set the position without moving' },
  aM: { summary: 'Select an axis', operand: range(1, 5), default: 1, evidence: 'manual' },
  V: {
    ...AXIS,
    summary: 'Set the top speed',
    operand: range(0, 64_000),
    default: 16_000,
    onTheFly: true,
    unit: 'steps/s',
    remark:
      'A move under way keeps its speed. 0 is accepted (client): an endless move then stops the axis, and any other gets nowhere.',
  },
  v: { ...AXIS, summary: 'Set the start speed', operand: range(0, 900), default: 0, unit: 'steps/s' },
  c: { ...AXIS, summary: 'Set the stop speed', operand: range(0, 900), default: 0, unit: 'steps/s' },
  L: { ...AXIS, summary: 'Set the acceleration factor', operand: range(0, 65_000), default: 100, onTheFly: true },
  m: { ...AXIS, summary: 'Set the move current', operand: range(0, 125), default: 25, unit: '%', storedOnly: true },
  h: { ...AXIS, summary: 'Set the hold current', operand: range(0, 62), default: 10, unit: '%', storedOnly: true },
  j: {
    ...AXIS,
    summary: 'Set the microsteps per step',
    operand: oneOf(0, 2, 4, 8, 16, 32),
    default: 16,
    storedOnly: true,
  },
  O: { ...AXIS, summary: 'Switch the motor', operand: range(0, 1), default: 1, values: { 0: 'off', 1: 'on' } },
  M: { summary: 'Wait', operand: range(0, 2 ** 30), unit: 'ms', evidence: 'manual' },
  n: {
    ...AXIS,
    summary: 'Set the modes',
    operand: range(0, 2047),
    onTheFly: true,
    default: 0,
    bits: {
      1: 'LEDs',
      2: 'limits',
      8: 'position correction',
      16: 'overload report',
      512: 'recovery by program 13',
      1024: 'recovery by program 14 (with 512: program 15)',
    },
    remark: 'Only axes 1 and 2 have encoders.',
  },
  f: {
    ...AXIS,
    summary: 'Set how the limits trigger',
    operand: withTrigger(...[0, 10, 100, 110].flatMap((stops) => [stops, stops + 1, stops + 2, stops + 3])),
    default: 0,
    remark: `One digit is the trigger of both limits. Four are: lower stops dead, upper stops dead, lower trigger, upper trigger. ${TRIGGER}`,
  },
  I: {
    summary: 'Set up the emergency stop',
    operand: withTrigger(0, 1, 10, 11),
    default: 0,
    evidence: 'manual',
    remark: `The digits are: stop dead, enabled, trigger. ${TRIGGER}`,
  },
  X: { summary: 'Clear the emergency stop', operand: range(0, 1), evidence: 'manual', remark: 'Only 1 clears it.' },
  J: {
    summary: 'Switch the solenoids',
    operand: range(0, 6_579_203),
    default: 0,
    evidence: 'manual',
    remark: 'Bits 0 and 1 switch them. Bits 8 to 15 and 16 to 23 are their duty cycles, 0 to 100.',
  },
  K: {
    summary: 'Set which solenoids run forwards',
    operand: range(0, 3),
    default: 3,
    bits: { 1: 'solenoid 1', 2: 'solenoid 2' },
    evidence: 'manual',
  },
  b: { summary: 'Set the baud rate', operand: range(9600, 115_200), default: 9600, evidence: 'manual' },
  aC: {
    ...AXIS,
    summary: 'Set the error that counts as a stall',
    operand: range(1, 64_999),
    default: 50,
    unit: 'counts',
  },
  aE: {
    ...AXIS,
    summary: 'Set the encoder ratio',
    operand: range(1, 1_000_000),
    default: 1000,
    unit: 'steps per 1000 counts',
    remark: 'Positions and speeds are in counts while `n8` or `n16` is on.',
  },
  au: { ...AXIS, summary: 'Set the retries before an overload', operand: range(1, 64_999), default: 10 },
  Y: { summary: 'Clear the stall flag of an axis', operand: range(1, 2), evidence: 'manual' },
  o: { summary: 'Clear the overload of an axis', operand: range(1, 2), evidence: 'manual' },
  '!': {
    summary: 'Save L, m, j, b and f',
    needsNoRun: true,
    evidence: 'manual',
    remark: 'A string that goes on after it waits 20 ms (chosen).',
  },
  ...DT_COMMANDS,
  T: { ...DT_COMMANDS.T, operand: range(0, 5), remark: 'With an axis, only that axis stops and the string goes on.' },
  '?1': { ...QUERY, summary: 'Read four start speeds' },
  '?3': { ...QUERY, summary: 'Read four stop speeds' },
  '?4': {
    ...QUERY,
    summary: 'Read the digital inputs',
    remark: 'Bits 0 to 2: GPIO, TX, RX. From bit 16: upper, then lower, of each axis. Bit 24: emergency stop.',
  },
  '?5': { ...QUERY, summary: 'Read the hold current', axes: 'selected' },
  '?6': { ...QUERY, summary: 'Read the move current', axes: 'selected' },
  '?7': { ...QUERY, summary: 'Read the current decay', axes: 'selected', remark: 'No command sets it: always 0.' },
  '?9': { ...QUERY, summary: 'Read four acceleration factors' },
  '?a8': { ...QUERY, summary: 'Read the microsteps per step', axes: 'selected' },
  '?a9': { ...QUERY, summary: 'Read four deceleration factors' },
  '?aa': {
    ...QUERY,
    summary: 'Read analog inputs or limits',
    operand: range(0, 4),
    remark: 'Alone: -1, emergency stop (0 or 16384), ADC 2, ADC 1. With an axis: its lower and upper limit, 0 or 1.',
  },
  '?aA': { ...QUERY, summary: 'Read four positions' },
  '?aC': { ...QUERY, summary: 'Read the error that counts as a stall', axes: 'selected' },
  '?aE': { ...QUERY, summary: 'Read the encoder ratio', axes: 'selected' },
  '?aS': { ...QUERY, summary: 'Read which axes are moving', remark: 'Bits 0 to 3 are axes 1 to 4.' },
  '?aV': { ...QUERY, summary: 'Read four top speeds' },
  '?ao': { ...QUERY, summary: 'Read which axes are overloaded', remark: 'Bits 0 and 1 are axes 1 and 2.' },
} as const satisfies CommandTable;

export const PMC005B4_COMMANDS = {
  ...PMC005B3_COMMANDS,
  m: { ...PMC005B3_COMMANDS.m, operand: range(0, INT32_MAX), remark: 'Anything over 100 is taken as 100.' },
  j: { ...PMC005B3_COMMANDS.j, operand: oneOf(0, 2, 4, 8, 16, 32, 64, 128) },
  U: { ...AXIS, summary: 'Clear a drive fault', operand: range(0, 1), default: 0, remark: 'Write 1, then 0.' },
  '?a0': {
    ...QUERY,
    summary: 'Read four drive faults',
    remark: '0 none, 1 motor not connected, 2 over current, 3 over temperature.',
  },
} as const satisfies CommandTable;
