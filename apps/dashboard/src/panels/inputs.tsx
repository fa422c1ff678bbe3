import { useComputed, useSignal } from '@preact/signals';
import type { InputSpec } from '@vbus/control-api';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Switch } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { act, at, newestOnly } from '../session/api.js';
import { detail } from '../session/choice.js';
import type { Board } from '../session/rig.js';

type Drive = 'low' | 'high' | 'auto' | number;

const LOGIC_VOLTS = 3.3;

function InputRow({ id, input }: { id: string; input: InputSpec }): VNode {
  const { name, kind, summary, high = LOGIC_VOLTS } = input;
  const level = useComputed(() => detail.value?.inputs[name] ?? 0).value;
  const isDriven = useComputed(() => detail.value?.driven.includes(name) ?? false).value;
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
  const isHigh = level > high / 2;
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
          <span class="level">{kind === 'analog' ? `${level.toFixed(2)} V` : isHigh ? 'high' : 'low'}</span>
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
      <ul>
        {board.inputs.map((input) => (
          <InputRow key={input.name} id={board.id} input={input} />
        ))}
      </ul>
    </Panel>
  );
}
