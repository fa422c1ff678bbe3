import type { AxisSetup } from '@vbus/control-api';
import type { VNode } from 'preact';
import { Toggle } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { Track } from '../plots/track.js';
import { act, at } from '../session/api.js';
import { canAct, shownAxis } from '../session/choice.js';
import { isReport, link } from '../session/link.js';
import type { Board } from '../session/rig.js';
import { axisColour } from '../session/theme.js';
import { whole } from '../text/numbers.js';
import { unitOf } from '../text/units.js';
import { Drive } from './drive.js';

function AxisRows({ board, setup, number }: { board: Board; setup: AxisSetup; number: number }): VNode {
  const state = shownAxis(board, number);
  const { name } = setup;
  const setJammed = (jammed: boolean): unknown => act('PATCH', at('devices', board.id, 'axes', number), { jammed });
  return (
    <tbody aria-label={`Axis ${number}`} style={{ '--axis': `var(--${axisColour(number - 1)})` }}>
      {name !== undefined && (
        <tr>
          <th class="axis-name" colSpan={5}>
            {number} {name}
          </th>
        </tr>
      )}
      <tr>
        <th scope="row">{name === undefined && number}</th>
        <td class="counter">{state && whole(state.position)}</td>
        <td class="physical">{state && unitOf(setup).text(state.physical)}</td>
        <td class={state?.lost ? 'lost bad' : 'lost muted'}>{state && whole(state.lost)}</td>
        <td class={state?.moving ? 'velocity' : 'velocity muted'}>{state && whole(state.velocity)}</td>
      </tr>
      <tr>
        <td colSpan={5}>
          <fieldset class="travel" disabled={!canAct.value}>
            {state ? <Track setup={setup} state={state} /> : <div class="track" />}
            <Toggle label={`Jam axis ${number}`} on={state?.jammed ?? false} onChange={setJammed}>
              Jam
            </Toggle>
          </fieldset>
        </td>
      </tr>
    </tbody>
  );
}

export function AxesPanel({ board }: { board: Board }): VNode {
  if (board.axes.length === 0)
    return (
      <Panel title="Axes" class="axes">
        <p class="empty">This board has no axes.</p>
      </Panel>
    );
  return (
    <Panel title="Axes" class="axes">
      <table>
        <thead>
          <tr>
            <td />
            <th title="Where the board believes that it is">Counter</th>
            <th class="carriage-heading" title="Where the carriage really is, in the rig's unit or in motor steps">
              Carriage
            </th>
            <th title="Motor steps that the carriage has missed since the counter was last set">Lost</th>
            <th title="Of the counter, per second">Velocity</th>
          </tr>
        </thead>
        {board.axes.map((setup, index) => (
          <AxisRows key={index} board={board} setup={setup} number={index + 1} />
        ))}
      </table>
      {!isReport.value && (
        <fieldset aria-label="Drive" disabled={link.value !== 'live'}>
          <Drive board={board} />
        </fieldset>
      )}
    </Panel>
  );
}
