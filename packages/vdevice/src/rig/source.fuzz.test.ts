import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageError } from '../errors.js';
import { readRig } from './source.js';

const RIG = `state: .vbus
buses:
  - name: lenses
    link: ./ttyLenses
    rfc2217: localhost:4002
    halfDuplex: true
    faults: [{ kind: noise, probability: 0.5 }]
    devices:
      - &first { id: x, model: ezhr17en, address: 1, axes: [{ start: 50, stops: [-30, 900], stepsPerCount: 1.5 }] }
      - <<: *first
        id: y
        address: 2
`;
const junk = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.json({ maxDepth: 2 }));

function expectReadOrRefused(contents) {
  try {
    expect(readRig(contents, 'rig.yaml').resolve().buses.length).toBeGreaterThan(0);
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(/^(rig\.yaml:\P{Cc}*\n?)+(and \d+ more)?$/u);
  }
}

test('a rig file damaged in any way is read, or refused with its name', () => {
  expect(readRig(RIG, 'rig.yaml').resolve().buses[0].devices).toHaveLength(2);
  fc.assert(
    fc.property(fc.nat(RIG.length), fc.nat(12), junk, (at, cut, insert) =>
      expectReadOrRefused(RIG.slice(0, at) + insert + RIG.slice(at + cut)),
    ),
  );
});

test('any bytes, behind any byte order mark, are refused with the name of the file', () => {
  const mark = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
  fc.assert(
    fc.property(mark, fc.uint8Array(), (start, bytes) => expectReadOrRefused(Uint8Array.of(...start, ...bytes))),
  );
});
