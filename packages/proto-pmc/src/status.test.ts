import { expect, test } from 'vitest';
import { decodePmcStatus, encodePmcStatus, explainPmcReply } from './status.js';

test('bit 4 is the emergency stop, and bits 6 and 7 are the stall flags', () => {
  expect(decodePmcStatus(0x99)).toEqual({ ready: false, error: 9, emergencyStop: true, stallFlags: [false, true] });
  expect(decodePmcStatus(0x60)).toEqual({ ready: true, error: 0, emergencyStop: false, stallFlags: [true, false] });
});

test('every status byte survives decoding and encoding', () => {
  for (let byte = 0; byte < 256; byte++) expect(encodePmcStatus(decodePmcStatus(byte))).toBe(byte);
});

test('a reply is explained with its flags', () => {
  expect(explainPmcReply({ framing: 'dt', status: 0xf0, data: '0' })).toBe('ready, emergency stop, axis 2 stalled: 0');
});
