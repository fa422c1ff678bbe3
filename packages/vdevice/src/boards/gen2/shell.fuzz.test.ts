import { COMMANDS, REGISTERS, wireName } from '@vbus/proto-gen2';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { textOf } from '../../text/bytes.js';

const write = (register, values) => values.map((value) => `write ${register} ${value}\n`);
const anyWrite = fc
  .constantFrom(...Object.keys(REGISTERS))
  .chain((name) => write(wireName(name), fc.oneof(fc.nat(7), fc.nat(3000), fc.integer())));
const bareCommand = fc.constantFrom(...Object.keys(COMMANDS).filter((name) => name !== 'programfirmware'));
const text = fc.oneof(
  anyWrite,
  anyWrite,
  bareCommand.map((name) => `${name}\n`),
  fc.uint8Array({ maxLength: 400, size: 'max' }).map(textOf),
);

test('after any bytes, split anywhere, XON and Ctrl-C are enough to get the next command answered', () => {
  const step = fc.record({ text, cut: fc.nat(30), pauseMs: fc.nat(3000) });
  const subclass = fc.constantFrom('two-phase', 'dc-encoder', 'led');
  const timing = fc.constantFrom('instant', 'frame', 'byte');
  fc.assert(
    fc.property(subclass, timing, fc.array(step, { maxLength: 30, size: 'max' }), (subclass, timing, steps) => {
      const { ask, notes } = bench([{ model: 'gen2', subclass }], { timing });
      for (const { text, cut, pauseMs } of steps) {
        ask(text.slice(0, cut));
        ask(text.slice(cut), pauseMs);
      }
      ask('\x11\x03', 60_000);
      expect(ask('read 1\n', 100)).toBe('read 1\r\n20481\r\n$ ');
      expect(notes.join()).not.toContain('crashed');
    }),
  );
});

test('whatever came before, a home seek and a move put the carriage on the target', () => {
  const action = fc.oneof(
    write('target_2', fc.nat(2989)),
    write('increment_2', fc.integer({ min: -500, max: 500 })),
    write('limit_2', fc.nat(2)),
    write('setup_config_2', fc.nat(3)),
    write('setup_accel_2', fc.integer({ min: 1, max: 1000 })),
    write('setup_initv_2', fc.nat(500)),
    write('setup_maxv_2', fc.integer({ min: 1, max: 50_000 })),
    write('setup_fwdbacklash_2', fc.nat(200)),
    write('setup_revbacklash_2', fc.nat(200)),
    fc.constantFrom('stopall\n', 'power'),
  );
  const steps = fc.array(fc.tuple(action, fc.nat(800)), { maxLength: 25, size: 'max' });
  fc.assert(
    fc.property(fc.constantFrom('two-phase', 'dc-encoder'), steps, fc.nat(2989), (subclass, steps, target) => {
      const { ask, device } = bench([{ model: 'gen2', subclass }]);
      for (const [line, pauseMs] of steps) {
        if (line === 'power') device.setPower('cycle');
        ask(line === 'power' ? '' : line, pauseMs);
      }
      ask('write limit_2 0\n', 1e7);
      ask(`write target_2 ${target}\n`, 1e7);
      const { ready, settings, axes } = device.state();
      expect({ ready, travel: settings.setup_limit_2, ...axes[1] }).toMatchObject({
        ready: true,
        travel: 2989,
        position: target,
        physical: settings.setup_config_2 & 1 ? 2989 - target : target,
      });
    }),
  );
});
