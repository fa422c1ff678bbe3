import { planMove, planRun, planSinusoid, sampleSegment } from '@vbus/core-motion';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mounted } from '../../test/mounted-axis.js';

const between = (min, max) => fc.integer({ min, max });
const free = { stops: null, lower: null, upper: null };

test('moves and halts leave the carriage where pulse by pulse would, with backlash, stops and any resolution', () => {
  const move = fc.tuple(between(-150, 150), between(0, 2000), fc.constantFrom(4, 8, 16));
  fc.assert(
    fc.property(fc.array(move, { maxLength: 12 }), between(0, 60), fc.boolean(), (moves, backlash, reversed) => {
      const setup = { backlash: 4 * backlash, reversed, microsteps: 16, stops: [-52, 252], lower: null, upper: null };
      const { axis, motor, clock, go } = mounted(setup, { microsteps: 16 });
      let [carriage, rotor] = [100, 100];
      for (const [target, tenthsMs, microsteps] of moves) {
        const from = motor.position;
        motor.setMicrosteps(microsteps);
        go(target, tenthsMs / 10);
        motor.halt();
        clock.advance(0);
        for (let pulse = 0; pulse < Math.abs(motor.position - from); pulse++) {
          rotor += (Math.sign(motor.position - from) * (reversed ? -16 : 16)) / microsteps;
          carriage = Math.min(252, Math.max(-52, Math.min(rotor + setup.backlash, Math.max(rotor, carriage))));
          rotor = Math.min(carriage, Math.max(carriage - setup.backlash, rotor));
        }
        expect(axis.physical).toBe(carriage);
      }
    }),
  );
});

test("a wheel's sensor is tripped in its band on every turn, and no edge is missed", () => {
  fc.assert(
    fc.property(
      fc.array(between(-900, 900), { maxLength: 8 }),
      between(0, 40),
      between(50, 300),
      (targets, width, period) => {
        const { axis, carriage, edges, go } = mounted({
          ...free,
          lower: width - 7,
          lowerBand: [-7, width - 7],
          period,
        });
        const isOn = (position) => (((position + 7) % period) + period) % period <= width;
        let changes = 0;
        for (const target of targets) {
          const from = axis.physical;
          go(target, 2000);
          for (let at = from; at !== 100 + target; at += Math.sign(100 + target - from))
            if (isOn(at) !== isOn(at + Math.sign(100 + target - from))) changes++;
          expect([carriage.isTripped('lower'), edges.length]).toEqual([isOn(100 + target), changes]);
        }
      },
    ),
  );
});

const action = fc.tuple(fc.nat(8), between(-400, 400), between(0, 3000));
const motorKeys = fc.record(
  { maxRpm: between(30, 600), maxRpmPerSecond: between(300, 6000), minCurrent: between(0, 50) },
  { requiredKeys: [] },
);

function act({ axis, motor }, kind, value) {
  const limits = { speed: 2000, acceleration: 20_000 };
  if (kind <= 1) motor.run(planMove(motor.state, value, limits));
  else if (kind === 2) motor.run(planRun(motor.state, 5 * value, limits));
  else if (kind === 3) motor.run(planSinusoid({ centre: motor.state.position, amplitude: value, hertz: 2 }));
  else if (kind === 4) axis.setJammed(value > 0);
  else if (kind === 5) axis.push(value);
  else if (kind === 6) motor.setCurrent(Math.min(100, Math.abs(value)));
  else if (kind === 7) motor.setPosition(value);
  else motor.halt();
}

test('the segments that an axis announces join up, and give where it is', () => {
  fc.assert(
    fc.property(fc.array(action, { maxLength: 12 }), motorKeys, fc.boolean(), (actions, keys, servo) => {
      const rig = mounted({ motor: keys, backlash: 20 }, { servo });
      const { axis, motor, clock, segments } = rig;
      motor.setServo(servo);
      for (const [kind, value, tenthsMs] of actions) {
        act(rig, kind, value);
        const first = segments.length;
        expect(clock.runUntil(clock.nowMs + tenthsMs / 10, 200)).toBe(true);
        const saved = JSON.parse(JSON.stringify(segments.slice(first - 1).map((each) => each.segment())));
        for (const [index, segment] of saved.entries()) {
          const next = saved[index + 1];
          const timeMs = next?.startMs ?? clock.nowMs;
          const expected = next ? sampleSegment(next, timeMs).physical : axis.carriageNow;
          // A stall and the end of a move each fall on a whole step.
          expect(Math.abs(sampleSegment(segment, timeMs).physical - expected)).toBeLessThan(next ? 1.001 : 1e-3);
        }
      }
    }),
  );
});

test('a servo keeps under its top speed, its error is watched, and it ends on its counter once it is free', () => {
  fc.assert(
    fc.property(fc.array(action, { maxLength: 10 }), motorKeys, between(30, 600), (actions, keys, maxRpm) => {
      const rig = mounted({ ...free, motor: { ...keys, maxRpm } }, { servo: true });
      const { axis, motor, clock } = rig;
      motor.setServo(true);
      const watch = motor.watch('error', { min: -5, max: 5 }, () => undefined);
      for (const [kind, value, tenthsMs] of actions.filter(([kind]) => kind !== 7)) {
        act(rig, kind, value);
        for (let part = 0; part < 4; part++) {
          const before = axis.carriageNow;
          expect(clock.runUntil(clock.nowMs + tenthsMs / 40, 200)).toBe(true);
          expect(Math.abs(axis.carriageNow - before)).toBeLessThan(
            ((maxRpm * 400) / 60) * (tenthsMs / 40_000) * 1.002 + 0.01,
          );
          const error = Math.abs(motor.state.position - (axis.carriageNow - 100));
          if (error < 4.9 || error > 6.1) expect(watch.inside).toBe(error < 5);
        }
      }
      motor.halt();
      motor.setCurrent(100);
      axis.setJammed(false);
      clock.advance(600_000);
      expect([axis.physical, axis.moving, axis.lost, watch.inside]).toEqual([100 + motor.position, false, 0, true]);
    }),
  );
});
