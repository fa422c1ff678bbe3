// Where a program leaves its axes, as far as its text says. A board reports nothing when a limit cuts a move short.
import type { Command, Dialect } from '@vbus/proto-allmotion';
import { commandsOf, type Slots } from './slots.js';

/** What is known of one axis. */
export interface AxisEnd {
  /** Undefined after an endless move, for example. */
  readonly position: number | undefined;
  /** Whether the program has moved it since it last set its counter. */
  readonly hasMoved?: boolean;
  /** Whether the position counts from a home. */
  readonly isFromHome?: boolean;
  /** How far its last motion searches, if that is a home. */
  readonly homeSteps?: number;
  /** Whether the string has gone on without waiting for its last move, as a PMC005's can. */
  readonly isUnderWay?: boolean;
  /** Whether the program has put it in a mode in which moves do not tell where it is. */
  readonly isLost?: boolean;
}

export interface Prediction {
  /** Axis 1 first. */
  axes: readonly AxisEnd[];
  selected: number | undefined;
  /** Whether a command went to the selected axis while that was not known. */
  needsSelection: boolean;
}

/** A command, or a loop. */
type Step = Command | { readonly laps: number; readonly body: readonly Step[] };

const MAX_JUMPS = 64;
/** From the second lap on, each lap of a loop does the same, so three tell all. */
const LAPS_RUN = 3;
const LED_AND_LIMIT_MODES = 3;

/** Undefined for a program that tests an input, never ends, or jumps to one that is not known. */
export function predict(
  dialect: Dialect,
  slots: Slots,
  text: string,
  start: { readonly selected: number | undefined; readonly origins: readonly (number | undefined)[] },
): Prediction | undefined {
  const state: Prediction = {
    axes: start.origins.map((position) => ({ position })),
    selected: start.selected,
    needsSelection: false,
  };
  let next: string | undefined = text;
  for (let jumps = 0; next !== undefined && jumps < MAX_JUMPS; jumps++) {
    const ending = runSteps(dialect, state, stepsOf(commandsOf(dialect, next)));
    if (ending === 'end') return state;
    next = ending === 'unknown' ? undefined : slots.get(ending.slot);
  }
  return undefined;
}

function stepsOf(commands: readonly Command[]): Step[] {
  const outer: Step[][] = [];
  let steps: Step[] = [];
  for (const command of commands) {
    if (command.name === 'g') {
      outer.push(steps);
      steps = [];
    } else if (command.name === 'G') steps = [...(outer.pop() ?? []), { laps: command.value, body: steps }];
    else steps.push(command);
  }
  return [...outer.flat(), ...steps];
}

function runSteps(
  dialect: Dialect,
  state: Prediction,
  steps: readonly Step[],
): 'end' | 'unknown' | { readonly slot: number } {
  for (const step of steps) {
    if ('laps' in step) {
      let before = state.axes;
      for (let lap = 0; lap < Math.min(LAPS_RUN, step.laps || 1); lap++) {
        before = state.axes;
        const ending = runSteps(dialect, state, step.body);
        if (ending !== 'end') return ending;
      }
      if (step.laps === 0) return 'unknown';
      const lapsLeft = Math.max(0, step.laps - LAPS_RUN);
      state.axes = state.axes.map((axis, index) => {
        const [from, to] = [before[index]?.position, axis.position];
        return lapsLeft === 0 || from === undefined || to === undefined
          ? axis
          : { ...axis, position: to + (to - from) * lapsLeft };
      });
    } else if (step.name === 'e') return { slot: step.value };
    else if (step.name === 'S' || step.name === 's') return 'unknown';
    else runCommand(dialect, state, step);
  }
  return 'end';
}

function runCommand(dialect: Dialect, state: Prediction, { name, value, list }: Command): void {
  if (name === 'aM') state.selected = value;
  const operands =
    name === 'aaC' ? [0, 0] : name === 'W' ? state.axes.map((_, index) => (index + 1 === value ? 0 : undefined)) : list;
  state.axes = state.axes.map((axis, index) => {
    const isSelected = state.selected === undefined || state.selected === index + 1;
    const operand = operands ? operands[index] : isSelected ? value : undefined;
    const after = operand === undefined ? axis : applied(dialect, axis, name, operand);
    if (after === axis || operands || state.selected !== undefined) return after;
    state.needsSelection = true;
    return { position: undefined, isLost: after.isLost || axis.isLost || false };
  });
}

function applied({ commands }: Dialect, axis: AxisEnd, name: string, operand: number): AxisEnd {
  // Only a board that can wait for an axis has moves that do not wait. On the others, B is a setting.
  const hasFreeMoves = 'W' in commands;
  const isFree = hasFreeMoves && 'BCEZ'.includes(name);
  const moved = (position: number | undefined, isFromHome = axis.isFromHome ?? false): AxisEnd =>
    axis.isLost ? axis : { position, hasMoved: true, isFromHome, isUnderWay: isFree };
  // A move by a distance waits for a home, and counts from wherever any other move has got to.
  const from = axis.isUnderWay && (isFree || axis.homeSteps === undefined) ? undefined : axis.position;
  const lost = { position: undefined, isLost: true };
  switch (name) {
    case 'A':
      return moved(operand, false);
    case 'B':
      return hasFreeMoves ? moved(operand, false) : axis;
    case 'P':
    case 'C':
      return moved(from === undefined || operand === 0 ? undefined : from + operand);
    case 'D':
    case 'E':
      return moved(from === undefined || operand === 0 ? undefined : from - operand);
    case 'Z':
      return axis.isLost ? axis : { ...moved(0, true), homeSteps: operand };
    case 'z':
      return axis.isLost ? axis : { position: axis.isUnderWay ? undefined : operand };
    case 'W':
      return { ...axis, isUnderWay: false };
    case 'aaC':
      return moved(undefined);
    case 'n':
      return operand > LED_AND_LIMIT_MODES ? lost : axis;
    // A servo that pushes or is switched off, and a scan or a new encoder ratio.
    case 'h':
      return 'r' in commands ? lost : axis;
    case 'r':
    case 'aA':
    case 'aE':
      return lost;
    default:
      return axis;
  }
}
