import type { Size } from '../parts/size.js';
import type { Range } from '../past/series.js';
import { themed } from '../session/theme.js';
import { roundUp } from '../text/numbers.js';

const TICK_PIXELS = 76;
const HATCH_PIXELS = 7;

/** The times at which the ruler and the lanes have their lines. */
export function ticksOf({ fromMs, toMs }: Range, width: number): { stepMs: number; timesMs: number[] } {
  const stepMs = roundUp(((toMs - fromMs) / width) * TICK_PIXELS * 1000) / 1000;
  const first = Math.ceil(fromMs / stepMs);
  const count = Math.floor(toMs / stepMs) - first + 1;
  return { stepMs, timesMs: Array.from({ length: count }, (_, index) => (first + index) * stepMs) };
}

/** One lane's canvas, with board time across it. */
export class Strip {
  readonly width: number;
  readonly height: number;
  /** The part of the range that has happened. */
  readonly known: Range;

  constructor(
    readonly context: CanvasRenderingContext2D,
    size: Size,
    readonly range: Range,
    untilMs: number,
  ) {
    [this.width, this.height] = [size.width, size.height];
    this.known = { fromMs: range.fromMs, toMs: Math.min(range.toMs, untilMs) };
    context.canvas.width = size.width * devicePixelRatio;
    context.canvas.height = size.height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = `10px ${themed('mono')}`;
    context.textBaseline = 'middle';
    context.lineJoin = 'round';
  }

  /** The last pixel is kept for what happens at the range's very end. */
  x(timeMs: number): number {
    return ((timeMs - this.range.fromMs) / (this.range.toMs - this.range.fromMs)) * (this.width - 1);
  }

  /** `colour` is a variable of the style sheet. */
  paint(colour: string, alpha = 1): CanvasRenderingContext2D {
    const { context } = this;
    context.fillStyle = themed(colour);
    context.strokeStyle = context.fillStyle;
    context.globalAlpha = alpha;
    return context;
  }

  grid(): void {
    const context = this.paint('grid');
    for (const timeMs of ticksOf(this.range, this.width).timesMs)
      context.fillRect(Math.round(this.x(timeMs)), 0, 1, this.height);
  }

  /** Fills the lane's height over some times, with at least a pixel for each. */
  bands(ranges: readonly Range[], colour: string, alpha: number): void {
    const path = new Path2D();
    for (const { fromMs, toMs } of ranges)
      path.rect(this.x(fromMs), 0, Math.max(1, this.x(toMs) - this.x(fromMs)), this.height);
    this.paint(colour, alpha).fill(path);
  }

  /** Marks a time of which nothing is kept. */
  hatch({ fromMs, toMs }: Range): void {
    const [left, right] = [Math.max(0, this.x(fromMs)), Math.min(this.width, this.x(toMs))];
    if (right <= left) return;
    const context = this.paint('edge', 0.6);
    context.save();
    context.beginPath();
    context.rect(left, 0, right - left, this.height);
    context.clip();
    context.beginPath();
    for (let x = left - this.height; x < right; x += HATCH_PIXELS) {
      context.moveTo(x, this.height);
      context.lineTo(x + this.height, 0);
    }
    context.lineWidth = 1;
    context.stroke();
    context.restore();
  }

  /** A dashed line across the lane. */
  level(y: number, colour: string): void {
    const context = this.paint(colour, 0.7);
    for (let x = 0; x < this.width; x += 6) context.fillRect(x, Math.round(y), 3, 1);
  }

  /** Small text that stays readable over a curve. */
  label(text: string, x: number, y: number, colour = 'muted', align: CanvasTextAlign = 'left'): void {
    this.context.textAlign = align;
    this.context.lineWidth = 3;
    this.paint('panel', 0.9).strokeText(text, x, y);
    this.paint(colour).fillText(text, x, y);
  }
}
