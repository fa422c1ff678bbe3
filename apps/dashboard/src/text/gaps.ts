import type { Gap } from '@vbus/vdevice/journal';
import { seconds, whole } from './numbers.js';

const NOUNS: Readonly<Record<Gap['of'], string>> = {
  traffic: 'frames of traffic',
  motion: 'pieces of motion',
  pins: 'changes of pins',
  notes: 'notes',
  marks: 'marks and resets',
};

export function gapInWords({ of, count, untilMs }: Gap): string {
  return `${whole(count)} ${NOUNS[of]} before ${seconds(untilMs)} s were dropped`;
}
