// What the pointer, the fingers and the keys do on the timeline.
import type { Entry } from '../past/entries.js';
import { indexAt, lastAtOrBefore, type Range } from '../past/series.js';
import { cursor, follow, hoverMs, pick, range, show, zoom } from '../session/moment.js';
import { past } from '../session/past.js';

const DRAG_PIXELS = 4;
const REACH_PIXELS = 7;
const ZOOM_PER_WHEEL_PIXEL = 0.003;
const WHEEL_LINE_PIXELS = 32;
const KEY_STEP_SHARE = 0.01;

export class Gestures {
  /** Each pointer that is down, and where across the plot. */
  private readonly pointers = new Map<number, number>();
  private start: { readonly xs: readonly number[]; readonly range: Range } | undefined;
  private isDragging = false;

  /** `plot` gives the place on the screen of the part that shows board time. */
  constructor(private readonly plot: () => DOMRect | undefined) {}

  down(event: PointerEvent): void {
    if (event.button !== 0 || this.shareOf(event) < 0) return;
    this.pointers.set(event.pointerId, this.shareOf(event));
    this.start = { xs: [...this.pointers.values()], range: range.value };
    this.isDragging = this.pointers.size > 1;
  }

  move(event: PointerEvent): void {
    const share = this.shareOf(event);
    hoverMs.value = event.pointerType === 'mouse' && share >= 0 && share <= 1 ? this.timeAt(share) : undefined;
    if (!this.start || !this.pointers.has(event.pointerId)) return;
    this.pointers.set(event.pointerId, share);
    const [[from = 0, fromOther], [to = 0, toOther]] = [this.start.xs, [...this.pointers.values()]];
    this.isDragging ||= Math.abs(to - from) * this.width > DRAG_PIXELS;
    if (!this.isDragging) return;
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
    const { fromMs, toMs } = this.start.range;
    const pinch =
      fromOther === undefined || toOther === undefined ? 1 : Math.abs((fromOther - from) / (toOther - to || 1));
    const spanMs = (toMs - fromMs) * pinch;
    show(fromMs + from * (toMs - fromMs) - to * spanMs, spanMs);
  }

  /** Returns whether it ends a click, and not a drag. */
  up(event: PointerEvent): boolean {
    const wasDown = this.pointers.delete(event.pointerId);
    this.start = this.pointers.size > 0 ? { xs: [...this.pointers.values()], range: range.value } : undefined;
    return wasDown && !this.isDragging;
  }

  wheel(event: WheelEvent): void {
    const share = this.shareOf(event);
    // Over the names, the wheel scrolls the lanes.
    if (share < 0) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS;
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    const { fromMs, toMs } = range.value;
    if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY))
      show(fromMs + ((sideways * pixels) / this.width) * (toMs - fromMs), toMs - fromMs);
    else zoom(Math.exp(event.deltaY * pixels * ZOOM_PER_WHEEL_PIXEL), this.timeAt(share));
    hoverMs.value = this.timeAt(share);
  }

  timeOf(event: MouseEvent): number {
    return this.timeAt(this.shareOf(event));
  }

  /** The entry that a pointer at this time is on. */
  nearest(entries: readonly Entry[], timeMs: number): Entry | undefined {
    const { fromMs, toMs } = range.value;
    const reachMs = (REACH_PIXELS / this.width) * (toMs - fromMs);
    const near = entries.slice(indexAt(entries, timeMs - reachMs) + 1, indexAt(entries, timeMs + reachMs) + 1);
    const rank = (entry: Entry): number => {
      if (entry.type === 'note') return ['error', 'warning', 'info'].indexOf(entry.level);
      return entry.type === 'frame' && !entry.text.query && entry.text.device === undefined ? 0 : 1;
    };
    const cost = (entry: Entry): number => rank(entry) * reachMs + Math.abs(entry.timeMs - timeMs);
    return near.reduce<Entry | undefined>(
      (best, entry) => (best && cost(best) <= cost(entry) ? best : entry),
      undefined,
    );
  }

  private get width(): number {
    return this.plot()?.width ?? 1;
  }

  private shareOf({ clientX }: MouseEvent): number {
    return (clientX - (this.plot()?.left ?? 0)) / this.width;
  }

  private timeAt(share: number): number {
    const { fromMs, toMs } = range.value;
    return fromMs + share * (toMs - fromMs);
  }
}

/** Moves the cursor to the next or the last entry of a list, or round to its other end. */
export function neighbour(entries: readonly Entry[], direction: 1 | -1): Entry | undefined {
  const moment = cursor.value;
  if (!moment) return entries.at(direction > 0 ? 0 : -1);
  const { key, timeMs } = moment;
  const index = key === undefined ? indexAt(entries, timeMs) : lastAtOrBefore(entries, (entry) => entry.key, key);
  const next = direction > 0 ? index + 1 : index - Number(entries[index]?.key === key);
  return entries.at(next % entries.length);
}

export function pressKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { fromMs, toMs } = range.value;
  const step = (direction: number): void => {
    const stepMs = (toMs - fromMs) * KEY_STEP_SHARE * (event.shiftKey ? 10 : 1);
    pick({ timeMs: (cursor.value?.timeMs ?? toMs) + direction * stepMs });
  };
  const actions: Readonly<Record<string, () => void>> = {
    ArrowLeft: () => step(-1),
    ArrowRight: () => step(1),
    '+': () => zoom(0.5),
    '=': () => zoom(0.5),
    '-': () => zoom(2),
    Home: () => pick({ timeMs: past().fromMs }),
    End: () => follow(),
    Escape: () => follow(),
  };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  hoverMs.value = undefined;
  action();
}
