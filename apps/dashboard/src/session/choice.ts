import { batch, computed, signal } from '@preact/signals';
import type { BoardMemory, DeviceDetail, HistoryRow, PathPoint } from '@vbus/control-api';
import { type Board, type Rig, rig } from './rig.js';
import { Trail } from './trail.js';

export interface AxisName {
  readonly device: string;
  readonly axis: number;
}

export interface Plot {
  readonly x: AxisName;
  readonly y: AxisName;
  readonly pen?: { readonly device: string; readonly output: string };
}

const MAX_PATH_POINTS = 50_000;
const MAX_HISTORY_NUMBERS = 200_000;
/** On a rig with more buses than this, the log starts with the chosen board's alone. */
const FEW_BUSES = 8;

export const board = signal<Board | undefined>(undefined);
export const plot = signal<Plot | undefined>(undefined);
export const logsAllBuses = signal(true);
let plotWasChosen = false;

export const lastDetail = signal<DeviceDetail | undefined>(undefined);
export const lastMemory = signal<BoardMemory | undefined>(undefined);
export const detail = computed(() => (lastDetail.value?.id === board.value?.id ? lastDetail.value : undefined));
export const memory = computed(() => (lastMemory.value?.id === board.value?.id ? lastMemory.value : undefined));
export const history = new Trail<HistoryRow>(() =>
  Math.floor(MAX_HISTORY_NUMBERS / (1 + 3 * (board.peek()?.axes.length ?? 0))),
);
export const historyIsBehind = signal(false);
export const path = new Trail<PathPoint>(() => MAX_PATH_POINTS);

/** The body of `PUT /api/watch/{id}`. */
export const choice = computed(() => ({
  device: board.value?.id,
  bus: logsAllBuses.value ? undefined : board.value?.bus,
  plot: plot.value,
}));

export function axesOf({ id, axes }: Board): AxisName[] {
  return axes.map((_, index) => ({ device: id, axis: index + 1 }));
}

export function isPlotted({ x, y }: Plot): boolean {
  const same = (a: AxisName, b: AxisName | undefined): boolean => a.device === b?.device && a.axis === b.axis;
  return same(x, plot.peek()?.x) && same(y, plot.peek()?.y);
}

/** The board's first two axes, or its one and the nearest other. Its first on/off output is the pen. */
function usualPlot(of: Board): Plot | undefined {
  const { buses, boards } = rig.peek();
  const [x, y] = [...new Set([of, ...(buses.get(of.bus)?.boards ?? []), ...boards.values()])].flatMap(axesOf);
  const output = of.outputs.find(({ unit }) => unit === undefined)?.name;
  return x && y && { x, y, pen: output === undefined ? undefined : { device: of.id, output } };
}

function showPlot(next: Plot | undefined): void {
  if (!next || !isPlotted(next)) path.clear();
  plot.value = next;
}

export function choosePlot(next: Plot): void {
  plotWasChosen = true;
  showPlot(next);
}

/** The plot follows the board, until the user has set it up or it has a drawing to lose. */
export function chooseBoard(next: Board): void {
  if (next === board.peek()) return;
  batch(() => {
    board.value = next;
    history.clear();
    if (!plotWasChosen && path.items.every(([, , how]) => how === 'jump')) showPlot(usualPlot(next));
  });
}

/** Starts afresh on a rig that differs from the one before. */
export function adoptRig(next: Rig): void {
  plotWasChosen = false;
  path.clear();
  rig.value = next;
  logsAllBuses.value = next.buses.size <= FEW_BUSES;
  const [first] = next.boards.values();
  if (first) chooseBoard(first);
}
