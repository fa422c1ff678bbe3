import { planMove } from '@vbus/core-motion';
import { expect } from 'vitest';
import { Clock } from '../src/clock/clock.js';
import { Axis } from '../src/mechanism/axis.js';
import { Carriage } from '../src/mechanism/carriage.js';

/** A step a millisecond, with next to no ramp. */
export const limits = { speed: 1000, acceleration: 1e15 };

/** An axis between two sensors and two stops, with a record of what it tells its board. */
export function mounted(setup = {}, drive = {}) {
  const clock = new Clock();
  const edges = [];
  const notes = [];
  const segments = [];
  const carriage = new Carriage({
    start: 100,
    lower: 0,
    upper: 200,
    stops: [-50, 250],
    sensors: 'active-high',
    stepsPerCount: 1,
    stepsPerTurn: 400,
    ...setup,
  });
  carriage.onSensor = (end) => edges.push([end, carriage.isTripped(end), axis.physical, Math.round(clock.nowMs)]);
  const axis = new Axis(1, carriage, drive, clock, {
    stretchBegan: () => segments.push(axis.stretch()),
    noteAxis: (_, [, kind]) => notes.push(kind),
    fail: (error) => expect.fail(error.stack),
  });
  const { motor } = axis;
  const go = (target, durationMs) => {
    motor.run(planMove(motor.state, target, limits));
    clock.advance(durationMs);
  };
  return { axis, motor, carriage, clock, edges, notes, segments, go };
}
