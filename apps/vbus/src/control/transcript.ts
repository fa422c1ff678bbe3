import { type BusSpec, transcriptHeader, type VirtualBus } from '@vbus/vdevice';
import { type TimedBytes, transcriptSteps } from '@vbus/vdevice/journal';
import { modulesOf } from '../rig/own-models.js';

export function headerOf(spec: BusSpec): string {
  return transcriptHeader(spec, `traffic of ${spec.name}`, modulesOf(spec));
}

/** Traffic events as a transcript of one case. */
export function writeTranscript({ spec, baudRate }: VirtualBus, traffic: readonly TimedBytes[]): string {
  return headerOf(spec) + transcriptSteps(spec.timing, baudRate, traffic);
}
