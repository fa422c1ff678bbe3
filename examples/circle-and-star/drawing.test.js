import { readFileSync } from 'node:fs';
import { readRig, Simulation } from '@vbus/vdevice';
import { expect, test } from 'vitest';

const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

/** Follows the README's steps by hand. Returns where the pen was, every 50 ms, in each stroke. */
function draw() {
  const simulation = new Simulation(readRig(read('rig.yaml'), 'rig.yaml').resolve());
  const send = (line, waitMs) => {
    simulation.bus().write(Buffer.from(`${line}\r`));
    simulation.clock.advance(waitMs);
  };
  for (const line of read('programs.txt').trim().split('\n')) send(line, 1500);
  send('/1e0R', 5000);
  send('/1R', 50);
  send('/1R', 50);

  const strokes = [];
  let wasDown = 0;
  for (let tick = 0; tick < 7200; tick++) {
    simulation.clock.advance(50);
    const { axes, outputs } = simulation.device('plotter').state();
    const isDown = outputs['axis1.driver1'];
    if (isDown && !wasDown) strokes.push([]);
    if (isDown) strokes.at(-1).push([axes[0].physical, axes[1].physical]);
    wasDown = isDown;
  }
  return { strokes, end: simulation.device('plotter').state() };
}

const { strokes, end } = draw();

test('the pen makes three strokes, and the board ends at home, waiting in program 0', () => {
  expect(strokes).toHaveLength(3);
  expect(end.axes.map(({ physical }) => physical).slice(0, 2)).toEqual([0, 0]);
  expect(end.running.text.slice(end.running.from, end.running.to)).toBe('H01');
});

test('the star keeps to the straight lines between its ten points', () => {
  const points = [
    ...read('programs.txt')
      .split('\n')[0]
      .matchAll(/A(\d+),(\d+)/g),
  ].map(([, x, y]) => [+x, +y]);
  const offLine = ([x, y], [x0, y0], [x1, y1]) =>
    Math.abs((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) / Math.hypot(x1 - x0, y1 - y0);
  expect(points).toHaveLength(11);
  for (const pen of strokes[0]) {
    expect(Math.min(...points.slice(1).map((point, index) => offLine(pen, points[index], point)))).toBeLessThan(2);
  }
  for (const [x, y] of points) expect(strokes[0].some((pen) => Math.hypot(pen[0] - x, pen[1] - y) < 50)).toBe(true);
});

test.each([
  [1, 7000],
  [2, 32_000],
])('stroke %d is a whole circle of radius %d about 33070, 35200, at 1000 counts a second', (index, radius) => {
  for (const [x, y] of strokes[index]) expect(Math.abs(Math.hypot(x - 33_070, y - 35_200) - radius)).toBeLessThan(2);
  expect(strokes[index].length * 0.05).toBeCloseTo((2 * Math.PI * radius) / 1000, 0);
});
