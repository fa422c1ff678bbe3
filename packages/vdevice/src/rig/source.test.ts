import { expect, test } from 'vitest';
import { probe } from '../../test/probe.js';
import { shorthandRig } from './shorthand.js';
import { readRig } from './source.js';

const CLEAN = `buses:
  - name: gantry
    timing: byte
    tcp: 4001
    devices:
      - model: probe
        address: 2
        colour: blue
        axes:
          - upper: 9000
`;
const read = (contents) => readRig(contents, 'rig.yaml').resolve([probe]);

test('defaults are filled in', () => {
  expect(read(CLEAN).buses[0]).toMatchObject({
    tcp: { host: '127.0.0.1', port: 4001 },
    halfDuplex: false,
    devices: [{ id: 'gantry-2', axes: [{ start: 5000, lower: 0, upper: 9000, stops: null, sensors: 'active-high' }] }],
  });
});

test.each(
  Object.entries({
    'a byte-order mark': Buffer.from(`\ufeff${CLEAN}`),
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    'CR alone': CLEAN.replaceAll('\n', '\r'),
    'capital letters': CLEAN.replace(/probe|byte|blue/g, (word) => word.toUpperCase()),
    'quoted numbers': CLEAN.replace(/\d+/g, '"$&"'),
    'Latin-1 in a comment': Buffer.from(`# µm\n${CLEAN}`, 'latin1'),
  }),
)('a file with %s reads as the clean one', (_, contents) => {
  expect(read(contents)).toEqual(read(CLEAN));
});

test.each([
  ['timing', 'timming', 'rig.yaml:3: buses[0].timming: unknown key "timming"; did you mean "timing"?'],
  ['byte', 'bytes', 'rig.yaml:3: buses[0].timing: unknown value "bytes"; did you mean "byte"?'],
  ['probe', 'prob', 'rig.yaml:6: buses[0].devices[0].model: unknown model "prob"; did you mean "probe"?'],
  ['colour', 'color', 'rig.yaml:8: buses[0].devices[0].color: probe: unknown key "color"; did you mean "colour"?'],
  ['upper', 'uper', 'rig.yaml:10: buses[0].devices[0].axes[0].uper: unknown key "uper"; did you mean "upper"?'],
  ['9000', 'far', 'rig.yaml:10: buses[0].devices[0].axes[0].upper: expected a number, got "far"'],
  ['9000', '-1', 'must be above the lower one'],
  ['upper: 9000', 'stops: [0, 10]', 'starts at 5000, outside its stops'],
  ['address: 2', 'address: 9', 'rig.yaml:7: buses[0].devices[0].address: probe cannot be set to address 9'],
  ['gantry', '../up', 'rig.yaml:2: buses[0].name: a name is up to 64 letters'],
  ['4001', '70000', 'rig.yaml:4: buses[0].tcp: expected at most 65535'],
  ['    timing', '\ttiming', 'rig.yaml:3: Tabs are not allowed'],
  ['buses:', 'version: 2\nbuses:', 'rig.yaml:1: version: this vbus reads version 1'],
  ['devices:', 'devices:\n      - { model: probe, address: 2 }', 'address 2 is taken twice'],
  ['tcp: 4001', 'tcp: 4001\n    rfc2217: 4001', 'rig.yaml:5: buses[0].rfc2217: 127.0.0.1:4001 is already the tcp of'],
  [
    'buses:\n  - name: gantry',
    'buses:\n  - { name: b, link: ./tty, devices: [{ model: probe }] }\n  - name: gantry\n    link: tty',
    'rig.yaml:4: buses[1].link: tty is already the link of b',
  ],
  ['colour: blue', 'faults: [{ kind: stuck-sensor, input: home, value: auto }]', 'not at "auto"'],
  [CLEAN, 'buses: []', 'buses: this cannot be empty'],
  [CLEAN, '', 'buses: this key is required'],
])('%j written as %j is refused: %s', (good, bad, message) => {
  expect(() => read(CLEAN.replace(good, bad))).toThrow(message);
});

test('digits keep their spelling as text, and their value as numbers', () => {
  const device =
    'id: 007\n        firmware: 7.10\n        axes: [{ upper: 1e4, start: +5, stepsPerCount: 51200/4000 }]';
  expect(read(CLEAN.replace(/axes:.*/s, device)).buses[0].devices[0]).toMatchObject({
    id: '007',
    firmware: '7.10',
    axes: [{ upper: 10_000, start: 5, stepsPerCount: 12.8 }],
  });
});

const boom = () => {
  throw new Error('boom');
};

test.each([
  ['hardware throws', { hardware: boom }, 'boom'],
  ['hardware is incomplete', { hardware: () => ({ baudRate: 9600 }) }, 'hardware() must return'],
  ['checkAxis throws', { checkAxis: boom }, 'boom'],
  ['example throws', { protocol: { ...probe.protocol, example: boom } }, 'boom'],
  ['createSplitter throws', { protocol: { ...probe.protocol, createSplitter: boom } }, 'boom'],
])('a model whose %s is refused at its line', (_, flaw, reason) => {
  expect(() => readRig(CLEAN, 'rig.yaml').resolve([{ ...probe, ...flaw }])).toThrow(
    `rig.yaml:6: buses[0].devices[0].model: there is a bug in the model probe: ${reason}`,
  );
});

test('endless nesting is refused in plain words', () => {
  expect(() => read(`buses: ${'['.repeat(20_000)}`)).toThrow('nested too deeply');
});

test('a legacy code page outside a comment is named, not guessed', () => {
  expect(() => read(Buffer.from(CLEAN.replace('gantry', 'säge'), 'latin1'))).toThrow(
    'rig.yaml:2: this is not valid utf-8',
  );
});

test('aliases that multiply are refused by their limit', () => {
  const levels = Array.from(
    { length: 12 },
    (_, level) => `l${level + 1}: &l${level + 1} [${`*l${level}, `.repeat(9)}]`,
  );
  expect(() => read(['l0: &l0 x', ...levels].join('\n'))).toThrow('aliases expand past the limit of 20000');
});

test('shorthand makes a bus of each word', () => {
  const { buses } = shorthandRig(['probe@1-3', 'PROBE']).resolve([probe]);
  expect(buses.map(({ devices }) => devices.map(({ id }) => id))).toEqual([
    ['probe-1', 'probe-2', 'probe-3'],
    ['probe_2-1'],
  ]);
  expect(() => shorthandRig(['probe@4']).resolve([probe])).toThrow('probe@4: probe cannot be set to address 4');
});
