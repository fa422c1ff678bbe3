import { readFileSync } from 'node:fs';
import {
  type BoardModel,
  defineRig,
  type Rig,
  type RigDefinition,
  type RigSource,
  readRig,
  shorthandRig,
  UsageError,
} from '@vbus/vdevice';

/** A rig file's path or URL, words such as `ezhr17en@1,2`, or the rig itself. */
export type RigInput = string | URL | readonly string[] | RigDefinition;

function sourceOf(input: RigInput): RigSource {
  const isFile = input instanceof URL || (typeof input === 'string' && /\.(ya?ml|json)$/i.test(input));
  if (isFile) return readRig(readFileSync(input), `${input}`);
  if (typeof input === 'string') return shorthandRig(input.trim().split(/\s+/));
  return Array.isArray(input) ? shorthandRig(input) : defineRig(input as RigDefinition);
}

export function loadRig(input: RigInput, models: readonly BoardModel[] = []): Rig {
  const source = sourceOf(input);
  if (source.modules.length > 0 && models.length === 0) {
    throw new UsageError('the rig names modules under "models"; import them, and pass them as the models option');
  }
  return source.resolve(models);
}
