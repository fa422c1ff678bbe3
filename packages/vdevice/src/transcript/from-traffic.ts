import type { BusSpec } from '../rig/rig.js';
import { unescapeBytes } from '../text/bytes.js';
import { byteTimeMs } from '../wire/signal.js';
import { StepWriter } from './write.js';

export interface TimedBytes {
  /** When the last byte arrived. */
  readonly timeMs: number;
  readonly from: 'host' | 'board';
  /** With the escapes of transcripts. */
  readonly bytes: string;
}

/** The traffic of one bus as the steps of a transcript. */
export function transcriptSteps(timing: BusSpec['timing'], baudRate: number, traffic: readonly TimedBytes[]): string {
  const lines: string[] = [];
  const writer = new StepWriter((line) => lines.push(line));
  const byteMs = timing === 'instant' ? 0 : byteTimeMs(baudRate);
  for (const { timeMs, from, bytes: text } of traffic) {
    const bytes = unescapeBytes(text);
    // A step waits until the host's first byte.
    if (from === 'host') writer.hostSent(timeMs - bytes.length * byteMs, bytes);
    else writer.boardSent(timeMs, bytes);
  }
  writer.flush();
  return lines.join('');
}
