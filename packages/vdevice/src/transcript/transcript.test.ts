import { expect, test } from 'vitest';
import { probe } from '../../test/probe.js';
import { readTranscript, runCase, SimulatedStage, Simulation } from '../index.js';
import { matchPattern, parsePattern } from './pattern.js';

const HEADER = 'devices: [{ id: a, model: probe }]\n---\ncase one\n';

function play(steps, header = HEADER) {
  const { rig, cases } = readTranscript(header + steps, 't.vbus');
  return runCase(cases[0], new SimulatedStage(new Simulation(rig.resolve([probe]))));
}

test.each([
  '> 1x42\\r\n< 1{*}{40..45}\\n',
  '> 1go 100\\r\n< 1go\\n\nwait 1s\npush a 1 -30\ncheck a axes.0.physical 5070..5070',
  'jam a 1\n> 1go 100\\r\n< 1go\\n\nwait 1s\nfree a 1\ncheck a axes.0.physical 5000..5000',
  'set a button 1.5\ncheck a inputs.button 1.4..1.6',
  'power a off\n> 1hi\\r\nquiet 1s',
  '> 1hi\\r \t\n< 1hi\\n  ',
  'baud 300\n> 1hi\\r\nquiet 1s',
  'fault lost-reply match=hi\n> 1hi\\r\nquiet 1s\nfault clear\n> 1hi\\r\n< 1hi\\n',
  '  # indented\r\n  > 1hi\\r\r\nWAIT 1 S\r\n< 1hi\\n\r\n',
])('%j passes', async (steps) => {
  expect(await play(steps)).toEqual({ kind: 'passed' });
});

test.each([
  ['> 1hi\\r\n< 1ho\\n', 5, 'expected 1ho\\n\nreceived 1hi\\n\n           ^'],
  ['> 1x42\\r\n< 1x{1..41}\\n', 5, 'received 1x42\\n'],
  ['> 1hi\\r\ntimeout 12ms\n< 1hi\\n', 6, 'nothing within 12ms'],
  ['> 1hi\\r\nwait 1s', 5, 'expected nothing'],
  ['check a axes.0.physical 1..2', 4, 'axes.0.physical is 5000, not 1..2'],
  ['check a axes.9.physical 1..2', 4, 'no number at axes.9.physical'],
  ['power c off', 4, 'unknown device "c"'],
])('%j fails on line %i', async (steps, line, reason) => {
  expect(await play(steps)).toEqual({ kind: 'failed', line, reason: expect.stringContaining(reason) });
});

test.each([
  [`${HEADER}wiat 1s`, 't.vbus:4: unknown step "wiat"; did you mean "wait"?'],
  [`${HEADER}wait 5`, 't.vbus:4: "5" is not a duration'],
  [`${HEADER}jam a`, 't.vbus:4: expected "jam ID AXIS"'],
  [HEADER, 't.vbus:3: this case has no steps'],
  ['case one\nwait 1s', 'a line "---" must stand'],
  [`timng: byte\n${HEADER}wait 1s`, 't.vbus:1: timng: unknown key "timng"; did you mean "timing"?'],
  [`# vbus transcript 2\n${HEADER}wait 1s`, 'it is of version 2'],
])('%j is refused: %s', (text, message) => {
  expect(() => readTranscript(text, 't.vbus')).toThrow(message);
});

test('a pattern of many wildcards that cannot match is given up on', () => {
  expect(matchPattern(parsePattern(`${'{*}a'.repeat(40)}b`), 'a'.repeat(200))).toEqual({ kind: 'none' });
});
