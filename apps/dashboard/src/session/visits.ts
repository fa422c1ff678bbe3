// Going to an entry of the journal.
import { batch } from '@preact/signals';
import type { Entry, MarkEntry } from '../past/entries.js';
import { chooseBoard } from './choice.js';
import { goTo, pick, show } from './moment.js';
import { past } from './past.js';
import { rig } from './rig.js';

const MARGIN_SHARE = 0.03;
const SAME_INSTANT_MS = 0.002;

/** Goes to the entry's moment, and to its board if it names one. */
export function visit(entry: Entry): void {
  const device = entry.type === 'note' ? entry.device : entry.type === 'frame' ? entry.text.device : undefined;
  batch(() => {
    chooseBoard(rig.value.boards.get(device ?? ''));
    goTo(entry);
  });
}

/** Fits the view to the test that the mark begins or fails. */
export function showMark(mark: MarkEntry): void {
  const { marks, resets, fromMs, untilMs } = past();
  const beginnings = marks.filter(({ failure }) => failure === undefined);
  const startMs = beginnings.findLast(({ key }) => key <= mark.key)?.timeMs ?? fromMs;
  const spanMs = (beginnings.find(({ key }) => key > mark.key)?.timeMs ?? untilMs) - startMs;
  // A test that is marked before its reset begins with the state after it.
  const reset = resets.find(({ key, timeMs }) => key > mark.key && timeMs - mark.timeMs < SAME_INSTANT_MS);
  batch(() => {
    show(startMs - spanMs * MARGIN_SHARE, spanMs * (1 + 2 * MARGIN_SHARE));
    pick(mark.failure === undefined && reset ? { key: mark.key, timeMs: reset.timeMs } : mark);
  });
}
