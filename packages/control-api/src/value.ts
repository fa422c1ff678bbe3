import type * as z from 'zod';

type Frozen<Type> = Type extends object ? { readonly [Key in keyof Type]: Frozen<Type[Key]> } : Type;

/** What a schema describes, read-only throughout. */
export type Value<Schema extends z.ZodType> = Frozen<z.output<Schema>>;
