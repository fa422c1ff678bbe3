import { expect, test } from 'vitest';
import { simulate } from '../../../test/dashboard/reader.js';
import { LogQueue, MAX_TRAFFIC_EVENTS } from './log.js';

test('a flood keeps its newest traffic and an early note, and counts what was dropped', () => {
  const { simulation, send } = simulate({ model: 'ezhr17en' });
  const log = new LogQueue(simulation);
  simulation.bus().note('early');
  for (let count = 0; count < MAX_TRAFFIC_EVENTS; count++) send('/1?0', 1);
  const { entries, dropped } = log.take();
  expect([entries.length, dropped]).toEqual([MAX_TRAFFIC_EVENTS + 1, MAX_TRAFFIC_EVENTS]);
  expect(entries[0]).toMatchObject({ type: 'note', text: 'early' });
  expect(entries.at(-1)).toMatchObject({ from: 'board', bytes: '\\xff/0`0\\x03\\r\\n' });
  expect(log.take()).toBeUndefined();
});

test('long writes are kept to 256 KiB in all', () => {
  const { simulation, send } = simulate({ model: 'ezhr17en' });
  const log = new LogQueue(simulation);
  for (let count = 0; count < 100; count++) send('x'.repeat(10_000), 1);
  const { entries, dropped } = log.take();
  const kept = entries.map(({ bytes = '' }) => bytes.replace('\\r', '.')).join('').length;
  expect(kept).toBeGreaterThan(240 * 1024);
  expect(kept).toBeLessThanOrEqual(256 * 1024);
  expect(dropped).toBeGreaterThan(0);
});
