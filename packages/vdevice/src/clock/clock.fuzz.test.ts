import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clock } from './clock.js';

test('events run by time, then in the order set, and cancelled ones never do', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(20), fc.boolean()), { maxLength: 80, size: 'max' }), (plan) => {
      const clock = new Clock();
      const ran = [];
      const timers = plan.map(([timeMs], index) => clock.at(timeMs, () => ran.push([clock.nowMs, index])));
      for (const [index, [, cancelled]] of plan.entries()) if (cancelled) timers[index].cancel();
      clock.advance(20);
      const kept = plan.flatMap(([timeMs, cancelled], index) => (cancelled ? [] : [[timeMs, index]]));
      expect(ran).toEqual(kept.sort((a, b) => a[0] - b[0]));
    }),
  );
});
