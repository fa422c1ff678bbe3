import { signal } from '@preact/signals';
import type { JournalPart } from '@vbus/vdevice/journal';
import { Past } from '../past/past.js';
import { rig } from './rig.js';

function emptyPast(fromMs: number): Past {
  return new Past(fromMs, {
    axis: (device, axis) => rig.peek().boards.get(device)?.axes[axis - 1],
    idle: (device, name) =>
      rig
        .peek()
        .boards.get(device)
        ?.inputs.find((input) => input.name === name)?.idle,
  });
}

let current = emptyPast(0);
let isTelling = false;
const version = signal(0);

/** Reading this in a component or an effect runs it again after each change. */
export function past(): Past {
  void version.value;
  return current;
}

export function beginPast(fromMs: number, part?: JournalPart): void {
  current = emptyPast(fromMs);
  if (part) current.take(part);
  version.value++;
}

/** Readers hear of it once for each refresh of the screen, so a hidden page draws nothing. */
export function extendPast(part: JournalPart): void {
  current.take(part);
  if (isTelling) return;
  isTelling = true;
  requestAnimationFrame(() => {
    isTelling = false;
    version.value++;
  });
}
