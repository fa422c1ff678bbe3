import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RecordingLine } from '../../../test/clients/recording-line.js';
import { ComPortSession } from './session.js';
import { escapeData, MAX_SUBNEGOTIATION_BYTES } from './telnet.js';

const byte = fc.oneof(fc.nat(255), fc.nat(12), fc.constantFrom(255, 255, 250, 240, 251, 253, 44));
const command = fc.array(byte, { maxLength: 6 }).map((bytes) => [255, 250, 44, ...bytes, 255, 240]);
const chunks = fc.array(fc.oneof(fc.array(byte, { size: 'medium' }), command));

function play(input) {
  const line = new RecordingLine();
  const sent = [];
  const session = new ComPortSession(line, { write: (bytes) => sent.push(...bytes) > 0, hold() {} });
  for (const chunk of input) session.receive(Uint8Array.from(chunk));
  return { heard: line.heard, sent, baudRate: session.baudRate() };
}

test('escaped data arrives whole, even byte by byte', () => {
  fc.assert(
    fc.property(fc.array(byte), (bytes) => {
      const split = [...escapeData(Uint8Array.from(bytes))].map((one) => [one]);
      expect(play(split).heard).toBe(String.fromCharCode(...bytes));
    }),
  );
});

test('any bytes have the same effect however they are split', () => {
  fc.assert(fc.property(chunks, (input) => void expect(play(input)).toEqual(play([input.flat()]))));
});

test('after any bytes, plain data gets through again within the limit', () => {
  const filler = Array(MAX_SUBNEGOTIATION_BYTES + 1).fill(32);
  fc.assert(fc.property(chunks, (input) => play([...input, filler, [79, 75]]).heard.endsWith('OK')));
});
