import type { BoardModel } from '../board/model.js';
import { builtInModels } from '../boards/models.js';
import { UsageError } from '../errors.js';
import { decodeFile } from '../text/decode.js';
import { findDoubts } from './doubts.js';
import { check, describeProblem, type KeyPath, type Problem } from './problems.js';
import { resolveRig } from './resolve.js';
import type { Rig } from './rig.js';
import { type RigDefinition, rigSchema } from './schema.js';
import { readYaml } from './yaml.js';

/** A rig that has the right form. Its models are looked up in a second step, since it may name modules to load first. */
export interface RigSource {
  /** The modules under `models:`, as written. */
  readonly modules: readonly string[];
  /** Throws a UsageError that gives the file, line and key of each problem. */
  resolve(ownModels?: readonly BoardModel[]): Rig;
}

export const MAX_RIG_BYTES = 4 * 1024 * 1024;
const MAX_PROBLEMS_SHOWN = 8;

/** `locate` turns a problem into a line of the message. */
export function rigSource(value: unknown, locate: (problem: Problem) => string): RigSource {
  const refuse = (problems: readonly Problem[]): UsageError => {
    const more = problems.length - MAX_PROBLEMS_SHOWN;
    const lines = problems.slice(0, MAX_PROBLEMS_SHOWN).map(locate);
    return new UsageError([...lines, ...(more > 0 ? [`and ${more} more`] : [])].join('\n'));
  };
  const result = check(rigSchema, value ?? {});
  if (result.problems) throw refuse(result.problems);
  const definition = result.data;
  return {
    modules: definition.models ?? [],
    resolve(ownModels = []): Rig {
      const problems: Problem[] = [];
      const report = (path: KeyPath, message: string): void => void problems.push({ path, message });
      const rig = resolveRig(definition, [...ownModels, ...builtInModels], report);
      // The other problems may only follow from the wrong reading.
      const doubts = findDoubts(value, definition, rig);
      if (doubts.length > 0) throw refuse(doubts);
      if (problems.length > 0) throw refuse(problems);
      return rig;
    },
  };
}

/** A rig from a program's own object. */
export function defineRig(definition: RigDefinition): RigSource {
  return rigSource(definition, describeProblem);
}

/** A rig from the contents of a YAML or JSON file. `file` is for messages. */
export function readRig(contents: Uint8Array | string, file: string): RigSource {
  const { value, lineOf } = readYaml(decodeFile(contents, file, MAX_RIG_BYTES), file, Object.keys(rigSchema.shape));
  return rigSource(value, (problem) => `${file}:${lineOf(problem.path)}: ${describeProblem(problem)}`);
}
