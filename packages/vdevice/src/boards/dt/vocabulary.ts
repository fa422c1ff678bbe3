import type { Command } from '@vbus/proto-allmotion';
import type { Firmware } from './firmware.js';
import type { Outcome } from './outcome.js';
import type { AnyAxisSetting, AnyBoardSetting, AnySetting, Rows, StoredOnly } from './rows.js';

type AxisOf<Board extends Firmware> = Board['axes'][number];

/** Rows that `admission.ts` and the runner see to, whatever the model. */
type Grammar<Table> = 'g' | 'G' | 'R' | 'T' | (Rows<Table, { immediate: true }> & 'X');
type QueryName<Table> = Exclude<Rows<Table, { immediate: true }>, Grammar<Table>>;
type ActionName<Table> = Exclude<Rows<Table>, QueryName<Table> | Grammar<Table>>;

/** `Name` is the rows that it can serve. */
export type Action<Board, Name extends string = string> = (
  board: Board,
  command: Command & { readonly name: Name },
) => Outcome | undefined;
export type Query<Board> = (board: Board, command: Command) => string | number;

/** Actions for some rows of a table. */
export type Actions<Board, Table> = { readonly [Name in ActionName<Table>]?: Action<Board, Name> };
export type Queries<Board, Table> = { readonly [Name in QueryName<Table>]?: Query<Board> };

/** An action for every row, but for the settings that the table calls only stored. */
export type EveryAction<Board, Table> = Actions<Board, Table> & {
  readonly [Name in Exclude<ActionName<Table>, StoredOnly<Table>>]: unknown;
};

/** What a model does for each row of its table. The compiler refuses a row with no entry, and an entry with no row. */
export class Vocabulary<Board extends Firmware, Table = unknown> {
  private readonly actions: ReadonlyMap<string, Action<Board>>;
  private readonly queries: ReadonlyMap<string, Query<Board>>;

  constructor(actions: EveryAction<Board, Table>, queries: Required<Queries<Board, Table>>) {
    this.actions = new Map(Object.entries(actions) as [string, Action<Board>][]);
    this.queries = new Map(Object.entries(queries) as [string, Query<Board>][]);
  }

  perform(board: Board, command: Command): Outcome | undefined {
    if (command.row.unlisted) {
      board.context.note(
        `took ${command.name}, which the manual does not list for the ${board.dialect.title}; check that the real board takes it`,
        'unlisted-command',
      );
    }
    const action = this.actions.get(command.name);
    if (action) return action(board, command);
    const name = command.name as AnySetting;
    if (command.row.axes) forEachAxis(board, command, (axis, value) => axis.set(name, value));
    else board.settings.set(name, command.value);
    return undefined;
  }

  answer(board: Board, command: Command): string | number {
    const query = this.queries.get(command.name);
    if (query) return query(board, command);
    const setting = command.name.slice(1) as AnySetting;
    const value = board.axis.settings.find(setting) ?? board.settings.find(setting);
    if (value === undefined) throw new Error(`the query ${command.name} has a row and no answer`);
    return value;
  }
}

/** Visits the selected axis, or each axis that has an operand in a list. A list also selects axis 1. */
export function forEachAxis<Board extends Firmware>(
  board: Board,
  { list, value, text }: Command,
  visit: (axis: AxisOf<Board>, value: number) => void,
): void {
  if (!list) {
    visit(board.axis, value);
    return;
  }
  board.select(1);
  for (const [index, field] of list.entries()) {
    const axis = board.axes[index];
    if (field === undefined) continue;
    if (axis) visit(axis, field);
    else
      board.context.note(`ignored operand ${index + 1} of "${text}": this board has no such axis`, 'command-ignored');
  }
}

/** An action for each axis that the command names. */
export function onAxes<Board extends Firmware>(
  act: (axis: AxisOf<Board>, value: number, board: Board) => void,
): Action<Board> {
  return (board, command) => {
    forEachAxis(board, command, (axis, value) => act(axis, value, board));
    return undefined;
  };
}

/** A setting of each axis that the command names, and what follows from changing it. */
export function axisSetting<Board extends Firmware>(
  apply: (axis: AxisOf<Board>, value: number, board: Board) => void,
): Action<Board, AnyAxisSetting> {
  return (board, command) => {
    forEachAxis(board, command, (axis, value) => {
      axis.set(command.name, value);
      apply(axis, value, board);
    });
    return undefined;
  };
}

/** An action on the whole board. */
export function onBoard<Board extends Firmware>(act: (board: Board, value: number) => void): Action<Board> {
  return (board, { value }) => {
    act(board, value);
    return undefined;
  };
}

/** A setting of the whole board, and what follows from changing it. */
export function boardSetting<Board extends Firmware>(
  apply: (board: Board, value: number) => void,
): Action<Board, AnyBoardSetting> {
  return (board, { name, value }) => {
    board.settings.set(name, value);
    apply(board, value);
    return undefined;
  };
}

/** For settings that do nothing when they are set, and that firmware reads when it needs them. */
export const keepForAxis = axisSetting<Firmware>(() => undefined);
export const keepForBoard = boardSetting<Firmware>(() => undefined);

/** Reads a setting back. It is 0 on a model that lacks it. */
export function ofSelectedAxis(setting: AnyAxisSetting): Query<Firmware> {
  return (board) => board.axis.settings.find(setting) ?? 0;
}

/** One value for each of axes 1 to 4, with commas between. */
export function ofFourAxes<Board extends Firmware>(read: (axis: AxisOf<Board>) => string | number): Query<Board> {
  return (board) => board.axes.slice(0, 4).map(read).join(',');
}
