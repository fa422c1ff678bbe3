import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Simulation } from '@vbus/vdevice';
import { journalOf, reportPage, runOf } from '@vbus/vdevice/journal';

/** The build copies the dashboard's page here. */
const TEMPLATE = new URL('../dist/report.html', import.meta.url);
const MAX_NAME_CHARACTERS = 100;

/** The simulation behind each rig, which is no part of a rig's public face. */
export const simulations = new WeakMap<object, Simulation>();

export interface FailedTest {
  /** Differs between any two tests, and stays the same from run to run. */
  readonly id: string;
  readonly name: string;
  readonly failure: string;
}

function reportFolder(): string {
  const folder = resolve(process.env.VBUS_REPORT_DIR || 'vbus-reports');
  if (!existsSync(folder)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, '.gitignore'), '*\n');
  }
  return folder;
}

/** Returns the path of the file. */
export async function writeReport(rig: object, { id, name, failure }: FailedTest): Promise<string> {
  const simulation = simulations.get(rig) as Simulation;
  journalOf(simulation).mark('The test failed', failure);
  const page = await reportPage(readFileSync(TEMPLATE, 'utf8'), [runOf(simulation, name)]);
  const words = `${name.slice(0, MAX_NAME_CHARACTERS)} ${id}`.match(/\w+/g) ?? [];
  const path = join(reportFolder(), `${words.join('-')}.html`);
  writeFileSync(path, page);
  return path;
}
