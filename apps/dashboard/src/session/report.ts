import { batch, signal } from '@preact/signals';
import type { Report, Run } from '@vbus/vdevice/journal';
import { problem } from './api.js';
import { adoptRig, chooseBoard } from './choice.js';
import { link } from './link.js';
import { ALL, follow } from './moment.js';
import { beginPast, past } from './past.js';
import { faults, rigOf, transcriptHeaders } from './rig.js';
import { showMark } from './visits.js';

export const runs = signal<readonly Run[]>([]);
export const run = signal<Run | undefined>(undefined);

export function hasFailure({ journal }: Run): boolean {
  return journal.events?.some((event) => event.type === 'mark' && event.failure !== undefined) ?? false;
}

export function showRun(next: Run): void {
  const noPorts = { path: null, hasClient: false, clientBaudRate: null };
  const rig = rigOf(next.buses.map((bus) => ({ ...bus, ...noPorts })));
  for (const { state, brief, panel } of next.boards) {
    const board = rig.boards.get(state.id);
    if (!board) continue;
    [board.brief.value, board.detail.value, board.memory.value, board.panel.value] = [brief, state, state, panel];
  }
  for (const { name, transcriptHeader } of next.buses) transcriptHeaders.set(name, transcriptHeader);
  document.title = `${next.title} · vbus report`;
  batch(() => {
    run.value = next;
    faults.value = next.faults;
    adoptRig(rig);
    beginPast(next.fromMs, next.journal);
    follow(ALL);
    const { notes, marks, active } = past();
    const firstActive = [...rig.boards.keys()].find((id) => active.has(id));
    chooseBoard(rig.boards.get(notes.find(({ level }) => level === 'error')?.device ?? firstActive ?? ''));
    const failure = marks.find((mark) => mark.failure !== undefined);
    if (failure && marks.length > 2) showMark(failure);
  });
}

/** `packed` is the report's JSON, as gzip in base64. */
export async function openReport(packed: string): Promise<void> {
  link.value = 'report';
  try {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    const unpacking = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
    const report: Report = await new Response(unpacking).json();
    runs.value = report.runs;
  } catch {
    problem.value = 'This report cannot be read. The file may have been cut short or changed.';
    return;
  }
  const first = runs.value.find(hasFailure) ?? runs.value[0];
  if (first) showRun(first);
  else problem.value = 'This report is empty: nothing had run when it was written.';
}
