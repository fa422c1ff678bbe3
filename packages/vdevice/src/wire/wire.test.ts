import { expect, test } from 'vitest';
import { probe, probes } from '../../test/probe.js';

test('frame timing charges both directions and the reply delay, and hands the reply over whole', () => {
  const { ask, wait } = probes({ timing: 'frame' });
  expect(ask('1hi\r', 12.9)).toBe('');
  expect(wait(0.1)).toBe('1hi\n');
});

test('the LF after a command does not delay its reply', () => {
  expect(probes({ timing: 'frame' }).ask('1hi\r\n', 13)).toBe('1hi\n');
});

test('byte timing hands over each byte at its own time', () => {
  const { ask, wait } = probes({ timing: 'byte' });
  expect([ask('1hi\r', 10), wait(1), wait(2)]).toEqual(['1', 'h', 'i\n']);
});

test('instant timing answers commands in order, with no time passing', () => {
  expect(probes().ask('2x\r1y\r2z\r')).toBe('2x\n1y\n2z\n');
});

test('a host at the wrong speed is not heard, and is told both speeds', () => {
  const { ask, host, notes } = probes();
  host.baudRate = 19_200;
  expect(ask('2hi\r')).toBe('');
  expect(notes).toEqual(['did not hear "2hi\\r": host at 19200 baud, board at 10000; set the port to 10000']);
  host.baudRate = 10_250;
  expect(ask('2hi\r')).toBe('2hi\n');
});

test('a command sent just before a change of speed is heard, but its reply is not', () => {
  const { simulation, host, wait, ask, notes } = probes();
  host.baudRate = 20_000;
  simulation.bus().write(Buffer.from('1baud 20000\r'), { baudRate: 20_000, alsoHeardAt: 10_000 });
  expect(wait(0)).toBe('');
  expect(notes[0]).toContain('the host missed "1baud\\n"');
  expect(ask('1hi\r')).toBe('1hi\n');
});

test('two boards that talk at once garble each other', () => {
  const { ask, notes } = probes({ timing: 'frame' });
  expect(ask('1long\r2x\r', 100)).toMatch(/^[\x80-\xff]{9}$/);
  expect(notes).toEqual([expect.stringContaining('collision: a and b talked at once')]);
});

test('boards that share an address are pointed out, and collide', () => {
  const { ask, notes } = probes({ timing: 'frame' }, { address: 2 });
  expect(notes).toEqual([expect.stringContaining('has the same address as a')]);
  expect(ask('2x\r', 100)).toMatch(/^[\x80-\xff]+$/);
});

test('a protocol that throws does not stop its board from answering', () => {
  const broken = () => expect.fail('a slip in a protocol');
  const protocol = { ...probe.protocol, createSplitter: () => broken, explainReply: broken };
  const { ask, simulation } = probes({ models: [{ ...probe, protocol }] });
  simulation.on('traffic', () => undefined);
  expect(ask('1hi\r')).toBe('1hi\n');
});

test('replies that only touch do not collide', () => {
  expect(probes({ timing: 'frame' }).ask('1x\r2y\r', 100)).toBe('1x\n2y\n');
});

test.each([
  [false, /^1hi\n1hi\n$/],
  [true, /^[\x80-\xff]{4}$/],
])('with halfDuplex %s, a host that talks over a board gets %s', (halfDuplex, outcome) => {
  const { ask, notes } = probes({ timing: 'frame', halfDuplex });
  ask('1hi\r', 10);
  expect(ask('1hi\r', 100)).toMatch(outcome);
  expect(notes.some((note) => note.includes('half-duplex'))).toBe(halfDuplex);
});

test('silence is explained: an empty address, a board that is off, no command, no line end', () => {
  const { ask, device, notes } = probes();
  device.setPower('off');
  ask('3hi\r');
  device.setPower('on');
  ask('\x1b[2J\r');
  ask('1hi', 1000);
  expect(notes).toEqual([
    'no board took "3hi\\r": nobody answers at that address. This bus has a (address 1, powered off: switch it on), b (address 2)',
    'no board took "\\x1b[2J\\r": it is not a command for these boards; one is 1hi\\r',
    'still waiting for the end of "1hi": send CR to finish a command',
  ]);
});

test('a flood is dropped with one note, and the next command is soon answered', () => {
  const { write, ask, notes } = probes({ timing: 'frame' });
  for (let chunk = 0; chunk < 500; chunk++) write('\xaa'.repeat(4096));
  expect(ask('\r1hi\r', 1000)).toBe('1hi\n');
  expect(notes.filter((note) => note.startsWith('dropped input'))).toHaveLength(1);
});

test('traffic has the time, the sender and the meaning of whole frames', () => {
  const { simulation, ask } = probes({ timing: 'frame' });
  const seen = [];
  simulation.on('traffic', ({ timeMs, device, bytes, meaning }) => seen.push([timeMs, device, bytes.length, meaning]));
  ask('1h', 2);
  ask('i\r\n', 100);
  expect(seen).toEqual([
    [2, undefined, 2, undefined],
    [4, undefined, 3, 'a command'],
    [13, 'a', 4, 'a reply'],
  ]);
});
