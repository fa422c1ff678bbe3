import { dirname } from 'node:path';
import type { BoardModel, Rig, RigSource } from '@vbus/vdevice';
import { openRig, type RigInput } from '@vbus/vdevice/internal';
import { loadOwnModels } from './own-models.js';
import { rigPath, statePath, withHome } from './paths.js';
import { fileSystem } from './read-file.js';

export type { RigInput };

/** Loads a source's own models and checks it. Its paths count from `folder`. */
export async function resolveSource(
  source: RigSource,
  folder: string,
  models: readonly BoardModel[] = [],
): Promise<Rig> {
  const rig = source.resolve([...models, ...(await loadOwnModels(source.modules, folder))]);
  return {
    state: rig.state && statePath(rig.state, folder),
    buses: rig.buses.map((bus) => ({
      ...bus,
      link: bus.link && rigPath('link', bus.link, folder),
      as: bus.as && withHome(bus.as),
      // A bare name, such as COM3, is not a path.
      serial: bus.serial?.includes('/') ? rigPath('serial', bus.serial, folder) : bus.serial,
    })),
  };
}

export function loadRig(input: RigInput, models: readonly BoardModel[] = []): Promise<Rig> {
  const { source, file } = openRig(input, fileSystem);
  return resolveSource(source, dirname(file ?? '.'), models);
}
