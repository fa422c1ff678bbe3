import { planLine } from '@vbus/core-motion';
import type { Command } from '@vbus/proto-allmotion';
import { moveTogether, type Sense, targetOf } from '../dt/moves.js';
import type { Outcome } from '../dt/outcome.js';
import { type Action, forEachAxis } from '../dt/vocabulary.js';
import type { AllMotionAxis } from './axis.js';
import type { AllMotionFirmware } from './firmware.js';

export function untilAllIdle(axes: readonly AllMotionAxis[]): Outcome {
  return { kind: 'until', test: () => axes.every((axis) => !axis.busy) };
}

/** `A`, `P` or `D`. The string waits for every axis that the command names. */
export function moveAction(sense: Sense): Action<AllMotionFirmware> {
  return (board, command) => {
    if (command.list) return moveSeveral(board, command, sense);
    const { axis } = board;
    axis.move(sense, command.value);
    return axis.untilIdle;
  };
}

function moveSeveral(board: AllMotionFirmware, command: Command, sense: Sense): Outcome {
  const operands = new Map<AllMotionAxis, number>();
  forEachAxis(board, command, (axis, operand) => operands.set(axis, operand));
  const outcome = untilAllIdle([...operands.keys()]);
  for (const [axis, operand] of operands) {
    const partner = board.axes[axis.number];
    const partnerOperand = partner && operands.get(partner);
    const isLine =
      partner &&
      partnerOperand !== undefined &&
      board.interpolates(axis, sense) &&
      drawLine([axis, partner], sense, [operand, partnerOperand]);
    if (isLine) operands.delete(partner);
    else axis.move(sense, operand);
  }
  return outcome;
}

/** Returns false unless both axes are at rest and have somewhere to go. They then move each by itself. */
function drawLine(
  axes: readonly [AllMotionAxis, AllMotionAxis],
  sense: Sense,
  operands: readonly [number, number],
): boolean {
  if (axes.some((axis) => axis.busy || !axis.admitsMotion())) return false;
  const ends = axes.flatMap((axis, index) => {
    const to = targetOf(axis, sense, operands[index] ?? 0);
    return to === undefined || to === axis.position ? [] : { from: axis.motor.position, to, limits: axis.limits };
  });
  if (ends.length < axes.length) return false;
  for (const { number, settings, board } of axes) {
    if (settings.get('K') > 0)
      board.context.note(
        `K has no effect in a line, so axis ${number} does not overshoot; send an0 for such a move`,
        'no-effect',
      );
  }
  moveTogether(axes, planLine(ends));
  return true;
}
