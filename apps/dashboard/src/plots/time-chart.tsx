import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { useSize } from '../parts/size.js';
import { history, historyIsBehind } from '../session/choice.js';
import { clock } from '../session/rig.js';
import { axisColour, isDark, themed } from '../session/theme.js';
import { tickLabels } from '../text/numbers.js';
import { columnsOf, type Quantity } from './columns.js';

interface Props {
  readonly label: string;
  readonly quantity: Quantity;
  readonly axisCount: number;
  /** Null for all that is kept. */
  readonly windowMs: number | null;
}

const SHORTEST_WINDOW_MS = 1000;
const PADDING = 0.08;

function optionsFor(axisCount: number): uPlot.Options {
  const axis = {
    stroke: themed('muted'),
    font: `10px ${themed('mono')}`,
    grid: { stroke: themed('grid'), width: 1 },
    ticks: { show: false },
    gap: 4,
  };
  const range = (_: uPlot, min: number | null, max: number | null): uPlot.Range.MinMax => {
    const padding = Math.max(1, ((max ?? 0) - (min ?? 0)) * PADDING);
    return [(min ?? 0) - padding, (max ?? 0) + padding];
  };
  const lines = Array.from({ length: axisCount }, (_, index) => ({
    stroke: themed(axisColour(index)),
    width: 1.5,
    pxAlign: 0,
    points: { show: false },
  }));
  return {
    width: 0,
    height: 0,
    padding: [6, 20, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { range } },
    axes: [
      { ...axis, size: 20, space: 70, values: (_, ticks) => ticks.map((tick) => `${Number(tick.toFixed(3))} s`) },
      { ...axis, size: 48, space: 22, values: (_, ticks) => tickLabels(ticks) },
    ],
    // Axis 1 is drawn last, so that idle axes do not hide it.
    series: [{}, ...lines.reverse()],
  };
}

/** One quantity of each axis over board time. */
export function TimeChart({ label, quantity, axisCount, windowMs }: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const size = useSize(host);
  const dark = isDark.value;
  useEffect(() => {
    const chart = new uPlot(optionsFor(axisCount), [[]], host.current ?? undefined);
    const stopSizing = effect(() => chart.setSize(size.value));
    const stopDrawing = effect(() => {
      const rows = history.live.items;
      const nowMs = (historyIsBehind.value ? rows.at(-1)?.[0] : clock.value?.nowMs) ?? 0;
      if (document.hidden) return;
      const fromMs = Math.max(rows[0]?.[0] ?? nowMs, windowMs === null ? 0 : nowMs - windowMs);
      const [times, ...axes] = columnsOf(rows, axisCount, quantity, { fromMs, toMs: nowMs });
      chart.batch(() => {
        chart.setData([times, ...axes.reverse()], false);
        chart.setScale('x', { min: fromMs / 1000, max: Math.max(nowMs, fromMs + SHORTEST_WINDOW_MS) / 1000 });
      });
    });
    return () => {
      stopSizing();
      stopDrawing();
      chart.destroy();
    };
  }, [quantity, axisCount, windowMs, dark, size]);
  return (
    <figure class="chart">
      <figcaption>{label}</figcaption>
      <div ref={host} role="img" aria-label={`${label}, over time`} />
    </figure>
  );
}
