import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  CommandFramer,
  CTRL_C,
  encodeCommand,
  encodeReply,
  explainCommand,
  MAX_LINE_BYTES,
  parseCommand,
  REGISTERS,
  ReplyFramer,
} from './index.js';

const bytes = (text) => new TextEncoder().encode(text);
const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...bytes('$ \r\n\b'))), { maxLength: 600, size: 'max' });
const command = fc
  .constantFrom(...Object.entries(REGISTERS))
  .chain(([register, { range }]) =>
    range
      ? fc.integer(range).map((value) => ({ name: 'write', register, value }))
      : fc.constant({ name: 'read', register }),
  );
const reply = fc.oneof(
  fc.constant({ kind: 'empty' }),
  fc.integer().map((value) => ({ kind: 'value', value })),
  fc.string().map((message) => ({ kind: 'error', message })),
);

test('after any noise and Ctrl-C, the next command is read as it was written', () => {
  fc.assert(
    fc.property(noise, command, (before, sent) => {
      const framer = new CommandFramer();
      const frames = [...before, CTRL_C, ...encodeCommand(sent)].flatMap((byte) => framer.push(byte) ?? []);
      expect(parseCommand(frames.at(-1).text)).toEqual({ ok: true, command: sent });
      for (const { text = '' } of frames) expect(explainCommand(text)).toMatch(/^[ -~]+$/);
    }),
  );
});

test('an endless line takes bounded memory, and is not run', () => {
  const framer = new CommandFramer();
  for (const byte of bytes('stopall'.padEnd(100_000))) framer.push(byte);
  expect(framer.pending).toHaveLength(MAX_LINE_BYTES);
  expect(framer.push(0x0a).kind).toBe('too-long');
  expect(new ReplyFramer().push(bytes('\r\n$ '.padStart(100_000, 'x')))[0].echo.length).toBeLessThanOrEqual(8192);
});

test('after any noise and a prompt, replies are read as they were written, wherever the stream is split', () => {
  const exchanges = fc.array(fc.tuple(fc.string({ unit: fc.constantFrom('$', ' ', 'r') }), reply), { minLength: 1 });
  fc.assert(
    fc.property(noise, exchanges, fc.nat(), (before, sent, cut) => {
      const answers = sent.flatMap(([echo, each]) => [...bytes(echo), ...encodeReply(each)]);
      const stream = Uint8Array.from([...before, ...bytes('\r\n$ '), ...answers]);
      const framer = new ReplyFramer();
      const at = cut % stream.length;
      const frames = [...framer.push(stream.subarray(0, at)), ...framer.push(stream.subarray(at))];
      expect(frames.slice(-sent.length)).toEqual(sent.map(([echo, each]) => ({ ...each, echo })));
    }),
  );
});
