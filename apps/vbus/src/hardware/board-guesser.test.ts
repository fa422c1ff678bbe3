import { expect, test } from 'vitest';
import { BoardGuesser } from './board-guesser.js';

function modelAfter(...exchanges) {
  const guesser = new BoardGuesser();
  for (const [command, data] of exchanges) {
    guesser.hostSent(Buffer.from(command, 'latin1'));
    guesser.boardSent(Buffer.from(`\xff/0\`${data}\x03\r\n`, 'latin1'));
  }
  return guesser.bus.devices.map(({ model, address }) => [model.name, address]);
}

test.each([
  ['EZ4AXIS AllMotion V7.50', 'ez4axis'],
  ['PMC005 V1.0.35', 'pmc005b3'],
  ['Custom V1.0', 'ezhr17en'],
])('a board that calls itself %j is recorded as the %s, whatever it says later', (identity, model) => {
  expect(modelAfter(['/3&\r', identity], ['/3?0\r', '0'])).toEqual([[model, 3]]);
});
