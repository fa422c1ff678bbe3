import { describe, expect, test } from 'vitest';
import { bench } from '../../test/bench.js';
import { probe } from '../../test/probe.js';

const isFrame = (bytes) => bytes.length === 4 && bytes[0] === 0x02;

/** Frames are STX, an address and two bytes. The board drops a part of one after 20 ms, and answers ACK and the last byte. */
function pump(protocol) {
  return {
    ...probe,
    name: 'pump',
    protocol: {
      name: 'pump',
      lineEnd: '',
      silenceMs: 20,
      example: (address) => String.fromCharCode(2, address, 0, 0),
      explainCommand: (bytes) => (isFrame(bytes) ? `run at ${bytes[3]}` : undefined),
      explainReply: () => 'done',
      ...protocol,
    },
    powerUp(context) {
      let frame = [];
      let timeout = null;
      const isAddressedBy = (bytes) => isFrame(bytes) && bytes[1] === context.address;
      return {
        isAddressedBy,
        receive(bytes) {
          timeout?.cancel();
          for (const byte of bytes) {
            if (frame.push(byte) < 4) continue;
            if (isAddressedBy(frame)) context.send(Uint8Array.of(6, byte));
            frame = [];
          }
          timeout = context.after(20, () => (frame = []));
        },
      };
    },
  };
}

function counting() {
  let count = 0;
  return () => (++count % 4 === 0 ? 'end' : 'more');
}

function setUp(protocol, timing, others = []) {
  const rig = bench([{ model: 'pump', address: 1 }, ...others], { models: [pump(protocol), probe], timing });
  const meanings = [];
  rig.simulation.on('traffic', ({ from, meaning }) => from === 'host' && meaning && meanings.push(meaning));
  return { ...rig, meanings };
}

describe.each([
  ['their length', 'frame', counting],
  ['their length', 'instant', counting],
  ['silence alone', 'byte', () => () => 'more'],
])('frames that end by %s, with timing %s', (_, timing, createSplitter) => {
  test('a stray byte gets one note, and later commands are read in step', () => {
    const { ask, notes, meanings } = setUp({ createSplitter }, timing);
    const replies = ['\x00', '\x02\x01\x00\x05', '\x02\x01\x00\x07'].map((bytes) => ask(bytes, 50));
    ask('', 2000);
    expect([replies, meanings]).toEqual([
      ['', '\x06\x05', '\x06\x07'],
      ['run at 5', 'run at 7'],
    ]);
    expect(notes).toEqual([expect.stringContaining('dropped "\\x00": 20 ms of silence ended it')]);
  });

  test('a shorter pause leaves the frame whole', () => {
    const { ask, notes, meanings } = setUp({ createSplitter }, timing);
    ask('\x02\x01', 15);
    expect([ask('\x00\x05', 2000), meanings, notes]).toEqual(['\x06\x05', ['run at 5'], []]);
  });

  test('a frame for nobody gets a note, though all its bytes are control characters', () => {
    const { ask, notes } = setUp({ createSplitter }, timing);
    ask('\x02\x03\x00\x05', 2000);
    expect(notes).toEqual([expect.stringContaining('nobody answers at that address')]);
  });

  test('a fault strikes one whole frame', () => {
    const { ask, simulation } = setUp({ createSplitter }, timing);
    simulation.addFault({ kind: 'lost-command', count: 1 });
    expect([ask('\x02\x01\x00\x05', 50), ask('\x02\x01\x00\x07', 50)]).toEqual(['', '\x06\x07']);
  });
});

test('a frame that a board answered gets no note, though its protocol cannot read it', () => {
  const { ask, notes } = setUp({ createSplitter: () => () => 'more', explainCommand: () => undefined }, 'frame');
  expect([ask('\x02\x01\x00\x05', 2000), notes]).toEqual(['\x06\x05', []]);
});

test('on a bus with a text board too, silence ends only the binary frame', () => {
  const { ask, meanings } = setUp({ createSplitter: counting }, 'frame', [{ model: 'probe', address: 2 }]);
  const replies = ['2', 'h', 'i', '\r', '\x00', '\x02\x01\x00\x05'].map((bytes) => ask(bytes, 50));
  expect([replies.join(''), meanings]).toEqual(['2hi\n\x06\x05', ['a command', 'run at 5']]);
});

test('a silence that is no time is refused with the model', () => {
  expect(() => setUp({ createSplitter: counting, silenceMs: '20ms' }, 'frame')).toThrow('silenceMs must be a number');
});
