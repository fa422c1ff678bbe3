import { planMove } from '@vbus/core-motion';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mounted } from '../../test/mounted-axis.js';

test('whatever is done to it, the carriage keeps within its stops and the sensors agree with it', () => {
  const action = fc.tuple(fc.nat(5), fc.integer({ min: -400, max: 400 }), fc.integer({ min: 0, max: 3000 }));
  fc.assert(
    fc.property(fc.array(action, { maxLength: 20 }), fc.boolean(), (actions, servo) => {
      const { axis, motor, clock } = mounted();
      motor.setServo(servo);
      for (const [kind, value, tenthsMs] of actions) {
        if (kind <= 1) motor.run(planMove(motor.state, value, { speed: 2000, acceleration: 20_000 }));
        else if (kind === 2) axis.setJammed(value > 0);
        else if (kind === 3) axis.push(value);
        else if (kind === 4) motor.setPosition(value);
        else motor.halt();
        expect(clock.runUntil(clock.nowMs + tenthsMs / 10, 100)).toBe(true);
        const { physical } = axis;
        expect(physical >= -50 && physical <= 250).toBe(true);
        if (Math.abs(physical) > 1) expect(axis.carriage.isTripped('lower')).toBe(physical < 0);
        if (Math.abs(physical - 200) > 1) expect(axis.carriage.isTripped('upper')).toBe(physical > 200);
      }
    }),
  );
});
