import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { Select, Toggle } from '../parts/controls.js';
import { Losses } from '../parts/losses.js';
import { Panel } from '../parts/panel.js';
import { TimeChart } from '../plots/time-chart.js';
import { Track } from '../plots/track.js';
import { act, at } from '../session/api.js';
import { detail, history } from '../session/choice.js';
import type { Board } from '../session/rig.js';
import { axisColour } from '../session/theme.js';
import { whole } from '../text/numbers.js';

const WINDOWS = [
  [2000, '2 s'],
  [30_000, '30 s'],
  [300_000, '5 min'],
  [null, 'All'],
] as const;
const POSITIONS = [
  ['counter', 'Counter'],
  ['carriage', 'Carriage'],
] as const;

const windowMs = signal<number | null>(30_000);
const position = signal<'counter' | 'carriage'>('counter');

function AxisTable({ board }: { board: Board }): VNode {
  return (
    <table>
      <thead>
        <tr>
          <th>Axis</th>
          <th title="Where the board believes that it is">Counter</th>
          <th title="Where the carriage really is, in motor steps">Carriage</th>
          <th class="lost-heading" title="Steps that the carriage has missed since the counter was last set">
            Lost
          </th>
          <th class="velocity-heading" title="Of the counter, per second">
            Velocity
          </th>
          <td />
        </tr>
      </thead>
      {board.axes.map((setup, index) => {
        const number = index + 1;
        const state = detail.value?.axes[index];
        const setJammed = (jammed: boolean): unknown =>
          act('PATCH', at('devices', board.id, 'axes', number), { jammed });
        return (
          <tbody key={number} aria-label={`Axis ${number}`} style={{ '--axis': `var(--${axisColour(index)})` }}>
            <tr>
              <th scope="row">{number}</th>
              <td class="counter">{state && whole(state.position)}</td>
              <td class="physical">{state && whole(state.physical)}</td>
              <td class={state?.lost ? 'lost bad' : 'lost muted'}>{state && whole(state.lost)}</td>
              <td class={state?.moving ? 'velocity' : 'velocity muted'}>{state && whole(state.velocity)}</td>
              <td>
                <Toggle label={`Jam axis ${number}`} on={state?.jammed ?? false} onChange={setJammed}>
                  Jam
                </Toggle>
              </td>
            </tr>
            <tr>
              <td colSpan={6}>{state ? <Track setup={setup} state={state} /> : <div class="track" />}</td>
            </tr>
          </tbody>
        );
      })}
    </table>
  );
}

export function AxesPanel({ board }: { board: Board }): VNode {
  const axisCount = board.axes.length;
  if (axisCount === 0)
    return (
      <Panel title="Axes" class="axes">
        <p class="empty">This board has no axes.</p>
      </Panel>
    );
  const tools = (
    <>
      <Select
        label="Position to chart"
        options={POSITIONS}
        value={position.value}
        onChange={(value) => (position.value = value)}
      />
      <Select<number | null>
        label="Time to chart"
        options={WINDOWS}
        value={windowMs.value}
        onChange={(value) => (windowMs.value = value)}
      />
    </>
  );
  const label = position.value === 'counter' ? 'Counter' : 'Carriage, in motor steps';
  return (
    <Panel title="Axes" class="axes" tools={tools}>
      <AxisTable board={board} />
      <TimeChart label={label} quantity={position.value} axisCount={axisCount} windowMs={windowMs.value} />
      <TimeChart label="Velocity, per second" quantity="velocity" axisCount={axisCount} windowMs={windowMs.value} />
      <Losses of={history} />
    </Panel>
  );
}
