import { expect, test } from 'vitest';
import { decodeStatus, encodeStatus, explainCommand, explainReply, parseCommand, parseReply } from './index.js';

test.each([
  ['@1 RMOV 100 -200', 'axes 1-2: move by a distance: 100 steps, -200 steps'],
  ['@3 ACCF', 'axis 3: report the top frequency'],
  ['@6 BAUD 5', 'card 5: set the baud rate that applies after SAVE and a restart: 19200 baud'],
  ['@2 DROF 0 0 0 0', 'axes 2-4: turn the direction output off and cancel its timer'],
  [
    '@12 SAMV -20000 10 5000 1',
    'axis 12: move to a position on a ramp of its own: position -20000 steps, start frequency 10 Hz, top frequency 5000 Hz, increment 1 Hz/step',
  ],
  ['@1STOP', 'not a command: a space or tab must follow the address'],
])('the command %j is explained', (line, meaning) => {
  expect(explainCommand(line)).toBe(meaning);
});

test.each([
  ['@1 STOP', '#01', 'axis 1: accepted'],
  ['@1 STOP', '!02', 'axis 2 has finished moving'],
  ['@3 OPTN', '#03 5', 'axis 3: verbose, individual'],
  ['@2 RACC', '#02 10 1 3000', 'axis 2: start frequency 10 Hz, increment 1 Hz/step, top frequency 3000 Hz'],
  ['@1 RDAN 3', '#01 250', 'axis 1: io2 250 mV'],
  ['@1 RDIO', '#01 9', 'axis 1: io1 high, io2 low, an1 low, an2 high'],
  ['@2 DRST 0 0', '#02 -1 90', 'axis 2: on until DROF, 9 s left'],
  ['@1 STAT', '#01 2374', 'axis 1: limit 1 active, axis 2 moving in reverse, axis 3 moving forward, limit 4 active'],
  ['@1 STAT', '#05 7', 'axis 5: 7'],
  ['@1 RSET', '#1 \x07', 'text "#1 \\x07"'],
])('after %j, the reply %j is explained', (line, reply, meaning) => {
  expect(explainReply(parseReply(reply), parseCommand(line).command)).toBe(meaning);
});

test('every status survives decoding and encoding', () => {
  for (let value = 0; value < 4096; value++) expect(encodeStatus(decodeStatus(value))).toBe(value);
});
