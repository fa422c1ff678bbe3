import { statSync } from 'node:fs';
import { ArgumentError, type FoundBoard, scan } from '@vbus/sdk';
import { printable, UsageError, unknownName } from '@vbus/vdevice';
import { type FindOptions, findRig, findRigs } from '../control/client.js';
import { table } from '../terminal/table.js';

interface ScanFlags extends FindOptions {
  readonly baud?: readonly number[];
  readonly all?: boolean;
  readonly timeout?: number;
  readonly json?: boolean;
}

function rowOf({ model, address, baudRate, identity, checksum }: FoundBoard): string[] {
  const remark = checksum ? 'checksum mode is on' : printable(identity ?? '');
  return [model ?? 'unknown', `${address ?? '-'}`, `${baudRate ?? '-'}`, remark];
}

/** The port of the running bus that has this name, or else the word itself. */
async function portOf(word: string, flags: FindOptions): Promise<string> {
  if (/[/\\:]/.test(word) || statSync(word, { throwIfNoEntry: false })?.isCharacterDevice()) return word;
  const isNamedPort = /^COM\d+$/i.test(word);
  const rigs = await findRigs(flags).catch((error: Error) => {
    if (isNamedPort) return [];
    throw new Error(`there is no port ${printable(word)}; as for a bus of that name, ${error.message}`);
  });
  const names = rigs.flatMap(({ view }) => view.buses.map(({ name }) => name));
  const name = names.find((each) => each === word) ?? names.find((each) => each.toLowerCase() === word.toLowerCase());
  if (name === undefined && isNamedPort) return word;
  if (name === undefined) throw new UsageError(unknownName('bus or port', word, names));
  const bus = (await findRig(flags, name)).view.buses.find((each) => each.name === name);
  if (!bus?.path) throw new UsageError(`${name} has no serial port; give its tcp:// or rfc2217:// address`);
  return bus.path;
}

export async function scanCommand(word: string, flags: ScanFlags): Promise<void> {
  const port = await portOf(word, flags);
  const options = { baudRates: flags.baud, exhaustive: flags.all, replyTimeoutMs: flags.timeout };
  const boards = await scan(port, options).catch((error: unknown) => {
    throw error instanceof ArgumentError ? new UsageError(error.message) : error;
  });
  if (flags.json) console.log(JSON.stringify(boards));
  else if (boards.length > 0) console.log(table(['MODEL', 'ADDRESS', 'BAUD', 'IDENTITY'], boards.map(rowOf)));
  if (boards.length > 0) return;
  throw new Error(`no board answered on ${port}; check the power and the cable, or give slow boards more --timeout`);
}
