import { requireListed } from './errors.js';

/** The plain names of some rows of a table. */
export type PlainName<Row> = Row extends { readonly plainName: infer Name extends string } ? Name : never;

/** The name on the wire of the setting that has this plain name, or this name on the wire. */
export function settingName<Name extends string>(
  title: string,
  kind: string,
  rows: readonly (readonly [Name, { readonly plainName?: string }])[],
  name: string,
): Name {
  const names = new Map(
    rows.flatMap(([each, { plainName = each }]) => [[plainName, each] as const, [each, each] as const]),
  );
  requireListed(`The ${title}`, kind, name, [...names.keys()]);
  return names.get(name) as Name;
}
