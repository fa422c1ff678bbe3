import { expect, test } from 'vitest';
import { probe } from '../../test/probe.js';
import { readRig } from './source.js';

const bus = (name, keys) => `  - { name: ${name}, devices: [{ model: probe }], ${keys} }\n`;
const read = (...buses) => readRig(`buses:\n${buses.join('')}`, 'rig.yaml').resolve([probe]).buses;

test('a serial number keeps its spelling, and an id needs no quotes', () => {
  expect(read(bus('a', 'as: /dev/ttyUSB0, usb: { id: 0403:6015, serial: 00120 }, keepUnread: TRUE'))).toMatchObject([
    { as: '/dev/ttyUSB0', usb: { id: '0403:6015', serial: '00120' }, keepUnread: true },
  ]);
});

test.each([
  ['usb: { id: 403 }', 'rig.yaml:2: buses[0].usb.id: expected VENDOR:PRODUCT'],
  ['usb: { id: "0403-6001" }', 'expected VENDOR:PRODUCT'],
  ['usb: { product: "two\\nlines" }', 'with no control character'],
  ['usb: { seral: A1 }', 'did you mean "serial"?'],
  ['as: /dev/', 'expected the name of a port'],
])('%s is refused', (keys, message) => {
  expect(() => read(bus('a', keys))).toThrow(message);
});

test('two buses cannot have one name', () => {
  expect(() => read(bus('a', 'as: /dev/ttyUSB0'), bus('b', 'as: /dev/ttyUSB0'))).toThrow('is already the as of a');
});
