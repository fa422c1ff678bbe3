import { openLine } from './bus.js';
import { withCallSite } from './call-site.js';
import { checkDetectOptions, type DetectOptions, type FoundBoard, findBoards } from './detect.js';
import { Families } from './families.js';
import type { Target } from './ports/open.js';
import type { ConnectOptions } from './wire/line.js';

export interface ScanOptions extends DetectOptions, Pick<ConnectOptions, 'clock'> {}

/** Finds the boards on a port, by queries that move and change nothing. It opens the port and closes it again. */
export const scan = withCallSite(async function scan(target: Target, options: ScanOptions = {}): Promise<FoundBoard[]> {
  const { baudRates, clock } = options;
  checkDetectOptions(options);
  const line = await openLine(target, { clock, baudRate: baudRates?.[0] });
  try {
    return await findBoards(new Families(line), options, baudRates);
  } finally {
    await line.close();
  }
});
