import { type CommandTable, oneOf, range } from '../table.js';
import { AXIS_INPUTS, conditions, thresholds } from './shared.js';
import { STEPPER_COMMANDS as BASE, MAIN_INPUTS } from './stepper.js';

const limitsOf = (axis: number): string[] => [`the lower limit of axis ${axis}`, `the upper limit of axis ${axis}`];
const CONDITIONS = conditions({ 0: MAIN_INPUTS, 1: limitsOf(1), 2: limitsOf(2), 3: limitsOf(3), 4: limitsOf(4) });
const RAMP = { operand: range(0, 65_000), axes: 'list', evidence: 'chosen' } as const;
const UNLISTED = { unlisted: true, evidence: 'chosen', evidenceOf: {} } as const;
const QUERY = { immediate: true, evidence: 'manual' } as const;

export const EZ4AXIS_COMMANDS = {
  ...BASE,
  V: { ...BASE.V, operand: range(1, 59_900), default: 568, axes: 'list', evidenceOf: { default: 'chosen' } },
  L: { ...BASE.L, default: 10, axes: 'list', evidenceOf: { default: 'chosen' } },
  v: { ...BASE.v, operand: range(0, 59_900), axes: 'list' },
  c: { ...BASE.c, operand: range(0, 59_900), axes: 'list' },
  m: { ...BASE.m, axes: 'list' },
  h: { ...BASE.h, axes: 'list' },
  H: { ...BASE.H, ...CONDITIONS },
  S: { ...BASE.S, ...CONDITIONS },
  at: {
    ...BASE.at,
    operand: thresholds([1, 2, 3, 4, ...AXIS_INPUTS], 16_368),
    remark: `${BASE.at.remark} Seven digits name an axis and its lower (1) or upper (2) limit.`,
  },
  // The manual lists the modes that need these among the board's commands, and leaves the settings themselves out.
  F: { ...BASE.F, ...UNLISTED },
  d: { ...BASE.d, ...UNLISTED },
  x: { ...BASE.x, ...UNLISTED },
  u: { ...BASE.u, ...UNLISTED },
  aE: { ...BASE.aE, ...UNLISTED },
  aC: { ...BASE.aC, ...UNLISTED },
  ac: { ...BASE.ac, ...UNLISTED },
  au: { ...BASE.au, ...UNLISTED },
  ao: { ...BASE.ao, ...UNLISTED },
  am: { ...BASE.am, ...UNLISTED },
  ad: { ...BASE.ad, ...UNLISTED },
  ap: { ...BASE.ap, ...UNLISTED },
  aP: { ...BASE.aP, ...UNLISTED },
  T: {
    ...BASE.T,
    operand: range(0, 4),
    remark: 'With an axis, only that axis stops.',
    evidenceOf: { operand: 'client', remark: 'client' },
  },
  j: {
    plainName: 'microsteps',
    summary: 'Set the microsteps per step',
    operand: oneOf(16),
    default: 16,
    storedOnly: true,
    axes: 'list',
    evidence: 'client',
    remark: 'The board has no other resolution.',
  },
  aM: { summary: 'Select an axis', operand: range(1, 4), default: 1, evidence: 'manual' },
  an: {
    plainName: 'furtherModes',
    summary: 'Set the further modes',
    operand: range(0, 131_071),
    default: 0,
    bits: {
      16: 'semi-independent axes',
      16384: 'limits of axis 1 on the switches',
      65536: 'linear interpolation of axes 1 and 2',
    },
    evidence: 'manual',
    evidenceOf: { operand: 'chosen' },
  },
  aL: {
    ...RAMP,
    plainName: 'decelerationFactor',
    summary: 'Set the deceleration factor',
    default: 10,
    remark: '`L` sets it too.',
  },
  aaL: {
    ...RAMP,
    plainName: 'limitDecelerationFactor',
    summary: 'Set the deceleration factor at a limit',
    default: 0,
    values: { 0: 'stop dead' },
  },
  '?aa': {
    ...BASE['?aa'],
    summary: 'Read analog inputs',
    operand: range(0, 4),
    remark: 'Alone: inputs 4, 3, 2, 1. With an axis: its upper and lower limit.',
    evidenceOf: { remark: 'client' },
  },
  '?aA': { ...QUERY, summary: 'Read all four positions' },
  '?aV': { ...QUERY, summary: 'Read all four top speeds' },
  '?aat': { ...QUERY, summary: 'Read the limit thresholds', remark: 'Upper, then lower, for each axis in turn.' },
} as const satisfies CommandTable;
