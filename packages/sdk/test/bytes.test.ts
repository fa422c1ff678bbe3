import { ArgumentError } from '@vbus/sdk';
import { expect, test } from 'vitest';
import { bench } from './bench.js';

// Each literal is an example from the board's manual, so the SDK and the emulator cannot agree on a mistake.
const LITERALS = [
  ['ezhr17en', {}, (d) => d.axis(1).moveTo(12_345), '/1A12345R\r'],
  ['ezhr17en', {}, (d) => d.axis(1).moveTo(-1000), '/1A-1000R\r'],
  ['ezhr17en', { address: 13 }, (d) => d.axis(1).moveTo(1000), '/=A1000R\r'],
  ['ezhr17en', {}, (d) => d.axis(1).home({ maxTravel: 300_000 }), '/1Z300000R\r'],
  ['ezhr17en', {}, (d) => d.axis(1).setSpeed(100_000), '/1V100000R\r'],
  // The manual's L1 takes 16.384 s to reach 100000 steps a second.
  ['ezhr17en', {}, (d) => d.axis(1).setAcceleration(100_000 / 16.384), '/1L1R\r'],
  ['ezhr17en', {}, (d) => d.axis(1).position(), '/1?0\r'],
  ['ezhr17en', {}, (d) => d.axis(1).stop(), '/1T\r'],
  ['ezhr17en', {}, (d) => d.axis(1).set('m', 40), '/1m40R\r'],
  ['ezhr17en', {}, (d) => d.axis(1).get('m'), '/1?m\r'],
  ['ezhr17en', {}, (d) => d.axis(1).setPosition(65_536), '/1z65536R\r'],
  ['ezhr17en', {}, (d) => d.inputs(), '/1?4\r'],
  ['ezhr17en', {}, (d) => d.analogInputs(), '/1?aa\r'],
  ['ezhr17en', {}, (d) => d.setBaudRate(19_200), '/1b19200R\r'],
  ['ezhr17en', {}, (d) => d.runStored(2), '/1e2R\r'],
  ['ezhr17en', {}, (d) => d.erase(0), '/1s0R\r'],
  [
    'ezhr23enhc',
    {},
    (d) => d.store(2, (p) => p.repeat(10, (lap) => lap.moveTo(10_000).wait(500).moveTo(0).wait(500))),
    '/1s2gA10000M500A0M500G10R\r',
  ],
  [
    'ezhr23enhc',
    {},
    (d) =>
      d.store(0, (p) =>
        p.forever((lap) =>
          lap
            .moveTo(0)
            .moveTo(10_000)
            .when({ input: 3, is: 'low' }, (then) => then.jump(1)),
        ),
      ),
    '/1s0gA0A10000S13e1G0R\r',
  ],
  [
    'ezhr23enhc',
    {},
    (d) =>
      d.run(
        (p) =>
          p.forever((lap) => lap.waitUntil({ input: 2, is: 'low' }).waitUntil({ input: 2, is: 'high' }).moveBy(1000)),
        { wait: false },
      ),
    '/1gH02H12P1000G0R\r',
  ],
  ['ez4axis', {}, (d, bus) => bus.moveTogether([1, 3].map((n) => [d.axis(n), 1000])), '/1A1000,,1000,R\r'],
  ['ez4axis', {}, (d) => d.axis(3).set('f', 1), '/1aM3f1R\r'],
  ['ez4axis', {}, (d) => d.axis(3).home({ maxTravel: 100_000 }), '/1aM3Z100000R\r'],
  ['ez4axis', {}, (d) => d.axis(2).position(), '/1?aA\r'],
  // The manual's L1 takes 6.5536 s to reach 10000 steps a second.
  ['ez4axis', {}, (d) => d.axis(1).setAcceleration(10_000 / 6.5536), '/1L1,,,R\r'],
  ['ezquad-servo', {}, (d) => d.inputs(3), '/1?43\r'],
  ['ezquad-servo', {}, (d) => d.axis(2).stop(), '/1T2\r'],
  [
    'ezquad-servo',
    {},
    (d) => d.arc({ speed: 1000, startDegrees: 0, diameter: 14_000, sweepDegrees: 90 }),
    '/1aaW1000aaI0aaA14000aaC256R\r',
  ],
  ['pmc005b3', {}, (d) => d.axis(1).moveTo(10_000), '/1aM1B10000R\r'],
  ['pmc005b3', {}, (d) => d.axis(1).set('m', 125), '/1aM1m125R\r'],
  ['pmc005b3', {}, (d) => d.axis(1).stop(), '/1T1\r'],
  ['pmc005b3', {}, (d) => d.axis(1).isMoving(), '/1?aS\r'],
  ['pmc005b4', {}, (d) => d.setSolenoids(50, 50), '/1J3289603R\r'],
  ['pmc005b4', {}, (d) => d.clearEmergencyStop(), '/1X1R\r'],
  ['pmc005b4', {}, (d) => d.axis(2).setPosition(0), '/1aM2z0R\r'],
  ['kta290', {}, (d) => d.axis(3).moveTo(10_000), '@3 AMOV 10000\r\n'],
  ['kta290', {}, (d) => d.axis(3).setSpeed(2500), '@3 ACCF 2500\r\n'],
  ['kta290', {}, (d) => d.axis(3).position(), '@3 POSN\r\n'],
  ['kta290', {}, (d) => d.setRelay(2, true), '@1 REL2 1\r\n'],
  ['kta290', {}, (d) => d.setOptions({ individual: true }), '@1 OPTN 5\r\n'],
  ['kta290', {}, (d) => d.axis(4).setDirectionOutput({ tenths: 50 }), '@4 DRON 50\r\n'],
  ['kta290', { address: 9 }, (d) => d.command('@12 SAMV -20000 10 5000 1'), '@12 SAMV -20000 10 5000 1\r\n'],
  // The manual's sum has 0x30 for "1". With 0x31 it is 0x44.
  ['kta290', {}, (d) => d.setOptions({ checksum: true }).then(() => d.stop()), '@1 STOP\rD'],
  ['gen2', {}, (d) => d.axis(2).moveTo(100), 'write target_2 100\n'],
  ['gen2', {}, (d) => d.axis(1).home(), 'write limit_1 0\n'],
  ['gen2', {}, (d) => d.axis(1).stop(), 'write limit_1 2\n'],
  ['gen2', {}, (d) => d.axis(1).position(), 'read current_1\n'],
  ['gen2', {}, (d) => d.stop(), 'stopall\n'],
  ['gen2', {}, (d) => d.saveSetup(), 'savesetup\n'],
];

test.each(LITERALS.map(([model, options, call, bytes]) => [model, bytes, options, call]))(
  'a %s is sent %j',
  async (model, bytes, options, call) => {
    const { bus, sent } = await bench({ model, ...options });
    await call(bus.device(model, options), bus);
    expect(sent).toContain(bytes);
  },
);

test("OEM frames carry the manual's checksums when their sequence number is 1", async () => {
  const { bus, sent } = await bench('ezhr17en');
  const device = bus.device('ezhr17en', { framing: 'oem' });
  for (let shift = 0; shift < 14; shift++) {
    await device.command('A12345R');
    await device.axis(1).stop();
    await device.run((p) => p.repeat(10, (lap) => lap.moveTo(1000).wait(500).moveTo(0).wait(500)));
    while (sent.length % 7 !== shift % 7) await device.command('?0');
  }
  expect(sent).toContain('\x0211A12345R\x03#');
  expect(sent).toContain('\x0211gA1000M500A0M500G10R\x03C');
});

test("two boards start together as in the manual's example", async () => {
  const { bus, sent, physical } = await bench([1, 2].map((address) => ({ model: 'ezhr17en', address })));
  const [x, y] = [1, 2].map((address) => bus.device('ezhr17en', { address }).axis(1));
  await bus.moveTogether([
    [x, 10_000],
    [y, 200],
  ]);
  expect(sent.filter((text) => !/[?$]/.test(text))).toEqual(['/1A10000\r', '/2A200\r', '/AR\r']);
  expect([physical(1, 'bus-1'), physical(1, 'bus-2')]).toEqual([15_000, 5200]);
});

test.each([
  ['ezhr17en', (d) => d.axis(1).set('h', 51), 'h takes 0 to 50, not 51'],
  ['ezhr17en', (d) => d.axis(1).set('q', 1), 'no axis setting "q"'],
  ['ezhr17en', (d) => d.axis(1).set('m', 1.5), 'whole number'],
  ['ezhr17en', (d) => d.command('A1R\r/2A1R'), 'printable ASCII'],
  ['ezhr17en', (d) => d.run((p) => p.wait(30_000)), 'M takes 0 to 29999'],
  ['ezhr17en', (d) => d.run((p) => p), 'empty'],
  ['ezhr17en', (d) => d.store(16, (p) => p), 's takes 0 to 15'],
  ['ezhr17en', (d) => d.store(1, (p) => [...Array(26)].reduce((q) => q.wait(1), p)), 'a slot holds 25'],
  ['ez4axis', (d) => d.axis(1).setSpeed(59_901), 'V takes 1 to 59900'],
  ['pmc005b3', (d) => d.axis(1).set('j', 64), 'j takes'],
  ['pmc005b3', (d) => d.run((p) => p.waitUntil({ input: 1, is: 'low' })), 'no command "H"'],
  ['kta290', (d) => d.axis(1).set('ACCS', 9), '10 to 9999 Hz'],
  ['kta290', (d) => d.command('@5 STOP'), 'not on kta290@1'],
  ['gen2', (d) => d.write('current_1', 5), 'can only be read'],
  ['gen2', (d) => d.axis(1).moveTo(-1), 'from 0'],
])('a %s is sent nothing for a bad call (%#)', async (model, call, words) => {
  const { bus, sent } = await bench(model);
  const error = await call(bus.device(model)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ArgumentError);
  expect(error.message).toContain(words);
  expect(sent).toEqual([]);
});
