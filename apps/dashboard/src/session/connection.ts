import { batch, effect, signal } from '@preact/signals';
import type { FaultKind, Frame, RigView } from '@vbus/control-api';
import { act, at, call, newestOnly, Refusal, watchEvents } from './api.js';
import {
  adoptRig,
  board,
  choice,
  history,
  historyIsBehind,
  isPlotted,
  lastDetail,
  lastMemory,
  path,
} from './choice.js';
import { log } from './log.js';
import { clock, faultKinds, faults, rig, rigOf } from './rig.js';

export type Link = 'connecting' | 'live' | 'gone' | 'refused' | 'crowded';

const RETRY_MS = 1000;
/** vbus sends a frame every second at least. */
const SILENCE_MS = 8000;
const LINK_OF_STATUS: Readonly<Record<number, Link>> = { 401: 'refused', 429: 'crowded' };

export const link = signal<Link>('connecting');
let knownRig = '';

function takeFrame(frame: Frame): void {
  const { buses, boards } = rig.peek();
  clock.value = frame.clock;
  for (const view of frame.buses ?? []) {
    const bus = buses.get(view.name);
    if (bus) bus.view.value = view;
  }
  for (const brief of frame.devices ?? []) {
    const board = boards.get(brief.id);
    if (board) board.brief.value = brief;
  }
  if (frame.faults) faults.value = frame.faults;
  if (frame.detail) lastDetail.value = frame.detail;
  if (frame.memory) lastMemory.value = frame.memory;
  // Frames that were on their way when the choice changed are of the old choice.
  if (frame.history && frame.history.device === board.peek()?.id) {
    history.add(frame.history.rows, frame.history.droppedMs);
    historyIsBehind.value = frame.history.behind;
  }
  if (frame.path && isPlotted(frame.path)) path.add(frame.path.points, frame.path.droppedMs);
  if (frame.log) log.take(frame.log);
}

/** After a break, the same rig keeps its drawing and its place. Board time may have started again, so the charts do not. */
function takeRig(view: RigView): void {
  const description = JSON.stringify(view.buses.map(({ name, devices }) => [name, devices]));
  if (description !== knownRig) adoptRig(rigOf(view));
  if (knownRig !== '') log.gap(view.clock.nowMs, 'Reconnected. What happened meanwhile was not kept');
  knownRig = description;
  clock.value = view.clock;
  history.clear();
}

/** Follows vbus until the stream ends or falls silent. */
async function follow(): Promise<void> {
  const ending = new AbortController();
  const { signal } = ending;
  let watchdog = setTimeout(() => ending.abort(), SILENCE_MS);
  let stopChoosing: (() => void) | undefined;
  try {
    const view = await call<RigView>('GET', at('rig'), undefined, signal);
    faultKinds.value = await call<FaultKind[]>('GET', at('fault-kinds'), undefined, signal);
    for await (const event of watchEvents(signal)) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => ending.abort(), SILENCE_MS);
      if (event.type === 'frame') batch(() => takeFrame(event.data));
      if (event.type !== 'opened') continue;
      batch(() => takeRig(view));
      const choose = newestOnly(async (body: object) => {
        if ((await act('PUT', at('watch', event.data.id), body)) && !signal.aborted) link.value = 'live';
      });
      stopChoosing = effect(() => void choose(choice.value));
    }
  } finally {
    clearTimeout(watchdog);
    stopChoosing?.();
    ending.abort();
  }
}

export async function stayConnected(): Promise<never> {
  for (;;) {
    link.value = await follow().then(
      (): Link => 'gone',
      (error): Link => (error instanceof Refusal && LINK_OF_STATUS[error.status]) || 'gone',
    );
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
