import { encodeReply as encodeDt } from '@vbus/proto-allmotion';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeReplies as dt } from './dt/protocol.js';
import { decodeReplies as gen2 } from './gen2/channel.js';
import { decodeReplies as kta } from './kta/channel.js';
import { doubleIac, IAC, SB, SE, TelnetFilter, WILL } from './ports/telnet.js';
import { confirmedValue } from './wire/readings.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const int32 = fc.integer({ min: -(2 ** 31), max: 2 ** 31 - 1 });
const cuts = fc.array(fc.integer({ min: 1, max: 9 }));
const noise = fc.uint8Array({ min: 0x80, maxLength: 5 });
const junk = fc
  .array(
    fc.oneof(
      fc.constantFrom('/0', '\x02', '\x03', '\r\n', '$ ', '#01', '!', '`', '-12', ' '),
      fc.string({ unit: 'binary-ascii' }),
    ),
  )
  .map((parts) => bytes(parts.join('')));

function feed(decoder, whole, sizes) {
  let at = 0;
  const parts = [...sizes, whole.length].map((size) => {
    at += size;
    return whole.subarray(at - size, at);
  });
  return parts.flatMap((part) => [...decoder.push(part)]);
}

test.each([
  ['DT', dt],
  ['KTA-290', kta],
  ['Gen2', gen2],
])('the %s decoder finds the same frames in any bytes, however they are split', (_, decoder) => {
  fc.assert(
    fc.property(fc.oneof(junk, fc.uint8Array()), cuts, (input, sizes) => {
      expect(feed(decoder(), input, sizes)).toEqual(decoder().push(input));
    }),
  );
});

test('a DT reply is found after noise and an echo, in either framing', () => {
  const status = fc.integer({ min: 0x40, max: 0x7f });
  fc.assert(
    fc.property(fc.constantFrom('dt', 'oem'), status, int32, noise, cuts, (framing, status, value, stray, sizes) => {
      const reply = { framing, status, data: `${value}` };
      expect(feed(dt(), Buffer.concat([bytes('/1?0\r'), stray, encodeDt(reply)]), sizes)).toEqual([reply]);
    }),
  );
});

test('a KTA-290 reply is found after noise and the echo of any checksum', () => {
  fc.assert(
    fc.property(int32, fc.nat(255), noise, cuts, (value, checksum, stray, sizes) => {
      const input = Buffer.concat([bytes('@3 POSN\r'), Buffer.of(checksum), stray, bytes(`#03 ${value}\r\n`)]);
      expect(feed(kta(), input, sizes).at(-1)).toEqual({ kind: 'ack', address: 3, values: [value] });
    }),
  );
});

test("a Gen2 reply is found after noise, with or without an adapter's echo", () => {
  fc.assert(
    fc.property(int32, fc.constantFrom('', 'read 1\n'), noise, cuts, (value, echo, stray, sizes) => {
      const input = Buffer.concat([bytes(echo), stray, bytes(`read 1\r\n${value}\r\n$ `)]);
      expect(feed(gen2(), input, sizes)).toEqual([{ kind: 'value', value, echo: 'read 1' }]);
    }),
  );
});

test('Telnet commands are taken out of any data, however it is split', () => {
  const data = fc.array(fc.oneof(fc.nat(255), fc.constant(IAC)));
  fc.assert(
    fc.property(data, data, data, cuts, (before, inside, after, sizes) => {
      const heard = [];
      const filter = new TelnetFilter({
        negotiate: (...pair) => heard.push(pair),
        subnegotiate: (all) => heard.push(all),
      });
      const input = [...doubleIac(before), IAC, WILL, 44, IAC, SB, ...doubleIac(inside), IAC, SE, ...doubleIac(after)];
      expect(feed(filter, Uint8Array.from(input), sizes)).toEqual([...before, ...after]);
      expect(heard).toEqual([[WILL, 44], inside.slice(0, 64)]);
    }),
  );
});

test('one damaged reading never takes a position outside the true ones', async () => {
  await fc.assert(
    fc.asyncProperty(int32, fc.nat(1000), fc.nat(4), int32, async (from, pace, victim, damaged) => {
      let count = -1;
      const position = await confirmedValue({ agreeingReadings: 2 }, async () =>
        ++count === victim ? damaged : from + pace * count,
      );
      expect(position).toBeGreaterThanOrEqual(from);
      expect(position).toBeLessThanOrEqual(from + pace * count);
    }),
  );
});
