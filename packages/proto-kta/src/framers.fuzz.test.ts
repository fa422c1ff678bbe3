import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_COMMAND_BYTES } from './command-framer.js';
import {
  COMMANDS,
  CommandFramer,
  encodeCommand,
  encodeReply,
  explainFrame,
  explainReply,
  parseCommand,
  ReplyFramer,
} from './index.js';

const address = fc.integer({ min: 1, max: 16 });
const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...new TextEncoder().encode('@#!1 \r\n'))), {
  maxLength: 600,
  size: 'max',
});
const command = fc.constantFrom(...Object.entries(COMMANDS)).chain(([name, row]) => {
  const values = row.parameters.map(({ min, max }) => fc.integer({ min, max }));
  const parameters = row.scope === 'axes' ? fc.array(values[0], { minLength: 1, maxLength: 4 }) : fc.tuple(...values);
  return fc.record({ address, name: fc.constant(name), parameters });
});
const reply = fc.oneof(
  fc.record({ kind: fc.constant('ack'), address, values: fc.array(fc.integer(), { maxLength: 5 }) }),
  fc.record({ kind: fc.constant('done'), address }),
);

test('after any noise, the next command is read as it was written', () => {
  fc.assert(
    fc.property(noise, command, fc.boolean(), (before, sent, checksum) => {
      const framer = Object.assign(new CommandFramer(), { checksum });
      // Noise may end in a line whose checksum is @, which would rightly take the command's first byte.
      const stream = [...before, ...(checksum ? [0x20] : []), ...encodeCommand(sent, { checksum })];
      const frames = stream.flatMap((byte) => framer.push(byte) ?? []);
      expect(parseCommand(frames.at(-1).text)).toEqual({ ok: true, command: sent });
      for (const frame of frames) expect(explainFrame(frame)).toMatch(/^[ -~]+$/);
    }),
  );
});

test('an endless line takes bounded memory', () => {
  const framer = new CommandFramer();
  for (const byte of new TextEncoder().encode('@'.padEnd(100_000, '1'))) framer.push(byte);
  expect(framer.pending.text).toHaveLength(MAX_COMMAND_BYTES);
  expect(new ReplyFramer().push(new TextEncoder().encode('\n'.padStart(100_000, 'x')))[0].text).toHaveLength(255);
});

test('after any noise, replies are read as they were written, wherever the stream is split', () => {
  fc.assert(
    fc.property(noise, fc.array(reply, { minLength: 1 }), command, fc.nat(), (before, sent, asked, cut) => {
      const stream = Uint8Array.from([...before, 0x0a, ...sent.flatMap((each) => [...encodeReply(each)])]);
      const framer = new ReplyFramer();
      const at = cut % stream.length;
      const replies = [...framer.push(stream.subarray(0, at)), ...framer.push(stream.subarray(at))];
      expect(replies.slice(-sent.length)).toEqual(sent);
      for (const each of replies) expect(explainReply(each, asked)).toMatch(/^[ -~]+$/);
    }),
  );
});
