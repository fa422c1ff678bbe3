import type { CommandTable } from '@vbus/proto-allmotion';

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

/** The settings of a board or of one axis, by command name. Boards share a table's defaults until they change one. */
export class Settings {
  private readonly defaults: Values;
  private changed: Map<string, number> | undefined;

  constructor(table: CommandTable, scope: 'board' | 'axis') {
    this.defaults = defaultsOf(table, scope);
  }

  /** Undefined if this model has no such setting. */
  find(name: string): number | undefined {
    return this.changed?.get(name) ?? this.defaults.get(name);
  }

  /** 0 if this model has no such setting. */
  get(name: string): number {
    return this.find(name) ?? 0;
  }

  set(name: string, value: number): void {
    this.changed ??= new Map();
    this.changed.set(name, value);
  }

  reset(): void {
    this.changed = undefined;
  }

  entries(): [name: string, value: number][] {
    return [...this.defaults.keys()].map((name) => [name, this.get(name)]);
  }
}
