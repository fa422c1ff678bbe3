import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import { type Run, reportPage } from '@vbus/vdevice/journal';
import { errorSummary } from '../ports/system-error.js';
import { pageFolder } from './page-folder.js';

export function renderReport(runs: readonly Run[]): Promise<string> {
  return reportPage(readFileSync(join(pageFolder(), 'report.html'), 'utf8'), runs);
}

/** Where a report will go. It is checked before the run, so that a long run does not end with nowhere to write. */
export class ReportFile {
  readonly path: string;

  constructor(path: string) {
    // A rig file or a transcript in this place would otherwise be written over.
    if (!/\.html?$/i.test(path)) throw new UsageError(`a report's name ends in .html, and "${path}" does not`);
    this.path = resolve(path);
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      accessSync(dirname(this.path), constants.W_OK);
      if (existsSync(this.path) && !statSync(this.path).isFile()) throw new Error('it is not a file');
    } catch (error) {
      throw new UsageError(this.problem(error));
    }
  }

  /** Replaces the file whole, or not at all. */
  async write(runs: readonly Run[]): Promise<void> {
    const draft = join(dirname(this.path), `.vbus-report-${process.pid}`);
    try {
      const page = await renderReport(runs);
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileSync(draft, page);
      renameSync(draft, this.path);
    } catch (error) {
      if (existsSync(draft)) rmSync(draft);
      throw new Error(this.problem(error));
    }
  }

  private problem(error: unknown): string {
    return `cannot write the report ${this.path}: ${errorSummary(error)}`;
  }
}
