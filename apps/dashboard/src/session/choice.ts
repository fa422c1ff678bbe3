import { computed, signal } from '@preact/signals';
import type { BoardMemory, BoardPanel, DeviceDetail } from '@vbus/control-api';
import { type AxisValues, axisAt } from '../past/values.js';
import { link } from './link.js';
import { cursor } from './moment.js';
import { past } from './past.js';
import { type Board, type Rig, rig } from './rig.js';

/** On a rig with more buses than this, the log starts with the chosen board's alone. */
const FEW_BUSES = 8;

export const board = signal<Board | undefined>(undefined);
export const logsAllBuses = signal(true);

export const detail = computed((): DeviceDetail | undefined => board.value?.detail.value);
export const memory = computed((): BoardMemory | undefined => board.value?.memory.value);
export const panel = computed((): BoardPanel | undefined => board.value?.panel.value);

/** The board time that the side panels read from the journal. Undefined while they show the state that vbus sends. */
export const pastMs = computed(() => {
  const hasPresent = detail.value !== undefined && link.value !== 'gone';
  return cursor.value?.timeMs ?? (hasPresent ? undefined : past().untilMs);
});

/** Whether the controls act on what the page shows. */
export const canAct = computed(() => link.value === 'live' && cursor.value === undefined);

export function shownAxis({ id }: Board, axis: number): AxisValues | undefined {
  return pastMs.value === undefined ? detail.value?.axes[axis - 1] : axisAt(past(), id, axis, pastMs.value);
}

export function chooseBoard(next: Board | undefined): void {
  if (next) board.value = next;
}

/** Starts afresh on a rig that differs from the one before. */
export function adoptRig(next: Rig): void {
  rig.value = next;
  logsAllBuses.value = next.buses.size <= FEW_BUSES;
  chooseBoard(next.boards.values().next().value);
}
