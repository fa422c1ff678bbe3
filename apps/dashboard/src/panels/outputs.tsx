import type { OutputSpec } from '@vbus/control-api';
import type { VNode } from 'preact';
import { Lamp } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { detail } from '../session/choice.js';
import type { Board } from '../session/rig.js';

function inWords({ unit }: OutputSpec, value: number): string {
  if (unit !== undefined) return `${Number(value.toFixed(2))} ${unit}`;
  if (value === 0) return 'off';
  return value === 1 ? 'on' : `${Math.round(value * 100)} %`;
}

export function OutputsPanel({ board }: { board: Board }): VNode {
  return (
    <Panel title="Outputs" class="outputs">
      {board.outputs.length === 0 && <p class="empty">This board has no outputs.</p>}
      <ul>
        {board.outputs.map((output) => {
          const value = detail.value?.outputs[output.name] ?? 0;
          return (
            <li key={output.name} title={output.summary}>
              <Lamp state={value === 0 ? 'off' : 'lit'} />
              <span class="name">{output.name}</span> <span class="muted">{inWords(output, value)}</span>
            </li>
          );
        })}
      </ul>
    </Panel>
  );
}
