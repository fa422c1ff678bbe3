import { expect, test } from 'vitest';
import { encodeCommand, encodeReply, quote } from './frame.js';

const text = (bytes) => Buffer.from(bytes).toString('latin1');
const oem = { framing: 'oem', address: '1', sequence: 1, repeat: false };

test('a DT command is a slash, the address, the string and CR', () => {
  expect(text(encodeCommand({ framing: 'dt', address: '=', text: 'A1000R' }))).toBe('/=A1000R\r');
});

test("the manual's two OEM frames end in # and C", () => {
  expect(text(encodeCommand({ ...oem, text: 'A12345R' }))).toBe('\x0211A12345R\x03#');
  expect(text(encodeCommand({ ...oem, text: 'gA1000M500A0M500G10R' }))).toBe('\x0211gA1000M500A0M500G10R\x03C');
});

test('the repeat bit turns sequence 1 into 39 hex', () => {
  expect(encodeCommand({ ...oem, repeat: true, text: 'Q' })[2]).toBe(0x39);
});

test.each(['A1R\r/2A1R', 'A1/2', 'é'])('%j is refused, as it would not arrive as one command', (string) => {
  expect(() => encodeCommand({ framing: 'dt', address: '1', text: string })).toThrow(RangeError);
});

test('an address or sequence number that cannot be sent is refused', () => {
  expect(() => encodeCommand({ ...oem, address: '10', text: 'Q' })).toThrow(/address/);
  expect(() => encodeCommand({ ...oem, sequence: 8, text: 'Q' })).toThrow(/0 to 7/);
});

test("the manual's reply to ?4 comes out byte for byte", () => {
  const bytes = encodeReply({ framing: 'dt', status: 0x60, data: '11' });
  expect([...bytes]).toEqual([0xff, 0x2f, 0x30, 0x60, 0x31, 0x31, 0x03, 0x0d, 0x0a]);
});

test('the checksum of an OEM reply leaves out the turnaround byte', () => {
  expect(text(encodeReply({ framing: 'oem', status: 0x40, data: '' }))).toBe('\xff\x020@\x03q');
});

test('quoted text cannot carry a terminal escape', () => {
  expect(quote('a\x1b[2J\xff')).toBe('"a\\x1b[2J\\xff"');
});
