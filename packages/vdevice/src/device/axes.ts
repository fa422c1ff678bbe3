// A device's axes: how its motors are joined to the rig's carriages, and what its state shows of them.
import type { EepromContents } from '../board/board.js';
import type { BoardModel } from '../board/model.js';
import type { Clock } from '../clock/clock.js';
import type { Events } from '../events.js';
import { Axis, type AxisOwner } from '../mechanism/axis.js';
import { unknownTurnNote } from '../mechanism/axis-notes.js';
import { parkBeside } from '../mechanism/homed.js';
import type { Machine } from '../mechanism/machine.js';
import type { AxisSample } from '../mechanism/stretch.js';
import { toUnits } from '../mechanism/units.js';
import { modelKnowsTurn } from '../rig/axis-keys.js';
import type { DeviceSpec } from '../rig/rig.js';

export interface AxisState extends AxisSample {
  readonly moving: boolean;
  readonly jammed: boolean;
  readonly encoder: number;
  /** Motor steps that the carriage has missed, by a jam, a stop, a stall or a push, since the counter was last set. */
  readonly lost: number;
  /** The carriage and its velocity per second, where the rig gives the axis a unit. */
  readonly inUnits?: { readonly unit: string; readonly physical: number; readonly velocity: number };
}

const PLAIN_DRIVE = {};

export function mountAxes(
  { id, hardware, given }: DeviceSpec,
  { machine, clock }: { readonly machine: Machine; readonly clock: Clock },
  owner: AxisOwner,
): Axis[] {
  return machine.carriagesOf(id).map((carriage, index) => {
    const keys = given?.axes?.[index];
    const drive = hardware.drives?.[index] ?? PLAIN_DRIVE;
    const knowsTurn = (keys?.microsteps ?? keys?.unit ?? keys?.stepsPerTurn) !== undefined;
    const axis = new Axis(index + 1, carriage, knowsTurn ? { ...drive, knowsTurn } : drive, clock, owner);
    if (axis.transmission.ceilings.areGiven && !knowsTurn && !modelKnowsTurn(hardware, index))
      axis.note(unknownTurnNote(axis.label, axis.setup));
    return axis;
  });
}

/** Leaves the carriages where a board that homes itself at power-up would have. */
export function parkAxes(model: BoardModel, axes: readonly Axis[], eeprom: EepromContents): void {
  if (!model.homesTo) return;
  for (const axis of axes) {
    const end = model.homesTo(axis.number, eeprom);
    parkBeside(axis, end);
    // With its motor reversed, the board on the bench would never have got there.
    axis.motor.seeksSensor(end, end === 'lower' ? -1 : 1);
    axis.motor.setPosition(0);
    axis.motor.setEncoder(0);
  }
}

export function announceMotion(events: Events, device: string, axis: Axis): void {
  const snapshot = axis.stretch();
  if (events.isHeard('stretch')) events.emit('stretch', { device, axis: axis.number, stretch: snapshot.detached() });
  if (events.isHeard('segment')) events.emit('segment', { device, axis: axis.number, segment: snapshot.segment() });
}

export function stateOf(axis: Axis): AxisState {
  const { motor, setup, physical, moving, jammed, lost } = axis;
  const state = {
    position: motor.position,
    physical: Math.round(physical) + 0,
    velocity: motor.state.velocity + 0,
    moving,
    jammed,
    encoder: motor.encoder,
    lost,
  };
  if (setup.unit === undefined) return state;
  const velocity = toUnits(setup, axis.transmission.carriageVelocity);
  return { ...state, inUnits: { unit: setup.unit, physical: toUnits(setup, physical), velocity } };
}
