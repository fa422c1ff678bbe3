import type { DeviceState } from '../device/device.js';
import type { Fault } from '../faults/fault.js';
import type { BusSpec } from '../rig/rig.js';
import type { Simulation } from '../simulation.js';
import { textOf } from '../text/bytes.js';
import { transcriptHeader } from '../transcript/write.js';
import { type BoardPanel, briefOf, type DeviceBrief, type DeviceView, deviceView, panelOf } from './describe.js';
import type { JournalPart } from './entries.js';
import { type Journal, type Place, START } from './journal.js';
import { JournalReader } from './reader.js';

/** One rig's journal, and the state in which it ended. */
export interface Run {
  readonly title: string;
  readonly fromMs: number;
  readonly buses: readonly (Pick<BusSpec, 'name' | 'timing' | 'halfDuplex'> & {
    readonly baudRate: number;
    readonly plugged: boolean;
    readonly transcriptHeader: string;
    readonly devices: readonly DeviceView[];
  })[];
  readonly boards: readonly { readonly state: DeviceState; readonly brief: DeviceBrief; readonly panel: BoardPanel }[];
  readonly faults: readonly Fault[];
  readonly journal: JournalPart;
}

/** A report holds the page that reads it, so the two never differ in version. */
export interface Report {
  readonly version: 1;
  readonly runs: readonly Run[];
}

export interface RunOptions {
  readonly from?: Place;
  /** The modules that a bus's own models come from, for its transcripts. */
  readonly modulesOf?: (bus: BusSpec) => readonly string[];
}

/** Frames that differ from each other pack poorly. This many bytes of them keep a report under 5 MB. */
const MAX_DIFFERING_BYTES = 5_000_000;
/** Where the page's template takes the data. */
const SLOT = '%REPORT%';
/** Base64 makes four characters of three bytes, so pieces of this size join without padding. */
const BASE64_PIECE_BYTES = 3 * 4096;

export function journalOf({ journal }: Simulation): Journal {
  if (!journal) throw new Error('this simulation keeps no journal');
  return journal;
}

export function runOf(simulation: Simulation, title: string, { from = START, modulesOf }: RunOptions = {}): Run {
  return {
    title,
    fromMs: from.timeMs,
    buses: simulation.buses.map(({ spec, baudRate, plugged, devices }) => ({
      name: spec.name,
      timing: spec.timing,
      halfDuplex: spec.halfDuplex,
      baudRate,
      plugged,
      transcriptHeader: transcriptHeader(spec, `traffic of ${spec.name}`, modulesOf?.(spec)),
      devices: devices.map(deviceView),
    })),
    boards: simulation.devices.map((device) => {
      const state = device.state();
      return { state, brief: briefOf(device), panel: panelOf(device, state.settings) };
    }),
    faults: simulation.faults,
    journal: new JournalReader(journalOf(simulation), from).limitTraffic(MAX_DIFFERING_BYTES).take(),
  };
}

/** The page's template with the runs in it, as gzip in base64. No text from the wire can then be read as markup. */
export async function reportPage(template: string, runs: readonly Run[]): Promise<string> {
  const report: Report = { version: 1, runs };
  const packing = new Blob([JSON.stringify(report)]).stream().pipeThrough(new CompressionStream('gzip'));
  const packed = new Uint8Array(await new Response(packing).arrayBuffer());
  let base64 = '';
  for (let at = 0; at < packed.length; at += BASE64_PIECE_BYTES)
    base64 += btoa(textOf(packed.subarray(at, at + BASE64_PIECE_BYTES)));
  return template.replace(SLOT, base64);
}
