import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../test/command-line.js';
import { simulate } from '../../../test/dashboard/reader.js';
import { PathTracer } from './path.js';
import { MAX_SPANS } from './recorder.js';

function takeAll(tracer) {
  const points = [];
  for (let part = tracer.take(); part; part = tracer.take()) points.push(...part.points);
  return points;
}

function strokesOf(points) {
  const strokes = [];
  for (const [index, point] of points.entries()) {
    if (point[2] !== 'down') continue;
    if (points[index - 1][2] !== 'down') strokes.push([points[index - 1]]);
    strokes.at(-1).push(point);
  }
  return strokes;
}

describe.each([
  ['one advance', 360_000],
  ['frames of 50 ms', 50],
])('the circle and star in %s', (_, stepMs) => {
  const programs = readFileSync(join(ROOT, 'examples/circle-and-star/programs.txt'), 'utf8').trim().split('\n');
  const axes = [{ sensors: 'active-low' }, { sensors: 'active-low' }];
  const { simulation, send } = simulate({ id: 'p', model: 'ezquad-servo', axes });
  const plot = {
    x: { device: 'p', axis: 1 },
    y: { device: 'p', axis: 2 },
    pen: { device: 'p', output: 'axis1.driver1' },
  };
  const tracer = new PathTracer(simulation, plot);
  for (const line of programs) send(line, 1500);
  for (const line of ['/1e0R', '/1R', '/1R']) send(line, 5000);
  const points = [];
  for (let timeMs = 0; timeMs < 360_000; timeMs += stepMs) {
    simulation.clock.advance(stepMs);
    points.push(...takeAll(tracer));
  }
  const strokes = strokesOf(points);

  test('is three strokes of one unbroken path', () => {
    expect(strokes).toHaveLength(3);
    expect(points.filter(([, , how]) => how === 'jump')).toEqual([[5000, 5000, 'jump']]);
  });

  test('has every corner of the star', () => {
    const corners = [...programs[0].matchAll(/A(\d+),(\d+)/g)].map(([, x, y]) => `${x},${y}`);
    expect(strokes[0].map(([x, y]) => `${x},${y}`)).toEqual(expect.arrayContaining(corners));
  });

  test.each([
    [1, 7000],
    [2, 32_000],
  ])('has lines that keep within a quarter step of circle %d, all the way round', (index, radius) => {
    const chords = strokes[index].slice(1).map((to, at) => [strokes[index][at], to]);
    const errors = chords.map(([[x0, y0], [x1, y1]]) =>
      Math.abs(Math.hypot((x0 + x1) / 2 - 33_070, (y0 + y1) / 2 - 35_200) - radius),
    );
    const length = chords.reduce((sum, [[x0, y0], [x1, y1]]) => sum + Math.hypot(x1 - x0, y1 - y0), 0);
    expect(Math.max(...errors)).toBeLessThan(0.26);
    expect(length / (2 * Math.PI * radius)).toBeCloseTo(1, 4);
  });
});

function twoSteppers() {
  const { simulation, send } = simulate(
    { id: 'x', model: 'ezhr17en', address: 1 },
    { id: 'y', model: 'ezhr17en', address: 2 },
  );
  const trace = (pen = undefined) =>
    new PathTracer(simulation, { x: { device: 'x', axis: 1 }, y: { device: 'y', axis: 1 }, pen });
  return { simulation, send, trace };
}

test('a straight move is one line, and rest adds nothing', () => {
  const { simulation, send, trace } = twoSteppers();
  const tracer = trace();
  send('/1A1000R', 1000);
  send('/2A2000R', 1000);
  expect(takeAll(tracer)).toEqual([
    [5000, 5000, 'jump'],
    [6000, 5000, 'down'],
    [6000, 7000, 'down'],
  ]);
  simulation.clock.advance(1000);
  expect(tracer.take()).toBeUndefined();
});

test('a path that begins in mid-move starts where the carriage is, with the pen as it is', () => {
  const { simulation, send, trace } = twoSteppers();
  send('/1J1V1000A2000R', 1000);
  const tracer = trace({ device: 'x', output: 'driver1' });
  simulation.clock.advance(2000);
  expect(takeAll(tracer)).toEqual([
    [expect.closeTo(6000, 0), 5000, 'jump'],
    [7000, 5000, 'down'],
  ]);
});

test('a reset and a push break the path, and a power cut lifts the pen', () => {
  const { simulation, send, trace } = twoSteppers();
  const tracer = trace({ device: 'x', output: 'driver1' });
  send('/1J1A1000R', 1000);
  simulation.device('x').setPower('cycle');
  send('/2A500R', 1000);
  simulation.device('y').push(1, 100);
  send('/1J1R', 10);
  simulation.reset();
  send('/1A300R', 1000);
  expect(takeAll(tracer)).toEqual([
    [5000, 5000, 'jump'],
    [6000, 5000, 'down'],
    [6000, 5500, 'up'],
    [6000, 5600, 'jump'],
    [5000, 5000, 'jump'],
    [5300, 5000, 'up'],
  ]);
});

test('a jammed carriage draws nothing', () => {
  const { simulation, send, trace } = twoSteppers();
  const tracer = trace();
  simulation.device('x').setJammed(1, true);
  send('/1A1000R', 1000);
  expect(takeAll(tracer)).toEqual([[5000, 5000, 'jump']]);
});

test('motion that nobody takes is kept up to a limit, newest first, and the rest is owned up to', () => {
  const { send, trace } = twoSteppers();
  const tracer = trace();
  // Each of the 30,000 moves takes 10 steps at 1000 steps a second, and a sixth of a millisecond for its ramps.
  send('/1V1000gP10G30000R', 400_000);
  const { points, droppedMs } = tracer.take();
  const all = [...points, ...takeAll(tracer)];
  expect(points.length).toBeLessThan(2500);
  expect(all.length).toBeLessThanOrEqual(MAX_SPANS + 1);
  expect([all[0][2], all.at(-1)[0]]).toEqual(['jump', 305_000]);
  expect(droppedMs).toBeGreaterThan(200_000);
});
