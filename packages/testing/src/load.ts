import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { type BoardModel, type Rig, UsageError } from '@vbus/vdevice';
import { openRig, type RigInput } from '@vbus/vdevice/internal';

export type { RigInput };

export function loadRig(input: RigInput, models: readonly BoardModel[] = []): Rig {
  const { source } = openRig(input, { openSync, readSync, closeSync, statSync, homedir, fileURLToPath });
  if (source.modules.length > 0 && models.length === 0) {
    throw new UsageError('the rig names modules under "models"; import them, and pass them as the models option');
  }
  return source.resolve(models);
}
