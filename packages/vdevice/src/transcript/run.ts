import { UsageError } from '../errors.js';
import { Host } from './host.js';
import type { TranscriptCase } from './read.js';
import { isWorldStep, type WorldStep } from './steps.js';

/** What a transcript is played on: a simulation, or a real port. */
export interface Stage {
  readonly nowMs: number;
  /** The longest pause inside one reply. Default: 50. */
  readonly replyGapMs?: number;
  /** Gets ready for a new case, at the first speed. From then on, bytes that arrive go to `receive`. */
  begin(receive: (bytes: Uint8Array) => void): Promise<void>;
  send(bytes: Uint8Array): Promise<void>;
  setBaudRate(baudRate: number): Promise<void>;
  /** Lets time pass. With `untilBytes`, it returns as soon as any arrive. */
  wait(durationMs: number, untilBytes: boolean): Promise<void>;
  /** Returns why a check failed, if one did. Absent on real hardware, where such cases are skipped. */
  act?(step: WorldStep): string | undefined;
}

export type CaseResult =
  | { readonly kind: 'passed' }
  | { readonly kind: 'skipped'; readonly reason: string }
  | { readonly kind: 'failed'; readonly line: number; readonly reason: string };

/** A place where a case went otherwise than its transcript says. */
export interface Difference {
  readonly line: number;
  readonly reason: string;
  /** What the host had sent, with escapes, where the difference is in a reply. */
  readonly sent?: string | undefined;
}

/**
 * Plays a case, and returns its first difference. It stops there, unless `onDifference` is given: it then goes on to the
 * end, and calls that once for each exchange or check that differs.
 */
export async function runCase(
  { steps, line: caseLine }: TranscriptCase,
  stage: Stage,
  onDifference?: (difference: Difference) => void,
): Promise<CaseResult> {
  const needy = stage.act ? undefined : steps.find(({ step }) => isWorldStep(step));
  if (needy) return { kind: 'skipped', reason: `"${needy.step.kind}" on line ${needy.line} needs the control API` };

  let result: CaseResult | undefined;
  const differ = (difference: Difference): void => {
    result ??= { kind: 'failed', line: difference.line, reason: difference.reason };
    onDifference?.(difference);
  };
  const host = new Host(stage, onDifference !== undefined, differ);
  await stage.begin((bytes) => host.receive(bytes));
  const lastQuiet = { line: steps.at(-1)?.line ?? caseLine, step: { kind: 'quiet', durationMs: 0 } } as const;
  for (const [index, { line, step }] of [...steps, lastQuiet].entries()) {
    try {
      if (isWorldStep(step)) {
        const reason = stage.act?.(step);
        if (reason !== undefined) differ({ line, reason });
      } else await host.take(step, line, steps[index + 1]?.step.kind === 'expect');
      if (host.overflow) throw new UsageError(host.overflow);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      differ({ line, reason: error.message });
      break;
    }
    if (result && !onDifference) break;
  }
  return result ?? { kind: 'passed' };
}
