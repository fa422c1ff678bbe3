// Runs a program with no fault, and then once for each strike.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Rig, UsageError } from '@vbus/vdevice';
import { MAX_FRAMES } from './frames.js';
import { describeHang, disagreement, type Judgement, judge } from './outcome.js';
import type { Run, Runner } from './runner.js';
import { planStrikes, type Strike, type StrikeKind } from './strikes.js';
import type { TrialOrders, TrialResult } from './trial.js';

export const CLEAN_RUNS = 2;
/** A run hangs after ten times the clean run's board time and a minute. */
const HANG = { factor: 10, extraMs: 60_000 };
/** A clean run may take this much board time. */
const MAX_CLEAN_MS = 30 * 86_400_000;

export interface HuntOptions {
  readonly rig: Rig;
  readonly kinds: readonly StrikeKind[];
  readonly maxRuns: number;
  readonly jobs: number;
  readonly keepsReports: boolean;
  /** Called before the first strike, and after each. */
  onProgress(tried: readonly Tried[], planned: number): void;
}

export interface Tried extends Judgement {
  /** Its place among the strikes. */
  readonly index: number;
  readonly strike: Strike;
  readonly story: string;
  readonly replay: string;
  /** False if the run never came to the command, as it differed from the clean one before that. */
  readonly hasStruck: boolean;
  /** A file that lasts as long as the runner. */
  readonly report?: string;
}

export interface HuntResult {
  readonly runCount: number;
  readonly tried: readonly Tried[];
  readonly leftOut: readonly Strike[];
  readonly isCutShort: boolean;
}

/** The hunt was stopped from outside. */
export class Stopped extends Error {}

function resultOf({ result, output }: Run, runner: Runner, fault?: string): TrialResult {
  if (runner.isStopped) throw new Stopped();
  if (result) return result;
  throw new UsageError(
    `this run could not be made: ${runner.replay(fault)}\n${output.replace(/^vbus: /gm, '').trim()}`,
  );
}

async function runClean(runner: Runner, recordsFrames: boolean): Promise<TrialResult> {
  const run = await runner.run(undefined, { limitMs: MAX_CLEAN_MS, realLimitMs: MAX_CLEAN_MS, recordsFrames });
  const result = resultOf(run, runner);
  if (run.status === 0 && !result.hang) return result;
  const failure = result.hang ? describeHang(result) : `it ended with status ${run.status}`;
  const output = run.output.replace(/^vbus: /gm, '').trim();
  throw new UsageError(
    `the program must pass with no fault before it can be hunted, and ${failure}\nto see it: ${runner.replay(undefined)}\nthe end of its output:\n${output}`,
  );
}

export async function hunt(runner: Runner, options: HuntOptions): Promise<HuntResult> {
  const startMs = performance.now();
  const clean = await runClean(runner, true);
  const second = await runClean(runner, false);
  const difference = disagreement(clean, second);
  if (difference)
    throw new UsageError(
      `two runs with no fault ended differently, so no fault could be blamed for anything: ${difference}. Make the program do the same each time`,
    );
  const strikes = clean.frames ? planStrikes(clean.frames, options.kinds, options.rig) : [];
  if (strikes.length === 0)
    throw new UsageError(
      `there is nothing to strike: no board ${clean.frames?.distinct.some(({ devices }) => devices.length > 0) ? 'replied to' : 'was sent'} a command. Check that the program opens the rig's port, with: ${runner.replay(undefined)}`,
    );

  const limitMs = HANG.factor * Math.max(clean.boardMs, second.boardMs) + HANG.extraMs;
  // Real time matters only where board time stands still or crawls, as under a paused clock or a low --speed.
  const realLimitMs = 2 * limitMs + HANG.factor * (performance.now() - startMs);
  const orders: TrialOrders = { limitMs, realLimitMs, recordsFrames: false };
  const chosen = strikes.slice(0, options.maxRuns - CLEAN_RUNS);
  const tried: Tried[] = [];
  const waiting = chosen.entries();
  const work = async (): Promise<void> => {
    for (const [index, strike] of waiting) {
      const { fault, story } = strike.describe();
      const report = options.keepsReports ? join(runner.folder, `${index}.html`) : undefined;
      const result = resultOf(await runner.run(fault, orders, report), runner, fault);
      const judgement = judge(result, clean);
      if (report && !judgement.harm) rmSync(report, { force: true });
      const hasStruck = result.strikeCount > 0;
      tried.push({ ...judgement, index, strike, story, replay: runner.replay(fault), hasStruck, report });
      options.onProgress(tried, chosen.length);
    }
  };
  options.onProgress(tried, chosen.length);
  await Promise.all(Array.from({ length: options.jobs }, work));
  return {
    runCount: CLEAN_RUNS + tried.length,
    tried: tried.sort((a, b) => a.index - b.index),
    leftOut: strikes.slice(chosen.length),
    isCutShort: clean.frames?.order.length === MAX_FRAMES,
  };
}
