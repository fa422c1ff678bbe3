import * as z from 'zod';
import { builtInModels } from '../boards/models.js';
import { BENCH_KEYS, benchSchema } from './bench-keys.js';
import { deviceSchema, rigSchema } from './schema.js';

/** The rig file's JSON Schema, for editors. It offers the built-in models and their options. */
export function rigJsonSchema(): Record<string, unknown> {
  const optionRules = builtInModels.map(({ name, options = {} }) => ({
    if: { properties: { model: { const: name } }, required: ['model'] },
    // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
    then: {
      propertyNames: { enum: [...Object.keys(deviceSchema.shape), ...BENCH_KEYS, ...Object.keys(options)] },
      allOf: [{ $ref: '#/definitions/bench' }],
      properties: Object.fromEntries(
        Object.entries(options).map(([key, option]) => [
          key,
          { description: option.summary, enum: [...option.values], default: option.default },
        ]),
      ),
    },
  }));
  const schema = z.toJSONSchema(rigSchema, {
    target: 'draft-7',
    override({ zodSchema, jsonSchema }): void {
      if (zodSchema !== deviceSchema) return;
      jsonSchema.allOf = optionRules;
      const model = { anyOf: [{ enum: builtInModels.map(({ name }) => name) }, { type: 'string' as const }] };
      jsonSchema.properties = { ...jsonSchema.properties, model };
    },
  });
  const bench = { properties: z.toJSONSchema(benchSchema, { target: 'draft-7' }).properties };
  return { title: 'vbus rig', ...schema, definitions: { ...(schema.definitions as object | undefined), bench } };
}
