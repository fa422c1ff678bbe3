// Starts the runs of a hunt. Each is a `vbus exec` of its own, so that it has a fresh rig and replays alike.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Rig, UsageError } from '@vbus/vdevice';
import { errorSummary } from '../ports/system-error.js';
import { stateFileName } from '../state/state-folder.js';
import { shellLine } from '../terminal/shell.js';
import type { TrialOrders, TrialResult } from './trial.js';

/** Of a run's output, only the end is kept, to show why a clean run failed. */
const MAX_OUTPUT_CHARACTERS = 4000;

/** The words of `vbus exec` that all runs share. */
export interface ExecWords {
  readonly rig: readonly string[];
  readonly flags: readonly string[];
  readonly program: readonly string[];
}

export interface Run {
  /** Absent if vbus itself failed, or the hunt was stopped. */
  readonly result?: TrialResult;
  /** That of `vbus exec`, which `--strict` can make differ from the program's. */
  readonly status: number | null;
  readonly output: string;
}

export class Runner {
  /** Holds the copies of the state folder, and reports until they are known to be wanted. */
  readonly folder = mkdtempSync(join(tmpdir(), 'vbus-hunt-'));
  isStopped = false;
  private readonly children = new Map<ChildProcess, Promise<unknown>>();

  constructor(
    private readonly words: ExecWords,
    private readonly rig: Rig,
    private readonly state: string | undefined,
  ) {}

  /** The line for a shell that makes the same run. */
  replay(fault: string | undefined): string {
    return shellLine(['vbus', ...this.execWords(fault, [])]);
  }

  async run(fault: string | undefined, orders: TrialOrders, report?: string): Promise<Run> {
    if (this.isStopped) return { status: null, output: '' };
    const state = this.copyState();
    const own = [
      '--trial',
      JSON.stringify(orders),
      ...(state ? ['--state', state] : []),
      ...(report ? ['--report', report] : []),
    ];
    // In a session of its own it gets no Ctrl-C, and its program cannot read the terminal.
    const child = spawn(process.execPath, [process.argv[1] as string, ...this.execWords(fault, own)], {
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      detached: true,
    });
    let output = '';
    let result: TrialResult | undefined;
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text: string) => {
        output = (output + text).slice(-MAX_OUTPUT_CHARACTERS);
      });
    child.on('message', (message: TrialResult) => {
      result = message;
    });
    const exited = once(child, 'exit');
    const closed = new Promise((resolve) => child.once('close', resolve));
    this.children.set(child, exited);
    try {
      await exited;
      // A child whose channel was closed from this end gives no `close`.
      if (!this.isStopped) await closed;
      return { result, status: child.exitCode, output };
    } finally {
      this.children.delete(child);
      if (state) rmSync(state, { recursive: true, force: true });
    }
  }

  /** Each run then kills all of its program's processes, and cleans up. */
  stop(): void {
    this.isStopped = true;
    for (const child of this.children.keys()) if (child.connected) child.disconnect();
  }

  async close(): Promise<void> {
    this.stop();
    await Promise.allSettled(this.children.values());
    rmSync(this.folder, { recursive: true, force: true });
  }

  private execWords(fault: string | undefined, own: readonly string[]): string[] {
    const { rig, flags, program } = this.words;
    return [
      'exec',
      ...rig,
      ...flags,
      '--clock',
      'auto',
      ...(fault ? ['--fault', fault] : []),
      ...own,
      '--',
      ...program,
    ];
  }

  /** The folder may hold much else, so only the boards' own files are copied. */
  private copyState(): string | undefined {
    if (this.state === undefined) return undefined;
    const copy = mkdtempSync(join(this.folder, 'state-'));
    for (const name of this.rig.buses.flatMap(({ devices }) => devices.map(stateFileName))) {
      const path = join(this.state, name);
      try {
        if (existsSync(path)) copyFileSync(path, join(copy, name));
      } catch (error) {
        throw new UsageError(`cannot copy the state file ${path}: ${errorSummary(error)}`);
      }
    }
    return copy;
  }
}
