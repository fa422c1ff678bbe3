import { useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Lamp, Select } from '../parts/controls.js';
import type { NoteEntry } from '../past/entries.js';
import { act, at, problem } from '../session/api.js';
import { isReport, type Link, link } from '../session/link.js';
import { past } from '../session/past.js';
import { hasFailure, run, runs, showRun } from '../session/report.js';
import { clock } from '../session/rig.js';
import { isDark } from '../session/theme.js';
import { visit } from '../session/visits.js';
import { counted, duration, seconds } from '../text/numbers.js';
import { neighbour } from '../timeline/gestures.js';

/** A report holds the icon in its head, where the live page links to it. */
const ICON = document.querySelector<HTMLLinkElement>('link[rel="icon"]')?.href;
const SPEEDS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 100, 1000];
/** Under `--clock auto`, board time jumps with the program, and the speed is only a ceiling. */
const NO_CEILING = 1e6;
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
  report: { lamp: 'off', word: 'Report' },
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
  const isShared = useRef<boolean | undefined>(undefined);
  const setClock = (body: object): unknown => act('POST', at('clock'), body);
  if (!mode) return null;
  // A paused clock does not say whether it is shared, so the page remembers.
  if (mode !== 'manual') isShared.current = mode === 'auto';
  const isCeiling = isShared.current ?? speed === NO_CEILING;
  const speeds = [...new Set([...SPEEDS, speed, ...(isCeiling ? [NO_CEILING] : [])])].sort((a, b) => a - b);
  const inWords = (value: number): string => {
    if (!isCeiling) return `${value}×`;
    return value === NO_CEILING ? 'auto' : `auto, up to ${value}×`;
  };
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
        onClick={() => setClock({ mode: mode === 'manual' ? 'real' : 'manual' })}
      >
        {mode === 'manual' ? 'Run' : 'Pause'}
      </button>
      <Select
        label="Speed"
        options={speeds.map((value) => [value, inWords(value)])}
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
        Reset<span class="wide"> rig</span>
      </button>
    </fieldset>
  );
}

/** How many errors and warnings the journal holds. Each click goes to the next. */
function NoteCounts(): VNode {
  const { notes } = past();
  return (
    <span class="counts">
      {(['error', 'warning'] as const).map((level) => {
        const found = notes.filter((note) => note.level === level);
        // Repeats of one note would take many clicks to get past.
        const distinct = found.filter(({ text }, index) => text !== found[index - 1]?.text);
        return (
          found.length > 0 && (
            <button
              key={level}
              type="button"
              class={level}
              title={`Go to the next ${level}`}
              onClick={() => visit(neighbour(distinct, 1) ?? (found[0] as NoteEntry))}
            >
              {counted(found.length, level)}
            </button>
          )
        );
      })}
    </span>
  );
}

function RunChoice(): VNode | null {
  const shown = run.value;
  if (!shown) return null;
  const options = runs.value.map((one, index) => [index, `${hasFailure(one) ? 'FAILED ' : ''}${one.title}`] as const);
  return (
    <span class="run">
      {options.length > 1 ? (
        <Select
          label="Run"
          options={options}
          value={runs.value.indexOf(shown)}
          onChange={(index) => showRun(runs.value[index] ?? shown)}
        />
      ) : (
        <b title={shown.title}>{shown.title}</b>
      )}
      <span class="muted">{duration(shown.journal.untilMs - shown.fromMs)} of board time</span>
    </span>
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
        <img src={ICON} alt="" width="20" height="20" />
        vbus
      </h1>
      <span class="link" role="status" aria-label="Connection">
        <Lamp state={lamp} />
        {word}
      </span>
      {isReport.value && <RunChoice />}
      <NoteCounts />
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
