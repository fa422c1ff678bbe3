import { FAULT_KINDS, type Fault, parseFault, UsageError } from '@vbus/vdevice';
import { type FindOptions, findRig } from '../control/client.js';
import { table } from '../terminal/table.js';

function faultTable(faults: readonly Fault[]): string {
  if (faults.length === 0) return 'No faults are set.';
  const rows = faults.map(({ id, kind, bus, device, strikes, ...settings }) => [
    String(id),
    kind,
    device ?? bus,
    String(strikes),
    Object.entries(settings)
      .map((setting) => setting.join('='))
      .join(' '),
  ]);
  return table(['id', 'fault', 'on', 'strikes', 'settings'], rows);
}

export async function faultCommand(words: readonly string[], flags: FindOptions): Promise<void> {
  const [first = 'list', id, ...extra] = words;
  const verb = first.toLowerCase();
  if (verb === 'kinds') {
    const rows = Object.entries(FAULT_KINDS).map(([kind, { summary }]) => [kind, summary]);
    console.log(table(['fault', 'effect'], rows));
  } else if (verb === 'list') {
    console.log(faultTable(await (await findRig(flags)).client.call('GET', '/api/faults')));
  } else if (verb === 'clear') {
    if (extra.length > 0) throw new UsageError('"clear" takes the id of one fault, or nothing to clear them all');
    const path = id === undefined ? '/api/faults' : `/api/faults/${encodeURIComponent(id)}`;
    console.log(faultTable(await (await findRig(flags)).client.call('DELETE', path)));
  } else {
    const fault = parseFault(words.length === 1 ? first : words);
    const { client } = await findRig(flags, fault.device ?? fault.bus);
    console.log(faultTable([await client.call('POST', '/api/faults', fault)]));
  }
}
