import { expect, test } from 'vitest';
import { simulate } from '../../../test/dashboard/reader.js';
import { HistoryTracer } from './history.js';

function traced() {
  const { simulation, send } = simulate({ id: 'x', model: 'ezhr17en' });
  return { simulation, send, tracer: new HistoryTracer(simulation, 'x') };
}

/** What a chart shows at a time: the line between the rows around it. */
function chartAt(rows, timeMs) {
  const after = rows.findIndex(([rowMs]) => rowMs > timeMs);
  const [from, to] = [rows[after - 1], rows[after]];
  return from.map((value, index) => value + ((to[index] - value) * (timeMs - from[0])) / (to[0] - from[0]));
}

test('a move that began and ended within one advance is charted with its ramps, after a flat rest', () => {
  const { simulation, send, tracer } = traced();
  simulation.clock.advance(1000);
  // L1 is 6103.5 steps a second squared, so V6104 takes 1 s and 3052 steps to reach.
  send('/1L1V6104A18312R', 3_600_000);
  const { rows } = tracer.take();
  expect(chartAt(rows, 900)).toEqual([900, 0, 5000, 0]);
  const expected = { 1500: [763, 3052], 3000: [9156, 6104], 4500: [17_549, 3052] };
  for (const [timeMs, [position, velocity]] of Object.entries(expected)) {
    const [, shownPosition, , shownVelocity] = chartAt(rows, Number(timeMs));
    expect(Math.abs(shownPosition - position)).toBeLessThan(18_312 * 0.003);
    expect(Math.abs(shownVelocity - velocity)).toBeLessThan(6104 * 0.003);
  }
  expect(rows.at(-1).slice(1)).toEqual([18_312, 23_312, 0]);
  expect(rows.length).toBeLessThan(100);
});

test('a board at rest makes one row and no more', () => {
  const { simulation, tracer } = traced();
  expect(tracer.take().rows).toEqual([[0, 0, 5000, 0]]);
  simulation.clock.advance(1000);
  expect(tracer.take()).toBeUndefined();
});

test('setting the counter is a step, and a reset is a gap', () => {
  const { simulation, send, tracer } = traced();
  simulation.clock.advance(1000);
  send('/1z70R', 1000);
  simulation.reset();
  expect(tracer.take().rows).toEqual([
    [0, 0, 5000, 0],
    [1000, 0, 5000, 0],
    [1000, 70, 5000, 0],
    [2000, 70, 5000, 0],
    [2000],
    [2000, 0, 5000, 0],
  ]);
});

test('a long backlog comes in parts, which say that they are behind until the last', () => {
  const { send, tracer } = traced();
  send('/1gP10G3000R', 60_000);
  const parts = [];
  for (let part = tracer.take(); part; part = tracer.take()) parts.push(part);
  expect(parts.length).toBeGreaterThan(2);
  expect(parts.findIndex(({ behind }) => !behind)).toBe(parts.length - 1);
  expect(
    parts
      .flatMap(({ rows }) => rows)
      .at(-1)
      .slice(1),
  ).toEqual([30_000, 35_000, 0]);
});
