import { computed, signal } from '@preact/signals';
import { board } from './choice.js';
import { past } from './past.js';
import { type Board, rig } from './rig.js';

export interface AxisName {
  readonly device: string;
  readonly axis: number;
}

export interface Plot {
  readonly x: AxisName;
  readonly y: AxisName;
  readonly pen?: { readonly device: string; readonly output: string };
}

/** On a bus with more boards, two that move are unlikely to be one table. */
const FEW_BOARDS = 3;

export function axesOf({ id, axes }: Board): AxisName[] {
  return axes.map((_, index) => ({ device: id, axis: index + 1 }));
}

/** The board's first two axes, or its one and the nearest other. Its first on/off output is the pen. */
function usualPlot(of: Board): Plot | undefined {
  const { buses, boards } = rig.value;
  const neighbours = buses.get(of.bus)?.boards ?? [];
  const pair = [...new Set([of, ...neighbours, ...boards.values()])].flatMap(axesOf).slice(0, 2);
  const order = [...boards.keys()];
  // Two boards make the same plot, whichever of them is chosen.
  const [x, y] = pair.sort((a, b) => order.indexOf(a.device) - order.indexOf(b.device));
  const output = boards.get(x?.device ?? '')?.outputs.find(({ unit }) => unit === undefined)?.name;
  return x && y && { x, y, pen: output === undefined ? undefined : { device: x.device, output } };
}

export const chosenPlot = signal<Plot | undefined>(undefined);

/** It follows the board until the user sets it up. */
export const plot = computed(() => {
  const chosen = chosenPlot.value;
  const fitsRig = chosen && [chosen.x, chosen.y].every(({ device }) => rig.value.boards.has(device));
  return fitsRig ? chosen : board.value && usualPlot(board.value);
});

/** Undefined until the user says. Till then the plot appears once both its axes have moved, if they look like a pair. */
export const wantsPlot = signal<boolean | undefined>(undefined);

export const showsPlot = computed(() => {
  if (!plot.value) return false;
  const axes = [plot.value.x, plot.value.y];
  const [x, y] = axes.map(({ device }) => rig.value.boards.get(device));
  const isPair =
    x === y || (x?.bus === y?.bus && (rig.value.buses.get(x?.bus ?? '')?.boards.length ?? 0) <= FEW_BOARDS);
  return wantsPlot.value ?? (isPair && axes.every(({ device, axis }) => past().hasMoved(device, axis)));
});
