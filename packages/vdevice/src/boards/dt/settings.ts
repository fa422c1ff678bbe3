import type { CommandTable } from '@vbus/proto-allmotion';
import type { AnySetting } from './rows.js';

type Values = ReadonlyMap<string, number>;

const defaultsByTable = new WeakMap<CommandTable, { readonly board: Values; readonly axis: Values }>();

function defaultsOf(table: CommandTable, scope: 'board' | 'axis'): Values {
  let defaults = defaultsByTable.get(table);
  if (!defaults) {
    const board = new Map<string, number>();
    const axis = new Map<string, number>();
    for (const [name, row] of Object.entries(table)) {
      if (row.default !== undefined) (row.axes ? axis : board).set(name, row.default);
    }
    defaults = { board, axis };
    defaultsByTable.set(table, defaults);
  }
  return defaults[scope];
}

/**
 * The settings of a board or of one axis, by command name. Boards share a table's defaults until they change one.
 * `Name` is the settings that it is sure to have.
 */
export class Settings<in Name extends string> {
  private readonly defaults: Values;
  private changed: Map<string, number> | undefined;

  constructor(table: CommandTable, scope: 'board' | 'axis') {
    this.defaults = defaultsOf(table, scope);
  }

  /** For a setting that some models lack, or that is only read back. */
  find(name: AnySetting): number | undefined {
    return this.changed?.get(name) ?? this.defaults.get(name);
  }

  get(name: Name): number {
    return this.find(name as AnySetting) ?? 0;
  }

  set(name: AnySetting, value: number): void {
    this.changed ??= new Map();
    this.changed.set(name, value);
  }

  reset(): void {
    this.changed = undefined;
  }

  entries(): [name: string, value: number][] {
    return [...this.defaults].map(([name, value]) => [name, this.changed?.get(name) ?? value]);
  }
}
