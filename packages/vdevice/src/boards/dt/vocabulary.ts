import type { Command } from '@vbus/proto-allmotion';
import type { Firmware } from './firmware.js';
import type { Outcome } from './outcome.js';

type AxisOf<Board extends Firmware> = Board['axes'][number];

export type Action<Board> = (board: Board, command: Command) => Outcome | undefined;
export type Query<Board> = (board: Board, command: Command) => string | number;
export type Actions<Board> = Readonly<Record<string, Action<Board>>>;
export type Queries<Board> = Readonly<Record<string, Query<Board>>>;

/** What a model does for each row of its table. A plain setting, and reading one back, need no entry. */
export class Vocabulary<Board extends Firmware> {
  private readonly actions: ReadonlyMap<string, Action<Board>>;
  private readonly queries: ReadonlyMap<string, Query<Board>>;

  constructor(actions: Actions<Board>, queries: Queries<Board>) {
    this.actions = new Map(Object.entries(actions));
    this.queries = new Map(Object.entries(queries));
  }

  perform(board: Board, command: Command): Outcome | undefined {
    const action = this.actions.get(command.name);
    if (action) return action(board, command);
    if (command.row.default === undefined) throw new Error(`the command ${command.name} has a row and no action`);
    if (command.row.axes) forEachAxis(board, command, (axis, value) => axis.set(command.name, value));
    else board.settings.set(command.name, command.value);
    return undefined;
  }

  answer(board: Board, command: Command): string | number {
    const query = this.queries.get(command.name);
    if (query) return query(board, command);
    const setting = command.name.slice(1);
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
): Action<Board> {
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
export function boardSetting<Board extends Firmware>(apply: (board: Board, value: number) => void): Action<Board> {
  return (board, { name, value }) => {
    board.settings.set(name, value);
    apply(board, value);
    return undefined;
  };
}

export function ofSelectedAxis(setting: string): Query<Firmware> {
  return (board) => board.axis.settings.get(setting);
}

/** One value for each of axes 1 to 4, with commas between. */
export function ofFourAxes<Board extends Firmware>(read: (axis: AxisOf<Board>) => string | number): Query<Board> {
  return (board) => board.axes.slice(0, 4).map(read).join(',');
}
