// What the user is told when a carriage does not do what its board believes.
import type { AxisSetup } from '../board/model.js';
import type { NoteKind } from '../notes/kinds.js';
import { type MotorCeilings, type Overreach, PLAUSIBLE_RPM } from './motor-ceilings.js';
import type { End } from './sensor.js';
import { describePosition } from './units.js';

export type AxisNote = readonly [text: string, kind: NoteKind];

export function axisLabel(number: number, { name }: AxisSetup): string {
  return name === undefined ? `axis ${number}` : `axis ${number} (${name})`;
}

/** Firmware knows its axes by number alone. This puts the rig's name beside the first that a note speaks of. */
export function withAxisName(text: string, axes: readonly AxisSetup[]): string {
  return text.replace(/\b(?:axis|motor) (\d+)\b/, (words, number: string) => {
    const name = axes[Number(number) - 1]?.name;
    return name === undefined ? words : `${words} (${name})`;
  });
}

export function heldNote(label: string, setup: AxisSetup, by: 'jam' | 'stop', position: number): AxisNote {
  const lead = `the counter runs on, but the carriage of ${label}`;
  if (by === 'jam') return [`${lead} is jammed; free it`, 'jammed'];
  return [
    `${lead} is against its hard stop at ${describePosition(setup, position)}; home it or move it back`,
    'hard-stop',
  ];
}

function causeOf(by: Overreach, { motor }: AxisSetup, { current, rpmPerSecond }: MotorCeilings): string {
  if (by === 'speed') return `it is asked for more than its maxRpm of ${motor?.maxRpm}; lower the speed`;
  if (by === 'current') {
    const shortfall =
      current > 0 ? `has ${current}% current, under its minCurrent of ${motor?.minCurrent}%` : 'has no current';
    return `its motor ${shortfall}; raise the current`;
  }
  const ceiling = `the ramp is steeper than the ${Number(rpmPerSecond.toPrecision(4))} rpm a second that its maxRpmPerSecond allows`;
  return current < 100
    ? `${ceiling} at ${current}% current; ease the ramp or raise the current`
    : `${ceiling}; ease the ramp`;
}

export function overreachNote(
  label: string,
  setup: AxisSetup,
  ceilings: MotorCeilings,
  by: Overreach,
  lags: boolean,
  position: number,
): AxisNote {
  if (by === 'implausible')
    return [
      `${label} is asked for more than ${PLAUSIBLE_RPM} rpm, which few motors reach; lower the speed, or give the axis "motor: { maxRpm }" in the rig file`,
      'implausible-speed',
    ];
  const cause = causeOf(by, setup, ceilings);
  if (lags) return [`${label} falls behind its counter: ${cause}`, 'servo-lags'];
  return [`${label} stalled at ${describePosition(setup, position)}, and its counter runs on: ${cause}`, 'stalled'];
}

export function resolutionNote(label: string, microsteps: number, usual: number): AxisNote {
  return [
    `${label} is set to ${microsteps} microsteps, not ${usual}, which on the bench changes how far a pulse goes; here it does so only if the axis has "microsteps" in the rig file`,
    'microsteps-ignored',
  ];
}

/** `command` is what reverses the direction on this board, if it has anything. */
export function runawayNote(label: string, { reversed }: AxisSetup, end: End, command: string | undefined): AxisNote {
  const lead = `${label} is homing away from its ${end} sensor`;
  const onBoard = command === undefined ? 'this board has no F command to undo that' : `${command} must undo that`;
  return [
    reversed
      ? `${lead}: the rig has its motor "reversed", and ${onBoard}${command ? '' : '; swap the wires of one winding, and take the key out'}`
      : `${lead}: the board has its direction turned round (F), and the rig does not have its motor "reversed"; change one of the two`,
    'home-runs-away',
  ];
}

export function unknownTurnNote(label: string, { stepsPerTurn }: AxisSetup): AxisNote {
  return [
    `${label} has ceilings in rpm and no "stepsPerTurn", so a turn is taken as ${stepsPerTurn} steps; give that key in the rig file`,
    'turn-unknown',
  ];
}
