import type { HistoryRow } from '@vbus/control-api';

/** The place of each quantity among the three numbers that a row has for an axis. */
const PLACES = { counter: 0, carriage: 1, velocity: 2 } as const;

export type Quantity = keyof typeof PLACES;

export interface Window {
  readonly fromMs: number;
  readonly toMs: number;
}

/** Rows as the columns that a chart takes: seconds, then one quantity of each axis, null in a gap. The last row holds until the end. */
export function columnsOf(
  rows: readonly HistoryRow[],
  axisCount: number,
  quantity: Quantity,
  { fromMs, toMs }: Window,
): [number[], ...(number | null)[][]] {
  const shown = rows.slice(
    Math.max(
      0,
      rows.findLastIndex(([timeMs = 0]) => timeMs <= fromMs),
    ),
  );
  const [lastMs = toMs, ...held] = shown.at(-1) ?? [];
  if (lastMs < toMs) shown.push([toMs, ...held]);
  return [
    shown.map(([timeMs = 0]) => timeMs / 1000),
    ...Array.from({ length: axisCount }, (_, axis) => shown.map((row) => row[1 + 3 * axis + PLACES[quantity]] ?? null)),
  ];
}
