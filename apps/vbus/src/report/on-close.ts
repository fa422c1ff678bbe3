import { messageOf, printable } from '@vbus/vdevice';
import { type Run, runOf } from '@vbus/vdevice/journal';
import type { StartedRig } from '../live/start.js';
import { modulesOf } from '../rig/own-models.js';
import type { ReportFile } from './report-file.js';

/** Writes the report, and says where it is. A report that is missing fails a command that would have passed. */
export async function deliver(file: ReportFile, runs: () => readonly Run[]): Promise<void> {
  try {
    await file.write(runs());
    console.error(`vbus: the report is in ${printable(file.path)}`);
  } catch (error) {
    console.error(`vbus: ${printable(messageOf(error))}`);
    process.exitCode ||= 1;
  }
}

/** The same rig, which writes its report once it has closed, for whatever cause. */
export function reportingOnClose(started: StartedRig, file: ReportFile, command: string): StartedRig {
  return {
    ...started,
    async close(): Promise<void> {
      const title = process.exitCode ? `${command} (exit status ${process.exitCode})` : command;
      try {
        await started.close();
      } finally {
        await deliver(file, () => [runOf(started.live.simulation, title, { modulesOf })]);
      }
    },
  };
}
