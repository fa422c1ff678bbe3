import { expect, test } from 'vitest';
import { readRig, readTranscript, transcriptHeader } from '../index.js';

const read = (text) => readRig(text, 'rig.yaml').resolve();
const bus = (keys, device = '') =>
  `buses:\n  - name: b\n    ${keys}\n    devices:\n      - id: x\n        model: ezhr17en\n        ${device}\n`;
const flow = (keys) => bus('', `axes: [{ ${keys} }]`);
const block = (keys) => bus('', `axes:\n          - ${keys}`);
const axisOf = (text) => read(text).buses[0].devices[0].axes[0];

test.each([
  ['upper: 200_000', { upper: 200000 }],
  ['upper: 200 000', { upper: 200000 }],
  ["upper: 1'200'000", { upper: 1200000 }],
  ['lower: −3000', { lower: -3000 }],
  ['upper: 200000.000', { upper: 200000 }],
  ['upper: 200.0', { upper: 200 }],
  ['lower: 0.000', { lower: 0 }],
  ['lower: none', { lower: null }],
  ['lower: NONE', { lower: null }],
  ['lower: Off', { lower: null }],
  ['lower: null', { lower: null }],
  ['lower: ~', { lower: null }],
  ['upper: ', { lower: 0, upper: null }],
  ['stops: None', { stops: null }],
  ['stops: ', { stops: null }],
  ['stops: [0,20000]', { stops: [0, 20000] }],
  ['lower: [0,200]', { lowerBand: [0, 200] }],
  ['reversed: Yes', { reversed: true }],
  ['reversed: OFF', { reversed: false }],
  ['stepsPerCount: 12.800', { stepsPerCount: 12.8 }],
  ['motor: ', { start: 5000 }],
  ['motor: { maxRpm: 600 RPM, minCurrent: 15% }', { motor: { maxRpm: 600, minCurrent: 15 } }],
])('%j is read as meant', (keys, axis) => {
  expect(axisOf(flow(keys))).toMatchObject(axis);
  expect(axisOf(block(keys))).toMatchObject(axis);
});

test('with a unit, three places are a decimal', () => {
  // 51,200 steps make a turn of 2 mm.
  expect(axisOf(flow('unit: mm, perTurn: 2.000, upper: 200.000, start: 1.125'))).toMatchObject({
    upper: 5_120_000,
    start: 28_800,
  });
});

test("a length may have its axis's unit after it, and no other", () => {
  const axis = axisOf(flow('unit: mm, perTurn: 2mm, start: 1 MM, stops: [-0.5 mm, 10mm]'));
  expect(axis).toMatchObject({ start: 25_600, stops: [-12_800, 256_000] });
  expect(() => read(flow('unit: m, perTurn: 1, upper: 5mm'))).toThrow('expected a number, got "5mm"');
});

test.each([
  ['upper: 200.000', 'upper: as a number of steps, "200.000" may mean 200 or 200000'],
  ['upper: "200.125"', '"200.125" may mean 200.125 or 200125'],
  ['start: 200.125', '"200.125" may mean 200.125 or 200125'],
  ['stops: [-3.000, 9000]', '"-3.000" may mean -3 or -3000'],
  ['lower: [0, 2.000]', '"2.000" may mean 2 or 2000'],
  ['backlash: 1.000', '"1.000" may mean 1 or 1000'],
  ['period: 51.200', '"51.200" may mean 51.2 or 51200'],
  ['stepsPerTurn: 4.000', '"4.000" may mean 4 or 4000'],
  ['upper: 200,000', 'upper: "200,000" may mean 200 or 200000'],
  ['start: 1,200', 'start: "1,200" may mean 1.2 or 1200'],
  ['upper: 1,000,000', 'for "1,000,000" write 1000000'],
  ['upper: 1.200.000', 'for "1.200.000" write 1200000'],
  ['stepsPerCount: 12,8', 'for "12,8" write 12.8'],
  ['stops: [-3000, 203,000]', '"203,000" may mean 203 or 203000'],
  ['stops: [0,200,000]', '"200,000" may mean 200 or 200000'],
  ['lower: ', 'lower: this is blank, which may mean no sensor or the usual one at 0'],
  ['motor: { maxRmp: 1 }', 'did you mean "maxRpm"?'],
])('%j is refused: %s', (keys, message) => {
  expect(() => read(flow(keys))).toThrow(message);
  expect(() => read(block(keys))).toThrow(message);
});

test("a wire's positions raise the doubt only where they are steps", () => {
  const wires = 'wires: [{ from: x.axis1, to: x.opto2, points: [[0, 0 V], [20.000, 3.300V]] }]';
  expect(() => read(flow('') + wires)).toThrow('wires[0].points[1][0]: as a number of steps, "20.000" may mean');
  expect(read(flow('unit: mm, perTurn: 2') + wires).buses[0].devices[0].wires[0].points).toEqual([
    [0, 0],
    [512_000, 3.3],
  ]);
});

test.each([
  ['halfDuplex: yes', { halfDuplex: true }],
  ['keepUnread: ON', { keepUnread: true }],
  ['halfDuplex: No', { halfDuplex: false }],
  ['faults:', { faults: [] }],
  ['faults: none', { faults: [] }],
  ['tcp: off', { tcp: undefined }],
  ['tcp: 0', { tcp: { port: 0 } }],
  ['usb:', { usb: undefined }],
  [
    'faults: [{ kind: unplug, match: “P100”, probability: 10%, delayMs: 1.5s, durationMs: 20MIN }]',
    { faults: [{ match: 'P100', probability: 0.1, delayMs: 1500, durationMs: 1_200_000 }] },
  ],
])('a bus with %j', (keys, spec) => {
  expect(read(bus(keys)).buses[0]).toMatchObject(spec);
});

test('empty lists and maps are as if left out', () => {
  const device = ['axes:', 'faults:', 'inputs:', 'programs:'].join('\n        ');
  expect(read(`wires:\nmodels:\n${bus('', device)}`)).toEqual(read(bus('')));
});

test('inputs take volts with their unit, and whole numbers raise the doubt of steps', () => {
  const { given } = read(bus('', 'inputs: { opto1: 1.65V, opto2: 1650 mV }')).buses[0].devices[0];
  expect(given.inputs).toEqual({ opto1: 1.65, opto2: 1.65 });
  expect(() => read(bus('', 'baud: 9.600'))).toThrow('"9.600" may mean 9.6 or 9600');
  expect(() => read(bus('tcp: 4.000'))).toThrow('"4.000" may mean 4 or 4000');
});

test('a bus takes 256 faults, on itself or on a device', () => {
  const faults = (count) => `faults: [${'{ kind: noise }, '.repeat(count)}]`;
  expect(read(bus(faults(256))).buses[0].faults).toHaveLength(256);
  expect(read(bus('', faults(256))).buses[0].faults).toHaveLength(256);
  expect(() => read(bus(faults(257)))).toThrow('at most 256');
  expect(() => read(bus(faults(1), faults(256)))).toThrow('at most 256');
});

test.each([
  'defaults: &a { upper: 9000 }',
  'axis: &a { upper: 9000 }\nextra: &b 1',
  'x-parts:\n  one: &a { upper: 9000 }\n  two: &b {}',
])('a key that only holds anchors is passed over: %j', (keys) => {
  expect(axisOf(`${keys}\n${flow('<<: *a')}`).upper).toBe(9000);
  const { rig } = readTranscript(`${keys}\ndevices: [{ model: ezhr17en, axes: [*a] }]\n---\ncase a\nwait 1s`, 't.vbus');
  expect(rig.resolve().buses[0].devices[0].axes[0].upper).toBe(9000);
});

test.each(['wirse', 'faults'])('%s at the top is not excused by an anchor that nothing uses', (key) => {
  expect(() => read(`${key}: &a []\n${bus('')}`)).toThrow(`unknown key "${key}"`);
});

test('a key that is given twice is refused with both lines', () => {
  expect(() => read(bus('name: c'))).toThrow('rig.yaml:3: keys must be unique, and "name" is already on line 2');
});

test('of a map of 40,000 unknown keys, the first few are named', () => {
  const keys = Array.from({ length: 40_000 }, (_, index) => `k${index}: 1`).join('\n        ');
  expect(() => read(bus('', keys))).toThrow(/^(.*unknown key "k\d".*\n?){8}$/);
});

test('a header that vbus writes raises no doubt', () => {
  const [written] = read(flow('period: 409/8')).buses;
  const { rig } = readTranscript(`${transcriptHeader(written, 'a')}wait 1s`, 't.vbus');
  expect(rig.resolve().buses[0].devices[0].axes[0].period).toBe(51.125);
});
