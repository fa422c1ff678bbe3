// Which part of board time the page shows, and the moment that the user has picked in it.
import { batch, computed, signal } from '@preact/signals';
import type { Range, Timed } from '../past/series.js';
import { past } from './past.js';

export interface Moment extends Timed {
  /** The entry of the log, where the user picked one. */
  readonly key?: number;
}

export const ALL = Number.POSITIVE_INFINITY;
const SHORTEST_SPAN_MS = 0.5;
/** With less board time than this, the axis is not stretched to fill. */
const FIRST_SPAN_MS = 100;
/** Going to a moment from a view much wider than this zooms in to it. */
const CLOSE_UP_MS = 4000;

/** A fixed range, or the length of one that ends with the present. */
export const view = signal<Range | number>(ALL);
/** The length to return to. */
let followedMs = ALL;
export const cursor = signal<Moment | undefined>(undefined);
export const hoverMs = signal<number | undefined>(undefined);

function whole(): Range {
  const { fromMs, untilMs } = past();
  return { fromMs, toMs: Math.max(untilMs, fromMs + FIRST_SPAN_MS) };
}

const fromMs = computed(() =>
  typeof view.value === 'number' ? Math.max(whole().fromMs, whole().toMs - view.value) : view.value.fromMs,
);
const toMs = computed(() => (typeof view.value === 'number' ? whole().toMs : view.value.toMs));
export const range = computed((): Range => ({ fromMs: fromMs.value, toMs: toMs.value }));

/** The time whose values stand beside the lanes. */
export const readMs = computed(() => Math.min(past().untilMs, hoverMs.value ?? cursor.value?.timeMs ?? ALL));

export function follow(spanMs = followedMs): void {
  followedMs = spanMs;
  batch(() => {
    view.value = spanMs;
    cursor.value = undefined;
  });
}

/** Shows a range, moved or cut to what there is. */
export function show(fromMs: number, spanMs: number): void {
  const all = whole();
  const span = Math.min(Math.max(spanMs, SHORTEST_SPAN_MS), all.toMs - all.fromMs);
  const from = Math.max(all.fromMs, Math.min(fromMs, all.toMs - span));
  view.value = { fromMs: from, toMs: from + span };
}

/** A factor below 1 zooms in. `aboutMs` keeps its place; with none, the cursor does, or else the present. */
export function zoom(factor: number, aboutMs?: number): void {
  const { fromMs, toMs } = range.value;
  const spanMs = Math.max(SHORTEST_SPAN_MS, (toMs - fromMs) * factor);
  const picked = cursor.value?.timeMs;
  const about = aboutMs ?? (picked !== undefined && picked >= fromMs && picked <= toMs ? picked : undefined);
  if (about === undefined && typeof view.value === 'number') {
    follow(spanMs >= whole().toMs - whole().fromMs ? ALL : spanMs);
    return;
  }
  const fixedMs = about ?? (fromMs + toMs) / 2;
  show(fixedMs - ((fixedMs - fromMs) * spanMs) / (toMs - fromMs), spanMs);
}

/** Sets the cursor, and holds the view still with the cursor in it. */
export function pick({ timeMs, key }: Moment): void {
  const { fromMs, toMs } = range.value;
  const kept = Math.max(past().fromMs, Math.min(timeMs, past().untilMs));
  batch(() => {
    show(kept < fromMs || kept > toMs ? kept - (toMs - fromMs) / 2 : fromMs, toMs - fromMs);
    cursor.value = { timeMs: kept, key };
  });
}

/** As `pick`, and close enough to see what happened there. */
export function goTo(moment: Moment): void {
  const { fromMs, toMs } = range.value;
  batch(() => {
    if (toMs - fromMs > 3 * CLOSE_UP_MS) show(moment.timeMs - CLOSE_UP_MS / 2, CLOSE_UP_MS);
    pick(moment);
  });
}
