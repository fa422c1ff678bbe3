import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deviceNames, latencyTimerFiles } from './adapters/overlay.js';
import type { Alias } from './aliases.js';
import { reachVariables } from './environment.js';
import { LatencyTimers } from './latency-timers.js';
import { type Supervision, superviseCalls } from './syscalls/index.js';
import { serveUarts, type UartServer } from './uart-server.js';
import { addComPorts } from './wine/index.js';

/** What a program needs, beyond a path, to get at the ports. */
export interface Reach {
  readonly names: readonly Alias[];
  readonly comPorts: readonly Alias[];
  readonly preload: boolean;
  /** Whether the ports are served through the program's system calls. The library then leaves them alone. */
  readonly syscalls: boolean;
}

/** Arranges all of it, or fails and leaves nothing behind. */
export async function arrangeReach(
  { names, comPorts, preload, syscalls }: Reach,
  signal: AbortSignal,
  complain: (text: string) => void,
): Promise<{ variables: NodeJS.ProcessEnv; launcher: readonly string[]; undo(): Promise<void> }> {
  const scratchFolder = mkdtempSync(join(tmpdir(), 'vbus-exec-'));
  let removeComPorts: (() => Promise<void>) | undefined;
  let uartServer: UartServer | undefined;
  let supervision: Supervision | undefined;
  const undo = async (): Promise<void> => {
    uartServer?.close();
    supervision?.close();
    rmSync(scratchFolder, { recursive: true, force: true });
    await removeComPorts?.();
  };
  try {
    // These say how the program runs, so they wait until it is sure to.
    const complaints: string[] = [];
    const variables = preload ? await reachVariables(names, scratchFolder, (text) => complaints.push(text)) : {};
    const timers = new LatencyTimers(scratchFolder, latencyTimerFiles(variables.VBUS_ADAPTERS));
    if (syscalls)
      supervision = await superviseCalls(deviceNames(names), variables.VBUS_ADAPTERS, timers, scratchFolder, complain);
    else if (preload && process.platform === 'linux') uartServer = await serveUarts(timers);
    for (const text of complaints) complain(text);
    if (comPorts.length > 0 && !signal.aborted) removeComPorts = await addComPorts(comPorts, signal);
    return { variables: { ...variables, ...uartServer?.variables }, launcher: supervision?.launcher ?? [], undo };
  } catch (error) {
    await undo();
    throw error;
  }
}
