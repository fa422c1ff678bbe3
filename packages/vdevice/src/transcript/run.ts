import { UsageError } from '../errors.js';
import { escapeBytes, textOf } from '../text/bytes.js';
import { matchPattern, type Pattern } from './pattern.js';
import type { TranscriptCase } from './read.js';
import { isWorldStep, type PortStep, type WorldStep } from './steps.js';

/** What a transcript is played on: a simulation, or a real port. */
export interface Stage {
  readonly nowMs: number;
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

const DEFAULT_TIMEOUT_MS = 2000;
const MAX_UNREAD_BYTES = 1024 * 1024;
const MAX_SHOWN_BYTES = 400;

function shown(unread: string): string {
  if (unread === '') return 'nothing';
  return escapeBytes(unread.slice(0, MAX_SHOWN_BYTES)) + (unread.length > MAX_SHOWN_BYTES ? '...' : '');
}

/** Two lines, with a mark under the first difference where that can be told. */
function diff(expected: string, actual: string): string {
  let column = 0;
  while (column < expected.length && expected[column] === actual[column]) column++;
  const mark = column === 0 || expected[column] === '{' ? '' : `\n         ${' '.repeat(column)}^`;
  return `expected ${expected}\nreceived ${actual}${mark}`;
}

/** The host's side of one case. Each step returns why it failed, if it did. */
class Host {
  private unread = '';
  private timeoutMs = DEFAULT_TIMEOUT_MS;

  constructor(private readonly stage: Stage) {}

  receive(bytes: Uint8Array): void {
    if (this.unread.length <= MAX_UNREAD_BYTES) this.unread += textOf(bytes);
  }

  async take(step: PortStep): Promise<string | undefined> {
    if (step.kind === 'expect') return this.expect(step.pattern);
    if (step.kind === 'send') await this.stage.send(step.bytes);
    else if (step.kind === 'baud') await this.stage.setBaudRate(step.baudRate);
    else if (step.kind === 'timeout') this.timeoutMs = step.durationMs;
    else await this.stage.wait(step.durationMs, false);
    if (this.unread.length > MAX_UNREAD_BYTES) return `more than ${MAX_UNREAD_BYTES} bytes are unread`;
    return step.kind === 'quiet' && this.unread !== '' ? diff('nothing', shown(this.unread)) : undefined;
  }

  private async expect(pattern: Pattern): Promise<string | undefined> {
    const deadlineMs = this.stage.nowMs + this.timeoutMs;
    let match = matchPattern(pattern, this.unread);
    while (match.kind === 'none' && this.stage.nowMs < deadlineMs - 1e-6) {
      await this.stage.wait(deadlineMs - this.stage.nowMs, true);
      match = matchPattern(pattern, this.unread);
    }
    if (match.kind !== 'whole')
      return diff(pattern.source, this.unread === '' ? `nothing within ${this.timeoutMs}ms` : shown(this.unread));
    this.unread = this.unread.slice(match.length);
    return undefined;
  }
}

export async function runCase({ steps, line: caseLine }: TranscriptCase, stage: Stage): Promise<CaseResult> {
  const needy = stage.act ? undefined : steps.find(({ step }) => isWorldStep(step));
  if (needy) return { kind: 'skipped', reason: `"${needy.step.kind}" on line ${needy.line} needs the control API` };

  const host = new Host(stage);
  await stage.begin((bytes) => host.receive(bytes));
  const lastQuiet = { line: steps.at(-1)?.line ?? caseLine, step: { kind: 'quiet', durationMs: 0 } } as const;
  for (const { line, step } of [...steps, lastQuiet]) {
    try {
      const reason = isWorldStep(step) ? stage.act?.(step) : await host.take(step);
      if (reason !== undefined) return { kind: 'failed', line, reason };
    } catch (error) {
      if (error instanceof UsageError) return { kind: 'failed', line, reason: error.message };
      throw error;
    }
  }
  return { kind: 'passed' };
}
