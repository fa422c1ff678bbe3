import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  type BoardModel,
  builtInModels,
  MAX_RIG_BYTES,
  MAX_TRANSCRIPT_BYTES,
  messageOf,
  printable,
  readRig,
  readTranscript,
  UsageError,
  unknownName,
} from '@vbus/vdevice';
import { loadOwnModels } from './own-models.js';
import { readUserFile } from './read-file.js';

const USUAL_FILE = 'vbus.yaml';

function ownModelsOf(file: string): Promise<BoardModel[]> {
  const { modules } = /\.vbus$/i.test(file)
    ? readTranscript(readUserFile(file, MAX_TRANSCRIPT_BYTES), file).rig
    : readRig(readUserFile(file, MAX_RIG_BYTES), file);
  return loadOwnModels(modules, dirname(file));
}

/** The models of a rig file or transcript, and then the built-in ones. With no file, `./vbus.yaml` if there is one. */
export async function knownModels(file: string | undefined): Promise<readonly BoardModel[]> {
  if (file !== undefined) return [...(await ownModelsOf(file)), ...builtInModels];
  try {
    return existsSync(USUAL_FILE) ? await knownModels(USUAL_FILE) : builtInModels;
  } catch (error) {
    // The list of models is what a user needs to mend the file.
    console.error(`left out the models of ${USUAL_FILE}: ${messageOf(error).split('\n').map(printable).join('\n')}`);
    return builtInModels;
  }
}

export function modelNamed(name: string, models: readonly BoardModel[]): BoardModel {
  const model = models.find((candidate) => candidate.name === name.toLowerCase());
  if (model) return model;
  const names = models.map((each) => each.name);
  throw new UsageError(`${unknownName('model', name, names)}\nFor a model of your own, give its rig file with --rig.`);
}
