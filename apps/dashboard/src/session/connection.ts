import { batch, effect } from '@preact/signals';
import type { FaultKind, Frame, RigView } from '@vbus/control-api';
import { act, at, call, newestOnly, Refusal, watchEvents } from './api.js';
import { adoptRig, board } from './choice.js';
import { type Link, link } from './link.js';
import { ALL, follow } from './moment.js';
import { beginPast, extendPast } from './past.js';
import { clock, faultKinds, faults, rig, rigOf, transcriptHeaders } from './rig.js';

const RETRY_MS = 1000;
/** vbus sends a frame every second at least. */
const SILENCE_MS = 8000;
const LINK_OF_STATUS: Readonly<Record<number, Link>> = { 401: 'refused', 429: 'crowded' };
const USUAL_SPAN_MS = 30_000;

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
  for (const part of ['detail', 'memory', 'panel'] as const) {
    const board = boards.get(frame[part]?.id ?? '');
    if (board) board[part].value = frame[part];
  }
  if (frame.faults) faults.value = frame.faults;
  for (const [bus, header] of Object.entries(frame.transcriptHeaders ?? {})) transcriptHeaders.set(bus, header);
  if (frame.journal) extendPast(frame.journal);
}

/** After a break, the same rig keeps its chosen board. The journal comes anew, as it may be that of another run. */
function takeRig(view: RigView): void {
  const description = JSON.stringify(view.buses.map(({ name, devices }) => [name, devices]));
  if (description !== knownRig) adoptRig(rigOf(view.buses));
  knownRig = description;
  clock.value = view.clock;
  beginPast(0);
  // Somebody who comes late to a run wants to see what has happened, and not the quiet since.
  const { mode, speed, nowMs } = view.clock;
  follow(mode === 'real' && speed <= 1 && nowMs < USUAL_SPAN_MS ? USUAL_SPAN_MS : ALL);
}

/** Follows vbus until the stream ends or falls silent. */
async function listen(): Promise<void> {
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
      stopChoosing = effect(() => void choose({ device: board.value?.id }));
    }
  } finally {
    clearTimeout(watchdog);
    stopChoosing?.();
    ending.abort();
  }
}

export async function stayConnected(): Promise<never> {
  for (;;) {
    link.value = await listen().then(
      (): Link => 'gone',
      (error): Link => (error instanceof Refusal && LINK_OF_STATUS[error.status]) || 'gone',
    );
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
