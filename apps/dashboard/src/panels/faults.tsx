import { useSignal } from '@preact/signals';
import type { Fault } from '@vbus/control-api';
import type { TargetedSubmitEvent, VNode } from 'preact';
import { Select } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { act, at } from '../session/api.js';
import { isReport } from '../session/link.js';
import { type Board, faultKinds, faults } from '../session/rig.js';

/** The keys that any fault takes, each with what it means when left empty. */
const TRIGGER_KEYS: Readonly<Record<string, string>> = { probability: '1', count: 'no end', skip: '0', match: 'any' };
const MAX_LISTED = 100;

function Field({ name, board }: { name: string; board: Board }): VNode {
  if (name === 'input')
    return (
      <label>
        input
        <select name="input">
          {board.inputs.map((input) => (
            <option key={input.name}>{input.name}</option>
          ))}
        </select>
      </label>
    );
  return (
    <label>
      {name}
      <input name={name} placeholder={TRIGGER_KEYS[name] ?? 'default'} autocomplete="off" />
    </label>
  );
}

function FaultForm({ board }: { board: Board }): VNode {
  const kinds = faultKinds.value;
  const kindName = useSignal(kinds[0]?.kind);
  const wholeBus = useSignal(false);
  const kind = kinds.find(({ kind }) => kind === kindName.value);
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const given = [...new FormData(event.currentTarget)].filter(([, value]) => value !== '');
    const target = wholeBus.value ? { bus: board.bus } : { device: board.id };
    void act('POST', at('faults'), { kind: kind?.kind, ...target, ...Object.fromEntries(given) });
  };
  return (
    <form onSubmit={submit}>
      <div class="what">
        <Select
          label="Kind of fault"
          options={kinds.map(({ kind }) => [kind, kind])}
          value={kind?.kind}
          onChange={(value) => (kindName.value = value)}
        />
        <Select
          label="Target of the fault"
          options={[
            [false, 'this board'],
            [true, 'whole bus'],
          ]}
          value={wholeBus.value}
          onChange={(value) => (wholeBus.value = value)}
        />
      </div>
      <div class="fields">
        {[...(kind?.keys ?? []), ...Object.keys(TRIGGER_KEYS)].map((name) => (
          <Field key={name} name={name} board={board} />
        ))}
      </div>
      <div class="what">
        <p class="muted">{kind?.summary}.</p>
        <button type="submit">Set fault</button>
      </div>
    </form>
  );
}

function FaultRow({ fault: { id, kind, bus, device, strikes, ...settings } }: { fault: Fault }): VNode {
  const facts = [
    device ?? `bus ${bus}`,
    ...Object.entries(settings).map(([key, value]) => `${key}=${value}`),
    `struck ${strikes}×`,
  ];
  return (
    <li>
      <span>
        <b>{kind}</b> {facts.join(' · ')}
      </span>
      <button
        type="button"
        hidden={isReport.value}
        aria-label={`Clear fault ${id}`}
        onClick={() => act('DELETE', at('faults', id))}
      >
        Clear
      </button>
    </li>
  );
}

function FaultList(): VNode {
  const set = faults.value;
  return (
    <ul>
      {set.slice(0, MAX_LISTED).map((fault) => (
        <FaultRow key={fault.id} fault={fault} />
      ))}
      {set.length > MAX_LISTED && <li>and {set.length - MAX_LISTED} more</li>}
    </ul>
  );
}

export function FaultsPanel({ board }: { board: Board }): VNode {
  if (isReport.value)
    return (
      <Panel title="Faults" class="faults" tools={<span class="muted">at the end</span>}>
        {faults.value.length === 0 && <p class="empty">None was set.</p>}
        <FaultList />
      </Panel>
    );
  const tools = (
    <button type="button" onClick={() => act('DELETE', at('faults'))}>
      Clear all
    </button>
  );
  return (
    <Panel title="Faults" class="faults" tools={tools}>
      <FaultForm board={board} />
      <FaultList />
    </Panel>
  );
}
