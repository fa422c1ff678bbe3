import { pathToFileURL } from 'node:url';
import { type BoardModel, type BusSpec, builtInModels, parseValue, UsageError } from '@vbus/vdevice';
import * as z from 'zod';
import { errorSummary } from '../ports/system-error.js';
import { rigPath } from './paths.js';

const method = z.custom((value) => typeof value === 'function', { error: 'expected a function' });

/** Enough of the board interface to turn a slip in a module into a message. */
const modelShape = z.object({
  name: z
    .string()
    .regex(/^[a-z0-9][a-z0-9_-]*$/, { error: 'expected lower-case letters, digits, "-" and "_"' })
    .refine((name) => builtInModels.every((model) => model.name !== name), { error: 'a built-in model has this name' }),
  title: z.string(),
  addresses: z.array(z.number().int()),
  protocol: z.object({
    name: z.string(),
    lineEnd: z.string(),
    example: method,
    createSplitter: method,
    explainCommand: method,
    explainReply: method,
  }),
  hardware: method,
  powerUp: method,
});

const modulePaths = new WeakMap<BoardModel, string>();

/** The full paths of the modules that a bus's models were loaded from. */
export function modulesOf({ devices }: BusSpec): string[] {
  return [...new Set(devices.flatMap(({ model }) => modulePaths.get(model) ?? []))];
}

/** Runs each module, whose default export is a model or a list of them. */
export async function loadOwnModels(modules: readonly string[], folder: string): Promise<BoardModel[]> {
  const models: BoardModel[] = [];
  for (const module of modules) {
    const path = rigPath('models', module, folder);
    try {
      const exported: { default?: BoardModel | BoardModel[] } = await import(pathToFileURL(path).href);
      if (!exported.default) throw new Error('its default export must be a board model, or a list of them');
      for (const model of [exported.default].flat()) {
        parseValue(modelShape, model);
        modulePaths.set(model, path);
        models.push(model);
      }
    } catch (error) {
      throw new UsageError(`cannot load a model from ${path}: ${errorSummary(error).replace(/ imported from .*/, '')}`);
    }
  }
  return models;
}
