import type { VNode } from 'preact';
import { Lamp } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { detail, pastMs } from '../session/choice.js';
import { past } from '../session/past.js';
import type { Board } from '../session/rig.js';
import { outputInWords } from '../text/pins.js';

export function OutputsPanel({ board }: { board: Board }): VNode {
  return (
    <Panel title="Outputs" class="outputs">
      {board.outputs.length === 0 && <p class="empty">This board has no outputs.</p>}
      <ul>
        {board.outputs.map((output) => {
          const value =
            pastMs.value === undefined
              ? detail.value?.outputs[output.name]
              : past().pin(board.id, 'output', output.name).at(pastMs.value)?.value;
          return (
            <li key={output.name} title={output.summary}>
              <Lamp state={value ? 'lit' : 'off'} />
              <span class="name">{output.name}</span>{' '}
              <span class="muted">{value === undefined ? 'not kept' : outputInWords(output, value)}</span>
            </li>
          );
        })}
      </ul>
    </Panel>
  );
}
