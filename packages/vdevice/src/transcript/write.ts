import { Scalar, stringify } from 'yaml';
import type { BusSpec, DeviceSpec } from '../rig/rig.js';
import { escapeBytes, joinBytes, printable } from '../text/bytes.js';
import { twoReadings } from '../text/numbers.js';
import { TRANSCRIPT_VERSION } from './read.js';

/** Bytes from a board with less than this between them make one step. */
const SAME_REPLY_MS = 50;
const MAX_STEP_BYTES = 256;
/** A later reply gets a timeout of its own, twice as long as it took. */
const PROMPT_REPLY_MS = 1000;

/** Editors trim spaces at a line's ends, a brace would start a wildcard, a `#` a comment, and a quote a quotation. */
function literal(bytes: Uint8Array): string {
  return escapeBytes(bytes)
    .replace(/^ | $/g, '\\x20')
    .replaceAll('{', '\\x7b')
    .replaceAll(' #', ' \\x23')
    .replace(/^"/, '\\x22')
    .replace(/^'/, '\\x27');
}

/** A fraction such as 51.125 gets a fourth place, so that it cannot be taken for thousands. */
function beyondDoubt(_key: unknown, value: unknown): unknown {
  const isDoubtful = typeof value === 'number' && twoReadings(String(value));
  return isDoubtful ? Object.assign(new Scalar(value), { minFractionDigits: 4 }) : value;
}

function changed(values: object, usual: object): object {
  const usualValues = new Map(Object.entries(usual));
  return Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== usualValues.get(key)));
}

function deviceKeys({ id, model, address, firmware, options, given }: DeviceSpec): object {
  const usualOptions = Object.fromEntries(
    Object.entries(model.options ?? {}).map(([key, option]) => [key, option.default]),
  );
  return { id, model: model.name, address, firmware, ...changed(options, usualOptions), ...given };
}

/** The lines of a transcript up to its first step. `modules` are those that hold the bus's own models. */
export function transcriptHeader(
  { timing, halfDuplex, devices }: BusSpec,
  title: string,
  modules: readonly string[] = [],
): string {
  // A transcript has one bus, so a wire from another cannot come along.
  const ids = new Set(devices.map(({ id }) => id));
  const wires = devices.flatMap((device) => device.wires ?? []).filter(({ from }) => ids.has(from.device));
  const keys = {
    models: modules.length > 0 ? modules : undefined,
    timing,
    halfDuplex: halfDuplex || undefined,
    devices: devices.map(deviceKeys),
    wires: wires.length > 0 ? wires.map(({ given }) => given) : undefined,
  };
  return `# vbus transcript ${TRANSCRIPT_VERSION}\n${stringify(keys, beyondDoubt)}---\ncase ${printable(title)}\n`;
}

/** Turns traffic into steps, with the host's pauses kept. Each finished line goes to `write`. */
export class StepWriter {
  private lastMs: number | undefined;
  private reply: Uint8Array | undefined;

  constructor(private readonly write: (line: string) => void) {}

  /** `timeMs` is when the host began to send. */
  hostSent(timeMs: number, bytes: Uint8Array): void {
    this.flush();
    const pauseMs = Math.round(this.elapsedMs(timeMs) * 10) / 10;
    if (pauseMs >= 1) this.write(`wait ${pauseMs}ms\n`);
    this.write(`> ${literal(bytes)}\n`);
  }

  /** `timeMs` is when the last byte arrived. */
  boardSent(timeMs: number, bytes: Uint8Array): void {
    const pauseMs = this.elapsedMs(timeMs);
    if (pauseMs > SAME_REPLY_MS || (this.reply?.length ?? 0) >= MAX_STEP_BYTES) this.flush();
    if (pauseMs > PROMPT_REPLY_MS) this.write(`timeout ${Math.ceil(pauseMs / 500)}s\n`);
    this.reply = joinBytes(this.reply ?? new Uint8Array(0), bytes);
  }

  baudRateChanged(baudRate: number): void {
    this.flush();
    this.write(`baud ${baudRate}\n`);
  }

  /** Writes the reply that is still being gathered. */
  flush(): void {
    if (this.reply) this.write(`< ${literal(this.reply)}\n`);
    this.reply = undefined;
  }

  private elapsedMs(timeMs: number): number {
    const elapsedMs = Math.max(0, timeMs - (this.lastMs ?? timeMs));
    this.lastMs = timeMs;
    return elapsedMs;
  }
}
