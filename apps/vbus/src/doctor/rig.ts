import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { type FindOptions, findRigs } from '../control/client.js';
import type { BusView } from '../control/views.js';
import { type Finding, ok, problem } from './finding.js';
import { checkPort } from './port.js';

function deviceOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

function isMeant({ name, path, link }: BusView, word: string): boolean {
  return name === word || [path, link].some((own) => own && deviceOf(own) === deviceOf(word));
}

/** Checks a path, or a bus by its name. A running rig that owns the port adds what only it knows. */
export async function checkBusOrPort(word: string, options: FindOptions): Promise<Finding[]> {
  const rigs = await findRigs(options).catch(() => []);
  const bus = rigs.flatMap(({ view }) => view.buses).find((candidate) => isMeant(candidate, word));
  if (!bus) return checkPort(word);
  if (!bus.plugged) return [problem(`a fault has unplugged the bus ${bus.name}`, 'Run `vbus fault clear`')];
  const running = ok(`a running rig has the bus ${bus.name}, at ${bus.baudRate} baud`);
  return bus.path === null ? [running] : [running, ...(await checkPort(bus.path, bus.baudRate))];
}
