import type { ComponentChildren, VNode } from 'preact';

interface OnOff {
  readonly on: boolean;
  readonly label: string;
  readonly disabled?: boolean;
  onChange(on: boolean): unknown;
}

export function Switch({ on, label, disabled, onChange }: OnOff): VNode {
  return (
    <button
      type="button"
      role="switch"
      class="switch"
      aria-checked={on}
      aria-label={label}
      disabled={disabled}
      onClick={() => onChange(!on)}
    />
  );
}

/** A button that stays down. */
export function Toggle({ on, label, onChange, children }: OnOff & { children?: ComponentChildren }): VNode {
  return (
    <button type="button" aria-pressed={on} aria-label={label} onClick={() => onChange(!on)}>
      {children ?? label}
    </button>
  );
}

interface SelectProps<Value> {
  readonly label: string;
  /** Values are told apart by their JSON. */
  readonly options: readonly (readonly [value: Value, text: string])[];
  readonly value: Value;
  onChange(value: Value): unknown;
}

export function Select<Value>({ label, options, value, onChange }: SelectProps<Value>): VNode {
  const keyOf = (of: Value): string => JSON.stringify(of) ?? '';
  return (
    <select
      aria-label={label}
      value={keyOf(value)}
      onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex]?.[0] as Value)}
    >
      {options.map(([option, text]) => (
        <option key={keyOf(option)} value={keyOf(option)}>
          {text}
        </option>
      ))}
    </select>
  );
}

/** Only a colour: the words that go with it stand beside it. */
export function Lamp({ state }: { state: string }): VNode {
  return <i class="lamp" data-state={state} />;
}
