import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import {
  type BoardModel,
  defineRig,
  MAX_RIG_BYTES,
  type Rig,
  type RigDefinition,
  type RigSource,
  readRig,
  shorthandRig,
  UsageError,
} from '@vbus/vdevice';
import { loadOwnModels } from './own-models.js';
import { readUserFile } from './read-file.js';

/** A rig file's path, words such as `ezhr17en@1,2`, or the rig itself. No words: `./vbus.yaml`, or else the demo rig. */
export type RigInput = string | readonly string[] | RigDefinition;

const USUAL_FILE = 'vbus.yaml';
const DEMO = ['ezhr17en@1,2', 'pmc005b3', 'kta290', 'gen2'];

function isFile(word: string): boolean {
  const exists = (): boolean => statSync(word, { throwIfNoEntry: false })?.isFile() ?? false;
  return /[./\\]/.test(word.replace(/@.*/, '')) || /\.(ya?ml|json)$/i.test(word) || (word.length < 256 && exists());
}

function sourceOf(input: RigInput): { source: RigSource; folder: string } {
  if (typeof input === 'string') return sourceOf([input]);
  if (!Array.isArray(input)) return { source: defineRig(input as RigDefinition), folder: '.' };
  if (input.length === 0) return sourceOf(statSync(USUAL_FILE, { throwIfNoEntry: false }) ? USUAL_FILE : DEMO);
  const file: string | undefined = input.find(isFile);
  if (file === undefined) return { source: shorthandRig(input), folder: '.' };
  if (input.length > 1) throw new UsageError(`give one rig file, or models; ${file} cannot be mixed with more`);
  return { source: readRig(readUserFile(file, MAX_RIG_BYTES), file), folder: dirname(file) };
}

/** Loads a source's own models and checks it. Its paths count from `folder`. */
export async function resolveSource(
  source: RigSource,
  folder: string,
  models: readonly BoardModel[] = [],
): Promise<Rig> {
  const rig = source.resolve([...models, ...(await loadOwnModels(source.modules, folder))]);
  return {
    state: rig.state && resolve(folder, rig.state),
    buses: rig.buses.map((bus) => ({
      ...bus,
      link: bus.link && resolve(folder, bus.link),
      // A bare name, such as COM3, is not a path.
      serial: bus.serial?.includes('/') ? resolve(folder, bus.serial) : bus.serial,
    })),
  };
}

export function loadRig(input: RigInput, models: readonly BoardModel[] = []): Promise<Rig> {
  const { source, folder } = sourceOf(input);
  return resolveSource(source, folder, models);
}
