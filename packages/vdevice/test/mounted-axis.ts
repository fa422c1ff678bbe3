import { planMove } from '@vbus/core-motion';
import { expect } from 'vitest';
import { Clock } from '../src/clock/clock.js';
import { Axis } from '../src/mechanism/axis.js';

/** A step a millisecond, with next to no ramp. */
export const limits = { speed: 1000, acceleration: 1e15 };

/** An axis between two sensors and two stops, with a record of what it tells its board. */
export function mounted(setup = {}) {
  const clock = new Clock();
  const edges = [];
  const held = [];
  const axis = new Axis(
    {
      start: 100,
      lower: 0,
      upper: 200,
      stops: [-50, 250],
      sensors: 'active-high',
      stepsPerCount: 1,
      stepsPerTurn: 400,
      ...setup,
    },
    clock,
    {
      sensorChanged: (_, end) => edges.push([end, axis.isTripped(end), axis.physical, Math.round(clock.nowMs)]),
      stretchBegan: () => undefined,
      carriageHeld: (_, by) => held.push(by),
      fail: (error) => expect.fail(error.stack),
    },
  );
  const go = (target, durationMs) => {
    axis.run(planMove(axis.state, target, limits));
    clock.advance(durationMs);
  };
  return { axis, clock, edges, held, go };
}
