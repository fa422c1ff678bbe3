import { expect, test } from 'vitest';
import { probe, probes } from '../../test/probe.js';
import { readTranscript } from './read.js';
import { StepWriter, transcriptHeader } from './write.js';

test('a header reads back as the same boards', () => {
  const { spec } = probes({ halfDuplex: true }, { colour: 'blue', axes: [{ upper: 9, start: 3 }] }).simulation.bus();
  const { rig } = readTranscript(`${transcriptHeader(spec, 'one\ntwo')}wait 1s`, 't.vbus');
  expect(rig.resolve([probe]).buses).toEqual([spec]);
});

test('steps keep pauses, gather split replies, and escape what a pattern would misread', () => {
  const lines = [];
  const writer = new StepWriter((line) => lines.push(line));
  writer.hostSent(500, Buffer.from('go\r'));
  writer.boardSent(510, Buffer.from('{*}'));
  writer.boardSent(512, Buffer.from('$ '));
  writer.boardSent(3512, Buffer.from('!'));
  writer.baudRateChanged(19_200);
  writer.hostSent(3762, Buffer.from('x'));
  expect(lines.join('')).toBe('> go\\r\n< \\x7b*}$\\x20\ntimeout 6s\n< !\nbaud 19200\nwait 250ms\n> x\n');
});
