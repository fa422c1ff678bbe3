import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { Select, Toggle } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { act, at, problem } from '../session/api.js';
import { logsAllBuses } from '../session/choice.js';
import { type Line, log, replayable } from '../session/log.js';
import { type Board, rig } from '../session/rig.js';
import { CommandLine } from './command-line.js';
import { TrafficLines, type View } from './traffic-lines.js';

async function saveTranscript(lines: readonly Line[], bus: string): Promise<void> {
  const traffic = replayable(lines, bus).map(({ timeMs, from, bytes }) => ({ timeMs, from, bytes }));
  if (traffic.length === 0) {
    problem.value = `There is nothing to save: the log has no command on ${bus} since the last reset or gap.`;
    return;
  }
  const answer = await act<{ text: string }>('POST', at('buses', bus, 'transcript'), { traffic });
  if (!answer) return;
  const href = URL.createObjectURL(new Blob([answer.text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: `${bus}.vbus` }).click();
  URL.revokeObjectURL(href);
}

export function TrafficPanel({ board }: { board: Board }): VNode {
  const settings = useSignal<Omit<View, 'bus'>>({ filter: '', notesOnly: false, hex: false, paused: undefined });
  const change = (part: Partial<View>): void => {
    settings.value = { ...settings.value, ...part };
  };
  const clear = (): void => {
    log.clear();
    change({ paused: undefined });
  };
  const view = { ...settings.value, bus: logsAllBuses.value ? undefined : board.bus };
  const tools = (
    <>
      <input
        type="search"
        aria-label="Filter the traffic"
        placeholder="Filter"
        value={view.filter}
        onInput={({ currentTarget }) => change({ filter: currentTarget.value })}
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
        <Toggle label="Notes only" on={view.notesOnly} onChange={(notesOnly) => change({ notesOnly })}>
          Notes
        </Toggle>
        <Toggle label="Hex" on={view.hex} onChange={(hex) => change({ hex })} />
        <Toggle
          label="Pause the log"
          on={view.paused !== undefined}
          onChange={(on) => change({ paused: on ? [...log.items] : undefined })}
        >
          Pause
        </Toggle>
      </span>
      <button type="button" aria-label="Clear the log" onClick={clear}>
        Clear
      </button>
      <button
        type="button"
        title={`Saves the traffic of ${board.bus} as a file that "vbus test" runs`}
        onClick={() => saveTranscript(view.paused ?? log.items, board.bus)}
      >
        Save transcript
      </button>
    </>
  );
  return (
    <Panel title="Traffic" class="traffic" tools={tools}>
      <TrafficLines view={view} />
      <CommandLine board={board} />
    </Panel>
  );
}
