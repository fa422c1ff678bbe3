import {
  type BoardModel,
  type FaultSpec,
  messageOf,
  type Note,
  parseFault,
  parseValue,
  Simulation,
  type Traffic,
  UsageError,
} from '@vbus/vdevice';
import * as z from 'zod';
import { clockMode, clockSpeed } from '../control/bodies.js';
import { type ControlOptions, serveControl } from '../control/server.js';
import { loadRig, type RigInput } from '../rig/load.js';
import { withHome } from '../rig/paths.js';
import { StateFolder } from '../state/state-folder.js';
import { claimFolder } from './folders.js';
import { AUTO_NEEDS_EXEC, LiveRig } from './live-rig.js';
import { writeRunFile } from './run-file.js';
import type { ClockPace } from './timekeeper.js';

export interface UpOptions extends ControlOptions {
  /** Where the links and the run file go. Default: a new private folder, so that rigs in parallel tests cannot clash. */
  readonly dir?: string;
  /** Default: real. */
  readonly clock?: 'real' | 'manual';
  /** Board time per unit of real time. Default: 1. */
  readonly speed?: number;
  /** A folder for EEPROM contents, in place of the rig's own `state`. */
  readonly state?: string;
  readonly seed?: number;
  /** Boards of your own, beside those that the rig loads. */
  readonly models?: readonly BoardModel[];
  readonly onNote?: (note: Note) => void;
  readonly onTraffic?: (traffic: Traffic) => void;
}

/** The command line can ask for `auto` too, and is told where that works. */
type StartOptions = Omit<UpOptions, 'clock'> & {
  readonly clock?: ClockPace['mode'];
  /** A report will be written, so the journal keeps more. */
  readonly isReported?: boolean;
  /** Faults as `--fault` gives them. */
  readonly fault?: readonly string[];
};

export interface StartedRig {
  readonly live: LiveRig;
  readonly control: string;
  readonly token: string;
  readonly dashboard: string;
  /** How many calls to the control API wait for their answers. */
  unansweredCalls(): number;
  close(): Promise<void>;
}

const settings = z.object({
  clock: clockMode.default('real'),
  speed: clockSpeed.default(1),
  seed: z.int().optional(),
  controlPort: z.int().min(0).max(65_535).optional(),
  token: z
    .string()
    .regex(/^[\w-]{16,256}$/, { error: 'expected 16 to 256 letters, digits, "_" and "-"' })
    .optional(),
});

function readFault(text: string): FaultSpec {
  try {
    return parseFault(text);
  } catch (error) {
    throw new UsageError(`--fault "${text}": ${messageOf(error)}`);
  }
}

/** Brings a rig up whole, or fails and leaves nothing behind. */
export async function startRig(input: RigInput, options: StartOptions): Promise<StartedRig> {
  const { clock: mode, speed, seed, ...control } = parseValue(settings, options);
  if (mode === 'auto') throw new UsageError(AUTO_NEEDS_EXEC);
  const faults = options.fault?.map(readFault);
  const rig = await loadRig(input, options.models);
  const undo: (() => unknown)[] = [];
  const close = async (): Promise<void> => {
    for (const step of undo.splice(0).reverse()) await step();
  };
  try {
    const stateDir = options.state === undefined ? rig.state : withHome(options.state);
    const stateFolder = stateDir === undefined ? undefined : claimFolder(stateDir);
    undo.push(() => stateFolder?.release());
    const store = stateFolder && new StateFolder(stateFolder.path);
    undo.push(() => store?.close());
    // The benchmark turns the journal off, to measure what it costs.
    const journal = process.env.VBUS_BENCH_NO_JOURNAL ? undefined : options.isReported ? 'report' : 'usual';
    const simulation = new Simulation(rig, { seed, store, onNote: options.onNote, journal, faults });
    if (options.onTraffic) simulation.on('traffic', options.onTraffic);

    const dir = claimFolder(options.dir && withHome(options.dir));
    undo.push(dir.release);
    const live = new LiveRig(simulation);
    undo.push(() => live.close());
    const server = await serveControl(live, control);
    undo.push(server.close);
    await live.open(dir.path, { mode, speed });
    undo.push(writeRunFile(dir.path, server.url, server.token));
    return {
      live,
      control: server.url,
      token: server.token,
      dashboard: server.dashboard,
      unansweredCalls: server.unansweredCalls,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
