import type { Size } from '../parts/size.js';
import { themed } from '../session/theme.js';
import { roundUp, tickLabels } from '../text/numbers.js';
import type { PathPoint } from './path.js';

/** One direction of the plot: the steps that it shows, and the pixel of each. */
interface Scale {
  readonly low: number;
  readonly high: number;
  pixelOf(steps: number): number;
}

interface Frame {
  readonly x: Scale;
  readonly y: Scale;
  readonly gridSteps: number;
}

const MARGIN = { left: 38, right: 12, top: 8, bottom: 22 };
const SMALLEST_VIEW_STEPS = 100;
const ROOM = 1.1;
const GRID_PIXELS = 44;
/** Points nearer than this to the last one drawn change nothing on the screen. */
const SAME_PIXEL = 0.3;

function extentOf(points: readonly PathPoint[], index: 0 | 1): { middle: number; length: number } {
  let low = points[0]?.[index] ?? 0;
  let high = low;
  for (const point of points) {
    low = Math.min(low, point[index]);
    high = Math.max(high, point[index]);
  }
  return { middle: (low + high) / 2, length: Math.max(SMALLEST_VIEW_STEPS, high - low) * ROOM };
}

/** Both directions share one scale, so that a circle is round. */
function frameOf(points: readonly PathPoint[], size: Size, perStep: number): Frame {
  const width = size.width - MARGIN.left - MARGIN.right;
  const height = size.height - MARGIN.top - MARGIN.bottom;
  const [x, y] = [extentOf(points, 0), extentOf(points, 1)];
  const stepsPerPixel = Math.max(x.length / width, y.length / height);
  const scale = (middle: number, firstPixel: number, pixels: number, direction: number): Scale => ({
    low: middle - (pixels / 2) * stepsPerPixel,
    high: middle + (pixels / 2) * stepsPerPixel,
    pixelOf: (steps) => firstPixel + pixels / 2 + (direction * (steps - middle)) / stepsPerPixel,
  });
  return {
    x: scale(x.middle, MARGIN.left, width, 1),
    y: scale(y.middle, MARGIN.top, height, -1),
    gridSteps: roundUp(GRID_PIXELS * stepsPerPixel * perStep * 1000) / 1000 / perStep,
  };
}

function drawGrid(context: CanvasRenderingContext2D, { x, y, gridSteps }: Frame, perStep: number): void {
  const labelsOf = ({ low, high, pixelOf }: Scale): [pixel: number, label: string][] => {
    const first = Math.ceil(low / gridSteps);
    const ticks = Array.from(
      { length: Math.floor(high / gridSteps) - first + 1 },
      (_, index) => (first + index) * gridSteps,
    );
    return tickLabels(ticks.map((tick) => Number((tick * perStep).toPrecision(12)))).map((label, index) => [
      pixelOf(ticks[index] as number),
      label,
    ]);
  };
  const [left, right, top, bottom] = [x.pixelOf(x.low), x.pixelOf(x.high), y.pixelOf(y.high), y.pixelOf(y.low)];
  context.fillStyle = themed('grid');
  for (const [pixel] of labelsOf(x)) context.fillRect(Math.round(pixel), top, 1, bottom - top);
  for (const [pixel] of labelsOf(y)) context.fillRect(left, Math.round(pixel), right - left, 1);
  context.font = `10px ${themed('mono')}`;
  context.fillStyle = themed('muted');
  context.textBaseline = 'middle';
  context.textAlign = 'center';
  for (const [pixel, label] of labelsOf(x)) context.fillText(label, pixel, bottom + 10);
  context.textAlign = 'right';
  for (const [pixel, label] of labelsOf(y)) context.fillText(label, left - 5, pixel);
}

function strokesOf(points: readonly PathPoint[], { x, y }: Frame): Record<'down' | 'up', Path2D> {
  const strokes = { down: new Path2D(), up: new Path2D() };
  let last: PathPoint | undefined;
  for (const [index, [xSteps, ySteps, how]] of points.entries()) {
    const point: PathPoint = [x.pixelOf(xSteps), y.pixelOf(ySteps), last ? how : 'jump'];
    if (last && how !== 'jump') {
      const goesOn = points[index + 1]?.[2] === how;
      if (goesOn && Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) < SAME_PIXEL) continue;
      if (last[2] !== how) strokes[how].moveTo(last[0], last[1]);
      strokes[how].lineTo(point[0], point[1]);
    }
    last = point;
  }
  return strokes;
}

/** Ink where the pen was down, a thin line where it was up, and a ring at `head`. `perStep` scales the labels. */
export function drawPath(
  context: CanvasRenderingContext2D,
  points: readonly PathPoint[],
  size: Size,
  head: readonly [x: number, y: number] | undefined,
  perStep: number,
): void {
  if (size.width <= MARGIN.left + MARGIN.right || size.height <= MARGIN.top + MARGIN.bottom) return;
  const frame = frameOf(points, size, perStep);
  drawGrid(context, frame, perStep);
  const stroke = (path: Path2D, colour: string, width: number): void => {
    context.strokeStyle = themed(colour);
    context.lineWidth = width;
    context.stroke(path);
  };
  context.lineJoin = 'round';
  context.lineCap = 'round';
  const { down, up } = strokesOf(points, frame);
  stroke(up, points.some(([, , how]) => how === 'down') ? 'travel' : 'muted', 1);
  stroke(down, 'accent', 2);
  if (!head) return;
  const ring = new Path2D();
  ring.arc(frame.x.pixelOf(head[0]), frame.y.pixelOf(head[1]), 4, 0, 2 * Math.PI);
  stroke(ring, 'text', 1.5);
}
