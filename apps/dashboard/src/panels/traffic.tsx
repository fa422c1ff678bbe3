import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Filter } from '../log/filter.js';
import { Folder } from '../log/fold.js';
import { LogLines } from '../log/lines.js';
import { replayable, saveTranscript } from '../log/transcript.js';
import { Select, Toggle } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import type { Entry } from '../past/entries.js';
import type { Past } from '../past/past.js';
import { indexAt } from '../past/series.js';
import { logsAllBuses } from '../session/choice.js';
import { isReport } from '../session/link.js';
import { cursor } from '../session/moment.js';
import { past } from '../session/past.js';
import { type Board, rig } from '../session/rig.js';
import { visit } from '../session/visits.js';
import { CommandLine } from './command-line.js';

const NEVER = Number.POSITIVE_INFINITY;

/** Where the user cleared and paused the log. They hold for one run's journal. */
interface Bounds {
  readonly of?: Past;
  readonly cleared: number;
  readonly paused: number;
}

const NO_BOUNDS: Bounds = { cleared: -NEVER, paused: NEVER };

export function TrafficPanel({ board }: { board: Board }): VNode {
  const settings = useSignal({ text: '', notesOnly: false, hex: false, folds: true });
  const change = (part: Partial<typeof settings.value>): void => {
    settings.value = { ...settings.value, ...part };
  };
  const known = past();
  const { entries } = known;
  const bounds = useSignal(NO_BOUNDS);
  const { cleared, paused } = bounds.value.of === known ? bounds.value : NO_BOUNDS;
  const folder = useMemo(() => new Folder(entries), [entries]);
  const { text, notesOnly, hex, folds } = settings.value;
  const filter: Filter = { text, notesOnly, hex, bus: logsAllBuses.value ? undefined : board.bus };

  /** Ends the open folds, so that what comes next lies beyond the key. */
  const cutHere = (): number => {
    folder.update();
    folder.closeAll();
    return entries.at(-1)?.key ?? -NEVER;
  };
  const save = (): void => {
    const moment = cursor.value;
    const key = moment ? (moment.key ?? entries[indexAt(entries, moment.timeMs)]?.key ?? -NEVER) : paused;
    const shown = entries.filter((entry) => entry.key > cleared && entry.key <= paused);
    saveTranscript(replayable(shown, board.bus, key), board.bus);
  };
  const unfold = (entry: Entry): void => {
    change({ folds: false });
    visit(entry);
  };
  const tools = (
    <>
      <input
        type="search"
        aria-label="Filter the traffic"
        placeholder="Filter"
        value={text}
        onInput={({ currentTarget }) => change({ text: currentTarget.value })}
      />
      {rig.value.buses.size > 1 && (
        <Select
          label="Buses to log"
          options={[
            [true, 'All buses'],
            [false, 'This bus'],
          ]}
          value={logsAllBuses.value}
          onChange={(all) => (logsAllBuses.value = all)}
        />
      )}
      <span class="joined">
        <Toggle label="Notes only" on={notesOnly} onChange={(notesOnly) => change({ notesOnly })}>
          Notes
        </Toggle>
        <Toggle label="Fold repeats" on={folds} onChange={(folds) => change({ folds })}>
          Fold
        </Toggle>
        <Toggle label="Hex" on={hex} onChange={(hex) => change({ hex })} />
      </span>
      {!isReport.value && (
        <span class="joined">
          <Toggle
            label="Pause the log"
            on={paused !== NEVER}
            onChange={(on) => (bounds.value = { of: known, cleared, paused: on ? cutHere() : NEVER })}
          >
            Pause
          </Toggle>
          <button
            type="button"
            aria-label="Clear the log"
            onClick={() => (bounds.value = { of: known, cleared: cutHere(), paused: NEVER })}
          >
            Clear
          </button>
        </span>
      )}
      <button type="button" title={`Saves the traffic of ${board.bus} as a file that "vbus test" runs`} onClick={save}>
        Save transcript
      </button>
    </>
  );
  const lines = folds ? folder.update() : entries;
  return (
    <Panel title="Traffic" class="traffic" tools={tools}>
      <LogLines lines={lines} filter={filter} keys={[cleared, paused]} onUnfold={unfold} />
      {!isReport.value && <CommandLine board={board} />}
    </Panel>
  );
}
