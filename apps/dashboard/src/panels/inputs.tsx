import { useSignal } from '@preact/signals';
import type { InputSpec } from '@vbus/control-api';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Switch } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { inputAt, LOGIC_VOLTS, readsHigh } from '../past/values.js';
import { act, at, newestOnly } from '../session/api.js';
import { canAct, detail, panel, pastMs } from '../session/choice.js';
import { past } from '../session/past.js';
import type { Board } from '../session/rig.js';

type Drive = 'low' | 'high' | 'auto' | number;

function InputRow({ id, input }: { id: string; input: InputSpec }): VNode {
  const { name, kind, summary, high = LOGIC_VOLTS } = input;
  const present = { value: detail.value?.inputs[name] ?? 0, threshold: panel.value?.thresholds[name] };
  const shown = pastMs.value === undefined ? present : inputAt(past(), id, name, pastMs.value);
  const level = shown?.value ?? 0;
  const isDriven = pastMs.value === undefined && (detail.value?.driven.includes(name) ?? false);
  // While the user holds a slider, the board's echo of an earlier value must not pull it back.
  const held = useSignal<number | undefined>(undefined);
  const drive = useMemo(
    () => newestOnly((value: Drive) => act('PATCH', at('devices', id, 'inputs'), { [name]: value })),
    [id, name],
  );
  const slide = (volts: number): void => {
    held.value = volts;
    void drive(volts);
  };
  const set = (value: Drive): void => {
    held.value = undefined;
    void drive(value);
  };
  if (held.peek() === level) held.value = undefined;
  const isHigh = readsHigh(input, level, shown?.threshold);
  const volts = kind === 'analog' || (level !== 0 && level !== high) ? `${level.toFixed(2)} V ` : '';
  const reads =
    shown?.threshold === undefined ? undefined : `The board reads high above ${shown.threshold.toFixed(2)} V`;
  return (
    <li data-driven={isDriven}>
      <span class="name" title={summary}>
        {name}
      </span>
      {kind === 'count' ? (
        <input
          type="number"
          aria-label={name}
          value={level}
          onChange={({ currentTarget: { valueAsNumber } }) => set(Number.isNaN(valueAsNumber) ? 'auto' : valueAsNumber)}
        />
      ) : (
        <>
          <Switch label={name} on={isHigh} onChange={(on) => set(on ? 'high' : 'low')} />
          {kind === 'analog' && (
            <input
              type="range"
              aria-label={`${name} in volts`}
              min={0}
              max={high}
              step={high > 10 ? 0.1 : 0.01}
              value={held.value ?? level}
              onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber)}
              onBlur={() => (held.value = undefined)}
            />
          )}
          <span class="level" title={reads}>
            {shown ? `${volts}${isHigh ? 'high' : 'low'}` : 'not kept'}
          </span>
        </>
      )}
      {isDriven && (
        <button
          type="button"
          class="release"
          aria-label={`Hand ${name} back to the mechanism`}
          title="Hand it back to the mechanism"
          onClick={() => set('auto')}
        >
          auto
        </button>
      )}
    </li>
  );
}

export function InputsPanel({ board }: { board: Board }): VNode {
  return (
    <Panel title="Inputs" class="inputs">
      {board.inputs.length === 0 && <p class="empty">This board has no inputs.</p>}
      <fieldset disabled={!canAct.value}>
        <ul>
          {board.inputs.map((input) => (
            <InputRow key={input.name} id={board.id} input={input} />
          ))}
        </ul>
      </fieldset>
    </Panel>
  );
}
