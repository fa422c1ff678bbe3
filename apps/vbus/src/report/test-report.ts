import { constants } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Simulation } from '@vbus/vdevice';
import { journalOf, type Run, runOf } from '@vbus/vdevice/journal';
import { ENDING_SIGNALS } from '../commands/ending.js';
import { modulesOf } from '../rig/own-models.js';
import { deliver } from './on-close.js';
import { ReportFile } from './report-file.js';

const SIGNALLED = 128;

/** The report of `vbus test`: a run for each transcript, with a mark for each case and each difference. */
export class TestReport {
  private readonly file: ReportFile;
  private readonly runs: Run[] = [];
  private current: { readonly title: string; readonly simulation: Simulation } | undefined;
  private signal: NodeJS.Signals | undefined;

  constructor(path: string) {
    this.file = new ReportFile(path);
    // A second signal ends vbus at once.
    for (const signal of ENDING_SIGNALS) process.once(signal, () => (this.signal ??= signal));
  }

  beginFile(title: string, simulation: Simulation): void {
    this.endFile();
    this.current = { title, simulation };
  }

  /** Resolves to false once a signal has come, and the rest is to be left out. */
  async beginCase(title: string): Promise<boolean> {
    await nextTurn();
    if (this.signal) return false;
    if (this.current) journalOf(this.current.simulation).mark(title);
    return true;
  }

  failed({ line, reason }: { readonly line: number; readonly reason: string }): void {
    if (this.current) journalOf(this.current.simulation).mark(`Failed at ${this.current.title}:${line}`, reason);
  }

  async write(): Promise<void> {
    await nextTurn();
    if (this.signal) process.exitCode = SIGNALLED + constants.signals[this.signal];
    await deliver(this.file, () => {
      this.endFile();
      return this.runs;
    });
  }

  private endFile(): void {
    if (this.current) this.runs.push(runOf(this.current.simulation, this.current.title, { modulesOf }));
    this.current = undefined;
  }
}
