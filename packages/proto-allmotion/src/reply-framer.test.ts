import { expect, test } from 'vitest';
import { ReplyFramer } from './reply-framer.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const dt = (status, data) => ({ kind: 'reply', reply: { framing: 'dt', status, data } });

test('a reply is found after an echo and a garbled turnaround byte', () => {
  expect(new ReplyFramer().push(bytes('/1?0\r\x7f/0`12\x03\r\n'))).toEqual([dt(0x60, '12')]);
});

test('with an ending, the reply waits for its last byte', () => {
  const framer = new ReplyFramer('\r\n');
  expect(framer.push(bytes('\xff/0@\x03\r'))).toEqual([]);
  expect(framer.push(bytes('\n'))).toEqual([dt(0x40, '')]);
});

test('a reply with a short ending is not lost when the next one starts', () => {
  expect(new ReplyFramer('\r\n').push(bytes('/0@1\x03\r/0@2\x03\r\n'))).toEqual([dt(0x40, '1'), dt(0x40, '2')]);
});

test.each([0x02, 0x03, 0x2f])('status %d is not taken for framing', (status) => {
  expect(new ReplyFramer().push(bytes(`/0${String.fromCharCode(status)}5\x03`))).toEqual([dt(status, '5')]);
});

test('a reply that was cut short gives way to the next', () => {
  expect(new ReplyFramer().push(bytes('\xff/0`12\xff/0`34\x03'))).toEqual([dt(0x60, '34')]);
});

test('endless data is dropped', () => {
  expect(new ReplyFramer().push(bytes(`/0\`${'1'.repeat(513)}\x03`))).toEqual([]);
});

test('an OEM reply is checked against its checksum', () => {
  const events = new ReplyFramer().push(bytes('\xff\x020@\x03q\xff\x020@\x03r'));
  expect(events.map((event) => event.kind)).toEqual(['reply', 'bad-checksum']);
});
