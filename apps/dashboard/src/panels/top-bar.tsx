import { useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { Lamp, Select } from '../parts/controls.js';
import { act, at, problem } from '../session/api.js';
import { type Link, link } from '../session/connection.js';
import { clock } from '../session/rig.js';
import { isDark } from '../session/theme.js';
import { seconds } from '../text/numbers.js';

const SPEEDS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 100, 1000];
const STEPS = [
  [1, '1 ms'],
  [10, '10 ms'],
  [100, '100 ms'],
  [1000, '1 s'],
  [10_000, '10 s'],
  [60_000, '1 min'],
] as const;

const LINKS: Readonly<Record<Link, { lamp: string; word: string; advice?: string }>> = {
  connecting: { lamp: 'unknown', word: 'Connecting' },
  live: { lamp: 'ready', word: 'Live' },
  gone: {
    lamp: 'error',
    word: 'Offline',
    advice:
      'vbus has gone. This page keeps trying to reconnect. If you have started vbus again, open the link that it printed.',
  },
  refused: {
    lamp: 'error',
    word: 'No access',
    advice: 'This link lacks the token of the running vbus. Open the whole link that "vbus up" printed.',
  },
  crowded: {
    lamp: 'error',
    word: 'Waiting',
    advice: 'Too many dashboards are open on this rig. Close one, and this page connects.',
  },
};

function ClockControls(): VNode | null {
  const time = useComputed(() => seconds(clock.value?.nowMs ?? 0));
  const mode = useComputed(() => clock.value?.mode).value;
  const speed = useComputed(() => clock.value?.speed ?? 1).value;
  const stepMs = useSignal<number>(100);
  const setClock = (body: object): unknown => act('POST', at('clock'), body);
  if (!mode) return null;
  const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
  return (
    <fieldset class="clock" aria-label="Clock" disabled={link.value !== 'live'}>
      <span class="time" role="timer" aria-label="Board time" title="Board time" data-mode={mode}>
        {time}
        <small> s</small>
      </span>
      <button
        type="button"
        class="pause"
        data-mode={mode}
        onClick={() => setClock({ mode: mode === 'real' ? 'manual' : 'real' })}
      >
        {mode === 'real' ? 'Pause' : 'Run'}
      </button>
      <Select
        label="Speed"
        options={speeds.map((value) => [value, `${value}×`])}
        value={speed}
        onChange={(speed) => setClock({ speed })}
      />
      <span class="joined">
        <button
          type="button"
          title="Pauses, and runs this much board time"
          onClick={() => setClock({ mode: 'manual', advanceMs: stepMs.value })}
        >
          Step
        </button>
        <Select<number>
          label="Length of a step"
          options={STEPS}
          value={stepMs.value}
          onChange={(value) => (stepMs.value = value)}
        />
      </span>
      <button
        type="button"
        title="Makes boards, mechanisms, inputs and faults as a fresh rig has them"
        onClick={() => act('POST', at('reset'))}
      >
        Reset rig
      </button>
    </fieldset>
  );
}

export function TopBar(): VNode {
  const { lamp, word } = LINKS[link.value];
  return (
    <header class="top-bar">
      <button type="button" class="skip" onClick={() => document.getElementById('bench')?.focus()}>
        Skip to the board
      </button>
      <h1>
        <img src="/icon.svg" alt="" width="20" height="20" />
        vbus
      </h1>
      <span class="link" role="status" aria-label="Connection">
        <Lamp state={lamp} />
        {word}
      </span>
      <ClockControls />
      <button
        type="button"
        class="theme"
        aria-label={isDark.value ? 'Light theme' : 'Dark theme'}
        title="Light or dark"
        onClick={() => (isDark.value = !isDark.value)}
      />
    </header>
  );
}

export function Alerts(): VNode {
  const { advice } = LINKS[link.value];
  return (
    <div role="alert">
      {advice && <p class="alert">{advice}</p>}
      {problem.value && !advice && (
        <p class="alert">
          {problem.value}
          <button type="button" onClick={() => (problem.value = undefined)}>
            Dismiss
          </button>
        </p>
      )}
    </div>
  );
}
