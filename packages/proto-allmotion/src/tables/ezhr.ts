import { type CommandTable, oneOf, range } from '../table.js';
import { MAX_DISTANCE } from './shared.js';
import { STEPPER_COMMANDS } from './stepper.js';

const AXIS = { axes: 'selected', evidence: 'manual' } as const;
const RESERVED = {
  summary: 'Set a reserved value',
  operand: range(0, 65_000),
  default: 0,
  storedOnly: true,
  evidence: 'chosen',
} as const;
const GAIN = {
  ...AXIS,
  operand: range(0, 65_000),
  storedOnly: true,
  evidenceOf: { operand: 'chosen', default: 'chosen' },
} as const;
const { storedOnly: _, ...HOLD_CURRENT } = STEPPER_COMMANDS.h;

export const EZHR_COMMANDS = {
  ...STEPPER_COMMANDS,
  N: {
    ...STEPPER_COMMANDS.N,
    operand: [...range(1, 6), ...oneOf(8, 32)],
    values: { ...STEPPER_COMMANDS.N.values, 8: 'axis 2 is a DC servo', 32: 'axis 2 is off, for a smoother S-curve' },
  },
  h: {
    ...HOLD_CURRENT,
    remark: 'It shows only in the `pwm` output of the logic card.',
    evidenceOf: { remark: 'chosen' },
  },
  j: {
    ...AXIS,
    plainName: 'microsteps',
    summary: 'Set the microsteps per step',
    operand: oneOf(1, 2, 4, 8, 16, 32, 64, 128, 256),
    default: 256,
    remark: 'Axis 2 takes 1, 2, 4 and 16, and starts at 2.',
  },
  o: {
    plainName: 'waveformTrim',
    summary: 'Trim the microstep waveform',
    operand: range(0, 3000),
    default: 1500,
    onTheFly: true,
    storedOnly: true,
    evidence: 'manual',
  },
  an: {
    plainName: 'furtherModes',
    summary: 'Set the further modes',
    operand: range(0, 131_071),
    default: 0,
    bits: { 16384: 'limits of axis 1 on the switches' },
    evidence: 'manual',
    evidenceOf: { operand: 'chosen' },
  },
  aA: {
    ...AXIS,
    plainName: 'scanAmplitude',
    summary: 'Scan in a sinusoid, peak to peak',
    operand: range(0, MAX_DISTANCE),
    default: 0,
    unit: 'steps',
    values: { 0: 'end the scan' },
    remark: 'A change takes effect when the scan next crosses its middle.',
  },
  aW: {
    ...AXIS,
    plainName: 'scanFrequency',
    summary: 'Set the scan frequency',
    operand: range(0, MAX_DISTANCE),
    default: 0,
    remark: 'In Hz it is `aW` x 20000 / (1024 x 65536).',
  },
  aj: {
    ...AXIS,
    plainName: 'jerk',
    summary: 'Set the jerk of S-curve moves',
    operand: range(0, 65_000),
    default: 0,
    values: { 0: 'no S-curve' },
    remark: 'In steps/s³ it is `aj` x 400,000,000 / 65536.',
    evidenceOf: { operand: 'chosen', remark: 'chosen' },
  },
  aM: {
    summary: 'Select an axis',
    operand: range(1, 2),
    default: 1,
    evidence: 'manual',
    remark: 'With no motor on a daughter card, 2 selects the second encoder, for `?8` and `z`.',
  },
  l: {
    plainName: 'driveLevel',
    summary: 'Set the level of the bidirectional drive',
    operand: range(0, 500),
    default: 0,
    unit: '500ths',
    evidence: 'manual',
    evidenceOf: { default: 'chosen' },
  },
  O: { summary: 'Drive the daughter card one way', operand: oneOf(1), evidence: 'manual' },
  I: { summary: 'Drive the daughter card the other way', operand: oneOf(1), evidence: 'manual' },
  w: { ...GAIN, plainName: 'proportionalGain', summary: 'Set the proportional gain of the DC servo', default: 1000 },
  y: { ...GAIN, plainName: 'differentialGain', summary: 'Set the differential gain of the DC servo', default: 2500 },
  aw: RESERVED,
  ax: RESERVED,
  ay: RESERVED,
  '?7': { summary: 'Read the waveform trim', immediate: true, evidence: 'manual' },
} as const satisfies CommandTable;
