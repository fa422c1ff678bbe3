import type { StreamEvents } from '@vbus/control-api';
import { StepWriter, transcriptHeader, unescapeBytes, type VirtualBus } from '@vbus/vdevice';
import { modulesOf } from '../rig/own-models.js';

const BITS_PER_BYTE = 10;

/** Traffic events as a transcript of one case. */
export function writeTranscript(
  { spec, baudRate }: Pick<VirtualBus, 'spec' | 'baudRate'>,
  traffic: readonly Pick<StreamEvents['traffic'], 'timeMs' | 'from' | 'bytes'>[],
): string {
  const lines = [transcriptHeader(spec, `traffic of ${spec.name}`, modulesOf(spec))];
  const writer = new StepWriter((line) => lines.push(line));
  const byteTimeMs = spec.timing === 'instant' ? 0 : (1000 * BITS_PER_BYTE) / baudRate;
  for (const { timeMs, from, bytes: text } of traffic) {
    const bytes = unescapeBytes(text);
    // An event has the time of its last byte, and a step waits until the host's first.
    if (from === 'host') writer.hostSent(timeMs - bytes.length * byteTimeMs, bytes);
    else writer.boardSent(timeMs, bytes);
  }
  writer.flush();
  return lines.join('');
}
