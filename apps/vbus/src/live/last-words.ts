// A command earns its note only once it has crossed the wire, which is some milliseconds after the client wrote it.
import { setTimeout as delay } from 'node:timers/promises';
import type { Simulation } from '@vbus/vdevice';
import type { LiveRig } from './live-rig.js';

/** The most board time for which a move that the program left running is followed. */
const RUN_OUT_MS = 60_000;
const RUN_OUT_STEP_MS = 1000;

function wireTimeLeftMs({ buses, clock }: Simulation): number {
  return Math.max(0, ...buses.map((bus) => (bus.unsentBytes > 0 ? bus.drainedAtMs - clock.nowMs : 0)));
}

function isActive({ devices }: Simulation): boolean {
  return devices.some((device) => {
    const { running, axes } = device.state();
    return running !== undefined || axes.some(({ moving }) => moving);
  });
}

/** Waits for all that clients have written to reach the boards. A manual clock is left to whoever steps it. */
export async function untilHeard(live: LiveRig): Promise<void> {
  const leftMs = await live.inspect(wireTimeLeftMs);
  const { mode, speed } = live.pace;
  // The shared clock stands still during a call to the control API.
  if (mode === 'auto') await live.advance(leftMs);
  else if (leftMs > 0 && mode === 'real') await delay(Math.ceil(leftMs / speed) + 1);
}

/** As `untilHeard`, but runs a real clock ahead in place of waiting, for when the timing no longer matters. */
export async function hurryHearing(live: LiveRig): Promise<void> {
  await (live.pace.mode === 'real' ? hearOut(live) : untilHeard(live));
}

/** Has the boards hear the last words of a program that has ended. */
export async function hearOut(live: LiveRig): Promise<void> {
  await live.pacer.advance(await live.inspect(wireTimeLeftMs));
}

/** Lets the boards finish what a program has left them doing, as real ones would. */
export async function runOut(live: LiveRig): Promise<void> {
  for (let ranMs = 0; ranMs < RUN_OUT_MS && (await live.inspect(isActive)); ranMs += RUN_OUT_STEP_MS)
    await live.pacer.advance(RUN_OUT_STEP_MS);
}
