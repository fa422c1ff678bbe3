import { ArgumentError, type FoundBoard, scan } from '@vbus/sdk';
import { printable, UsageError } from '@vbus/vdevice';
import { table } from '../terminal/table.js';

interface ScanFlags {
  readonly baud?: readonly number[];
  readonly all?: boolean;
  readonly timeout?: number;
  readonly json?: boolean;
}

function rowOf({ model, address, baudRate, identity, checksum }: FoundBoard): string[] {
  const remark = checksum ? 'checksum mode is on' : printable(identity ?? '');
  return [model ?? 'unknown', `${address ?? '-'}`, `${baudRate ?? '-'}`, remark];
}

export async function scanCommand(port: string, flags: ScanFlags): Promise<void> {
  const options = { baudRates: flags.baud, exhaustive: flags.all, replyTimeoutMs: flags.timeout };
  const boards = await scan(port, options).catch((error: unknown) => {
    throw error instanceof ArgumentError ? new UsageError(error.message) : error;
  });
  if (flags.json) console.log(JSON.stringify(boards));
  else if (boards.length > 0) console.log(table(['MODEL', 'ADDRESS', 'BAUD', 'IDENTITY'], boards.map(rowOf)));
  if (boards.length > 0) return;
  throw new Error(`no board answered on ${port}; check the power and the cable, or give slow boards more --timeout`);
}
