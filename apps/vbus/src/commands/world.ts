import { type DeviceState, parseDurationMs, UsageError } from '@vbus/vdevice';
import { type FindOptions, findRig } from '../control/client.js';
import type { ClockView } from '../control/views.js';
import { clockLine, deviceTable } from './status.js';

const CLOCK_FORMS = 'expected a duration such as 250ms, "advance DURATION", "pause", "run" or "speed N"';

async function changeDevice(
  id: string,
  method: 'PATCH' | 'POST',
  part: string,
  body: object,
  flags: FindOptions,
): Promise<DeviceState> {
  const { client } = await findRig(flags, id);
  return client.call(method, `/api/devices/${encodeURIComponent(id)}/${part}`, body);
}

/** Takes `INPUT VALUE` or `INPUT=VALUE`, any number of times. */
export async function setCommand(id: string, words: readonly string[], flags: FindOptions): Promise<void> {
  const parts = words.flatMap((word) => word.split('='));
  if (parts.length % 2 !== 0) throw new UsageError('give each input a value: low, high, auto or volts');
  const drives = parts.flatMap((value, index) =>
    index % 2 === 0
      ? []
      : [[parts[index - 1], /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(value) ? Number(value) : value.toLowerCase()]],
  );
  const { inputs } = await changeDevice(id, 'PATCH', 'inputs', Object.fromEntries(drives), flags);
  console.log(
    `${id}  ${Object.entries(inputs)
      .map((entry) => entry.join('='))
      .join(' ')}`,
  );
}

export async function powerCommand(id: string, state: string, flags: FindOptions): Promise<void> {
  console.log(deviceTable([await changeDevice(id, 'POST', 'power', { state: state.toLowerCase() }, flags)]));
}

function clockChange([word, operand, ...extra]: readonly string[]): object {
  const bare = operand === undefined;
  if (word === undefined) return {};
  if (extra.length > 0) throw new UsageError(CLOCK_FORMS);
  if (word === 'pause' && bare) return { mode: 'manual' };
  if ((word === 'run' || word === 'resume') && bare) return { mode: 'real' };
  if (word === 'speed' && Number.isFinite(Number(operand))) return { speed: Number(operand) };
  if (word === 'advance' && !bare) return { advanceMs: parseDurationMs(operand) };
  if (/^[\d.]/.test(word) && bare) return { advanceMs: parseDurationMs(word) };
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
