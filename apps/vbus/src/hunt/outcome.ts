// Judges a run with a fault by the run without it.
import type { TrialResult } from './trial.js';

/** The findings come first, in their order of precedence. */
export const OUTCOMES = ['crash', 'hang', 'runaway', 'silent', 'reported', 'recovered'] as const;
const MAX_TOLD = 3;

export type Outcome = (typeof OUTCOMES)[number];

export interface Judgement {
  readonly outcome: Outcome;
  /** What went wrong, in the machine's terms. Only a finding has it. */
  readonly harm?: string;
}

function list(parts: readonly string[]): string {
  const more = parts.length > MAX_TOLD ? [`and ${parts.length - MAX_TOLD} more`] : [];
  return [...parts.slice(0, MAX_TOLD), ...more].join('; ');
}

/** What goes on without end in the clean run has no end to compare. */
function differences(result: TrialResult, clean: TrialResult): string[] {
  return result.readings.flatMap(({ label, value, goesOn }, index) => {
    const expected = clean.readings[index];
    if (!expected || expected.goesOn) return [];
    if (goesOn) return [`${label} kept changing`];
    return value === expected.value ? [] : [`${label} ended at ${value}, not ${expected.value}`];
  });
}

export function describeHang({ hang, boardMs }: TrialResult): string {
  const seconds = `${Math.round(boardMs / 1000).toLocaleString('en-US')} s`;
  return hang === 'waiting'
    ? 'the program waited for what can never come'
    : `the program was still running after ${seconds}`;
}

export function judge(result: TrialResult, clean: TrialResult): Judgement {
  const mishaps = Object.entries(result.mishaps).filter(([key]) => !Object.hasOwn(clean.mishaps, key));
  if (mishaps.length > 0) return { outcome: 'crash', harm: list(mishaps.map(([, words]) => words)) };
  if (result.hang) return { outcome: 'hang', harm: describeHang(result) };
  const runaways = result.readings.filter(
    ({ isMotor, goesOn }, index) => isMotor && goesOn && !clean.readings[index]?.goesOn,
  );
  if (runaways.length > 0)
    return {
      outcome: 'runaway',
      harm: list(runaways.map(({ label }) => `${label} went on moving after the program had ended`)),
    };
  if (result.status !== 0) return { outcome: 'reported' };
  const moved = differences(result, clean);
  return moved.length > 0 ? { outcome: 'silent', harm: list(moved) } : { outcome: 'recovered' };
}

/** How two runs with no fault differ, if they do. */
export function disagreement(first: TrialResult, second: TrialResult): string | undefined {
  return judge(second, first).harm ?? judge(first, second).harm;
}
