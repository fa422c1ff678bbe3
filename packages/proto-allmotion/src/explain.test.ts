import { expect, test } from 'vitest';
import { CommandFramer } from './command-framer.js';
import { explainCommandEvent, explainReply, explainString } from './explain.js';
import { ALLMOTION_MODELS } from './models.js';

test.each([
  ['A12345R', 'move to a position: 12345 steps'],
  ['gP0M5G3R', 'start a loop; move forwards: without end; wait: 5 ms; end the loop: 3 laps'],
  ['A1,,3R', 'move to a position: axis 1 1 steps, axis 3 3 steps'],
  ['H211R', 'halt until: the lower limit of axis 2 is high'],
  ['n10', 'set the modes: limits + position correction'],
  ['aM2?0', 'select an axis: 2; read the position'],
  ['V100', 'set the top speed: 100 steps/s (no R: an idle board only holds it)'],
  ['m999R', 'set the move current (out of range: m takes 0 to 100, not 999)'],
  ['Y', 'bad command: the EZ4AXIS has no command "Y"'],
])('%s is explained', (text, words) => {
  expect(explainString(ALLMOTION_MODELS.ez4axis, text)).toBe(words);
});

test('what a framer finds is explained with its address', () => {
  const events = new CommandFramer().push(Buffer.from('/AR\r/=Q\n\x0211A12345R\x03#\x0211Q\x03!'));
  expect(events.map((event) => explainCommandEvent(ALLMOTION_MODELS.ezhr17en, event))).toEqual([
    'boards 1 to 2: run the held string, or go on from a halt',
    'board 13: "Q" ended with LF instead of CR',
    'board 1 (OEM, sequence 1): move to a position: 12345 steps',
    'board 1: "Q" with a wrong OEM checksum',
  ]);
});

test('a reply is explained by its status and data', () => {
  expect(explainReply({ framing: 'dt', status: 0x60, data: '11' })).toBe('ready: 11');
  expect(explainReply({ framing: 'dt', status: 0x42, data: '' })).toBe('busy, error 2 (bad command)');
});
