import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { builtInModels } from '../models.js';

const modelCalled = (name) => builtInModels.find((model) => model.name === name);

test('the report shows the command that the string is at', () => {
  const { ask, device } = bench([{ model: 'ezhr17en' }]);
  ask('/1V2000gP100M500G3R\r', 200);
  const { running, ready, settings } = device.state();
  expect(running.text.slice(running.from, running.to)).toBe('M500');
  expect(ready).toBe(false);
  expect(settings).toMatchObject({ V: 2000, L: 1000, b: 9600 });
});

test('the report has stored programs, settings by axis and the error in words, and reading it clears nothing', () => {
  const { ask, device } = bench([{ model: 'ez4axis' }]);
  ask('/1s7P1R\r', 1000);
  ask('/1V1,2m999R\r');
  expect(device.state()).toMatchObject({
    ready: true,
    error: expect.stringMatching(/operand out of range/),
    programs: { 7: 'P1' },
    settings: { 'axis2.V': 2, 'axis3.V': 568 },
    running: undefined,
  });
  expect(ask('/1Q\r')).toBe('\xff/0c\x03\r\n');
});

test('a store is written when its second is over, and not before', () => {
  const saved = [];
  const store = { load: () => undefined, save: (_device, contents) => saved.push(contents) };
  const { ask, wait } = bench([{ model: 'ezhr17en' }], { store });
  ask('/1s0P1R\r', 999);
  expect(saved).toEqual([]);
  wait(1);
  expect(saved).toEqual([{ program0: 'P1' }]);
});

test('what a PMC005 saves passes its own check', () => {
  const saved = [];
  const store = { load: () => undefined, save: (_device, contents) => saved.push(contents) };
  const { ask } = bench([{ model: 'pmc005b3' }], { store });
  ask('/1s15P1R\r', 1000);
  ask('/1f3aM5f1023!R\r', 1000);
  expect(saved.at(-1)).toMatchObject({ program15: 'P1', 'axis1.f': 33, 'axis5.f': 1023 });
  expect(modelCalled('pmc005b3').checkEeprom(saved.at(-1))).toBeUndefined();
});

test.each([
  ['ezhr17en', { program16: 'P1' }, /stores nothing called "program16"/],
  ['ezhr17en', { program1: 5 }, /not a command string/],
  ['ezhr17en', { program1: 'Y' }, /cannot run.*no command "Y"/],
  ['ezquad-servo', { program63: '?0' }, /cannot be stored/],
  ['pmc005b3', { b: 0 }, /b is out of range/],
  ['pmc005b3', { 'axis1.V': 1 }, /stores nothing called/],
])('the %s refuses the EEPROM %j', (name, contents, reason) => {
  expect(modelCalled(name).checkEeprom(contents)).toMatch(reason);
});

test('the rig file can give the identity string', () => {
  const { ask } = bench([{ model: 'ezhr17en', firmware: 'EZHR17EN AllMotion V7.05' }]);
  expect(ask('/1&\r')).toBe('\xff/0`EZHR17EN AllMotion V7.05\x03\r\n');
});

test('sixteen PMC005 boards share a bus', () => {
  const { ask } = bench(Array.from({ length: 16 }, (_, index) => ({ model: 'pmc005b3', address: index + 1 })));
  const addresses = [...'123456789:;<=>?@'];
  for (const [index, address] of addresses.entries()) ask(`/${address}B${index}R\r`, 100);
  expect(addresses.map((address) => ask(`/${address}?0\r`))).toEqual(addresses.map((_, n) => `\xff/0\`${n}\x03\r`));
});

test('on a bus of mixed models, traffic is explained by the table of the board that it is for', () => {
  const { ask, simulation } = bench([{ model: 'ezhr17en' }, { model: 'pmc005b3', address: 2 }]);
  const meanings = [];
  simulation.on('traffic', ({ meaning }) => meanings.push(meaning));
  ask('/2B5R\r\n');
  ask('\x0212?0\x03\r');
  expect(meanings).toEqual([
    'board 2: start a move to a position: 5 steps',
    'busy',
    'board 1 (OEM, sequence 2): read the position',
    'ready: 0',
  ]);
});
