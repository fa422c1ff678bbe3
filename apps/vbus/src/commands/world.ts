import {
  type DeviceState,
  type InputDrive,
  messageOf,
  parseDurationMs,
  parseValue,
  printable,
  UsageError,
} from '@vbus/vdevice';
import { inputDrive } from '@vbus/vdevice/internal';
import { type FindOptions, type FoundRig, findRig } from '../control/client.js';
import type { ClockView } from '../control/views.js';
import { readSpeed } from './flags.js';
import { clockLine, deviceTable } from './status.js';

const CLOCK_FORMS = 'expected a duration such as 250ms, "advance DURATION", "pause", "run" or "speed N"';

function devicePath(id: string, part: string): string {
  return `/api/devices/${encodeURIComponent(id)}/${part}`;
}

/** Takes `INPUT VALUE` or `INPUT=VALUE`, any number of times. */
function readDrives(words: readonly string[]): [input: string, drive: InputDrive][] {
  const parts = words
    .join('=')
    .replace(/(?<=\d)=(?=m?v(=|$))/gi, '')
    .split(/=+/);
  if (parts.length % 2 !== 0) throw new UsageError('give each input a value: low, high, auto or volts');
  return parts.flatMap((input, index) => {
    try {
      return index % 2 === 0 ? [[input, parseValue(inputDrive, parts[index + 1])]] : [];
    } catch (error) {
      throw new UsageError(`${printable(input)}: ${messageOf(error)}`);
    }
  });
}

/** Says how volts are read where they may have been meant as a level: on a digital input, or as a `1` for "on". */
async function levelRemarks({ client, view }: FoundRig, id: string, drives: [string, InputDrive][]): Promise<string[]> {
  const specs = view.buses.flatMap(({ devices }) => devices).find((device) => device.id === id)?.inputs ?? [];
  const doubtful = drives.flatMap(([input, volts]) => {
    const spec = specs.find(({ name, aliases = [] }) =>
      [name, ...aliases].some((each) => each === input || each === input.toLowerCase()),
    );
    if (!spec || typeof volts !== 'number' || volts === 0) return [];
    return spec.kind === 'digital' || (spec.kind === 'analog' && volts === 1) ? [{ name: spec.name, volts }] : [];
  });
  if (doubtful.length === 0) return [];
  const thresholds = await client.call<Record<string, number>>('GET', devicePath(id, 'thresholds'));
  return doubtful.map(({ name, volts }) => {
    const threshold = thresholds[name] ?? 0;
    const rule = `the board reads ${name} as high above ${Number(threshold.toPrecision(3))} V`;
    return volts > threshold ? `${volts} V is high: ${rule}` : `${volts} V is low: ${rule}. For a logic 1, give "high"`;
  });
}

export async function setCommand(id: string, words: readonly string[], flags: FindOptions): Promise<void> {
  const drives = readDrives(words);
  const rig = await findRig(flags, id);
  const { inputs } = await rig.client.call<DeviceState>('PATCH', devicePath(id, 'inputs'), Object.fromEntries(drives));
  const levels = Object.entries(inputs).map((entry) => entry.join('='));
  console.log([`${id}  ${levels.join(' ')}`, ...(await levelRemarks(rig, id, drives))].join('\n'));
}

export async function powerCommand(id: string, state: string, flags: FindOptions): Promise<void> {
  const { client } = await findRig(flags, id);
  console.log(deviceTable([await client.call('POST', devicePath(id, 'power'), { state: state.toLowerCase() })]));
}

function clockChange(words: readonly string[]): object {
  const [word, operand] = [words[0]?.toLowerCase(), words.slice(1).join(' ')];
  const [bare, speed] = [operand === '', readSpeed(operand)];
  if (word === undefined) return {};
  if (word === 'pause' && bare) return { mode: 'manual' };
  if ((word === 'run' || word === 'resume') && bare) return { mode: 'real' };
  if (word === 'speed' && speed !== undefined) return { speed };
  if (word === 'advance' && !bare) return { advanceMs: parseDurationMs(operand) };
  if (/^[\d.]+[x×]$/.test(word) && bare) return clockChange(['speed', word]);
  if (/^[\d.]/.test(word)) return { advanceMs: parseDurationMs(words.join(' ')) };
  throw new UsageError(CLOCK_FORMS);
}

export async function clockCommand(words: readonly string[], flags: FindOptions): Promise<void> {
  const change = clockChange(words);
  const { client } = await findRig(flags);
  console.log(clockLine(await client.call<ClockView>('POST', '/api/clock', change)));
}

export async function resetCommand(flags: FindOptions): Promise<void> {
  const { client } = await findRig(flags);
  await client.call('POST', '/api/reset');
  console.log('The rig is as it started.');
}
