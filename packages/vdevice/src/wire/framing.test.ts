import { describe, expect, test } from 'vitest';
import { probes } from '../../test/probe.js';

const PARITIES = { N: 'none', O: 'odd', E: 'even', M: 'mark', S: 'space' };

function setUp(name, timing = 'instant') {
  const { simulation, wait, notes } = probes({ timing });
  const framing = { dataBits: Number(name[0]), parity: PARITIES[name[1]], stopBits: Number(name[2]) };
  const bus = simulation.bus();
  const host = { text: '', framing: () => framing, receive: (bytes) => (host.text += Buffer.from(bytes).toString()) };
  bus.attach(host);
  const write = (text) => bus.write(Buffer.from(text), { framing });
  return { simulation, bus, host, write, wait, notes };
}

describe('framing', () => {
  // "1" and CR have three ones each, and "i" has four.
  test.each(['7E1', '7O1', '7M1', '7N1', '7N2', '8E1', '8O1', '8S1', '6E2', '5N1'])('%s is not heard', (name) => {
    const { host, write, wait, notes } = setUp(name);
    write('1hi\r');
    expect([wait(0), host.text]).toEqual(['', '']);
    expect(notes).toEqual([
      `did not hear "1hi\\r": host at ${name}, board at 8N1; set the port to 8 data bits, no parity and 1 stop bit`,
    ]);
  });

  test.each(['8N2', '7S1'])('%s carries ASCII both ways', (name) => {
    const { host, write, wait, notes } = setUp(name);
    write('1hi\r');
    wait(0);
    expect([host.text, notes]).toEqual(['1hi\n', []]);
  });

  test.each(['7O1', '8E1', '8M1'])('at %s bytes with an odd count of ones are heard, and the reply is lost', (name) => {
    const { host, write, wait, notes } = setUp(name);
    write('1h\r');
    expect([wait(0), host.text]).toEqual(['1h\n', '']);
    expect(notes).toEqual([expect.stringContaining(`the host missed "1h\\n": host at ${name}`)]);
  });

  test('a command sent byte by byte is not run without its spoilt byte', () => {
    const { write, wait } = setUp('7O1');
    for (const byte of '1hi\r') write(byte);
    expect(wait(0)).toBe('');
  });

  test('a second stop bit makes a byte take 11 bit times', () => {
    const { bus, write } = setUp('8N2', 'frame');
    write('1hi\r');
    expect(bus.drainedAtMs).toBeCloseTo(4.4);
  });
});

describe("the host's queue", () => {
  test('it loses a byte each byte time, and drains with the last', () => {
    const { bus, write, wait } = setUp('8N1', 'frame');
    let drained = false;
    write('1hi\r\n2hi\r\n');
    bus.whenDrained(() => (drained = true));
    const after = (ms) => [wait(ms), bus.unsentBytes, drained].slice(1);
    expect([0, 3, 6.9, 0.1].map(after)).toEqual([
      [10, false],
      [7, false],
      [1, false],
      [0, true],
    ]);
  });

  test('a reset ends a drain', () => {
    const { simulation, bus, write } = setUp('8N1', 'frame');
    const ended = [];
    write('1hi\r');
    bus.whenDrained(() => ended.push('kept'));
    bus.whenDrained(() => ended.push('cancelled'))();
    simulation.reset();
    expect([ended, bus.unsentBytes]).toEqual([['kept'], 0]);
  });

  test('discarding keeps the commands that start within the kept bytes', () => {
    const { bus, write, wait } = setUp('8N1', 'frame');
    write('1aa\r1bb\r1cc\r1d');
    expect([bus.discardUnsent(5), bus.unsentBytes]).toEqual([6, 8]);
    write('1ee\r');
    expect(wait(100)).toBe('1aa\n1bb\n1ee\n');
  });
});
