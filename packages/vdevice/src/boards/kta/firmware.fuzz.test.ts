import { COMMANDS, encodeCommand } from '@vbus/proto-kta';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { textOf } from '../../text/bytes.js';

const value = fc.oneof(fc.integer({ min: -2, max: 60 }), fc.integer({ min: 10, max: 9999 }), fc.integer());
const line = fc
  .tuple(fc.integer({ min: 0, max: 6 }), fc.constantFrom(...Object.keys(COMMANDS)), fc.array(value, { maxLength: 4 }))
  .map(([address, name, values]) => `${[`@${address}`, name, ...values].join(' ')}\r\n`);
const text = fc.oneof(line, line, fc.uint8Array({ maxLength: 400, size: 'max' }).map(textOf));
const step = fc.record({
  text,
  cut: fc.nat(30),
  pauseMs: fc.nat(3000),
  limit: fc.constantFrom('auto', 'auto', 'high'),
});

test('after any bytes, split anywhere, the next good command is answered', () => {
  const timing = fc.constantFrom('instant', 'frame', 'byte');
  fc.assert(
    fc.property(timing, fc.array(step, { maxLength: 30, size: 'max' }), (timing, steps) => {
      const { ask, write, wait, device, notes } = bench([{ model: 'kta290', axes: [{ lower: 4990 }] }], { timing });
      for (const { text, cut, pauseMs, limit } of steps) {
        write(text.slice(0, cut));
        ask(text.slice(cut), pauseMs);
        device.setInputs({ 'axis1.limit': limit });
      }
      // The steps may have saved a speed as low as 10 baud, and turned checksum mode on.
      ask(' \r ', 1e8);
      const checksum = (device.state().settings.OPTN & 2) !== 0;
      write(textOf(encodeCommand({ address: 3, name: 'RACC', parameters: [] }, { checksum })));
      expect(wait(100_000)).toMatch(/#03 \d+ \d+ \d+\r\n/);
      expect(notes.join()).not.toContain('crashed');
    }),
  );
});

test('each move ends with one line, on its target, with the carriage where the counter says', () => {
  const hz = fc.integer({ min: 10, max: 9999 });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.integer(), hz, hz, hz), { minLength: 1 }), (moves) => {
      const { ask, device } = bench([{ model: 'kta290', axes: [{ start: 0 }] }]);
      for (const move of moves) {
        expect(ask(`@1 SAMV ${move.join(' ')}\r\n`, 5e11)).toBe('#01\r\n!01\r\n');
        expect(device.state().axes[0]).toMatchObject({ position: move[0], physical: move[0] });
      }
    }),
  );
});
