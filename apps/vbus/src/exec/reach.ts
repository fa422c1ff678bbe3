import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Alias } from './aliases.js';
import { reachVariables } from './environment.js';
import { LatencyTimers } from './latency-timers.js';
import { serveUarts, type UartServer } from './uart-server.js';
import { addComPorts } from './wine.js';

/** What a program needs, beyond a path, to get at the ports. */
export interface Reach {
  readonly names: readonly Alias[];
  readonly comPorts: readonly Alias[];
  readonly preload: boolean;
}

/** Arranges all of it, or fails and leaves nothing behind. */
export async function arrangeReach(
  { names, comPorts, preload }: Reach,
  signal: AbortSignal,
  complain: (text: string) => void,
): Promise<{ variables: NodeJS.ProcessEnv; undo(): Promise<void> }> {
  const scratchFolder = mkdtempSync(join(tmpdir(), 'vbus-exec-'));
  let removeComPorts: (() => Promise<void>) | undefined;
  let uartServer: UartServer | undefined;
  const undo = async (): Promise<void> => {
    uartServer?.close();
    rmSync(scratchFolder, { recursive: true, force: true });
    await removeComPorts?.();
  };
  try {
    const variables = preload ? await reachVariables(names, scratchFolder, complain) : {};
    if (preload && process.platform === 'linux')
      uartServer = await serveUarts(new LatencyTimers(scratchFolder, new Map()));
    if (comPorts.length > 0 && !signal.aborted) removeComPorts = await addComPorts(comPorts, signal);
    return { variables: { ...variables, ...uartServer?.variables }, undo };
  } catch (error) {
    await undo();
    throw error;
  }
}
