import { type Command, type Dialect, ERROR, needsNoRun, operandProblem, quote } from '@vbus/proto-allmotion';
import type { Firmware } from './firmware.js';
import { compile, type Program } from './program.js';
import { ANY_STRING } from './unrun-string.js';

/** Decides what becomes of a string that is addressed to this board, and answers it. */
export function admit(board: Firmware, text: string, excess: number): void {
  const { dialect } = board;
  if (excess > 0) {
    const length = `it has ${text.length + excess} characters, and the board holds ${dialect.maxCharacters}`;
    const remedy = 'split it into stored programs that jump to each other with e';
    if (dialect.whenTooLong === 'drop') {
      board.refuse(ERROR.commandOverflow, `${text.slice(0, 20)}...`, `${length}; ${remedy}`);
      return;
    }
    board.context.note(`cut a string short before its last character: ${length}; ${remedy}`, 'command-ignored');
  }
  const compiled = compile(dialect, text);
  if (compiled.kind === 'invalid') board.refuse(ERROR.badCommand, text, compiled.reason);
  else if (compiled.kind === 'immediate') obeyAtOnce(board, compiled.command, compiled.select);
  else if (compiled.steps.length === 0) obeyBare(board, compiled.run);
  else if (board.busy) obeyOnTheFly(board, compiled);
  else hold(board, compiled);
}

function obeyAtOnce(board: Firmware, command: Command, select: Command | undefined): void {
  const selected = board.axis;
  const selectProblem = select && operandProblem(select);
  if (select && !selectProblem) board.select(select.value);
  if (board.axis !== selected && command.name !== 'T') noteDiversion(board);
  const problem = selectProblem ?? operandProblem(command);
  if (problem) {
    board.acknowledge(!board.busy);
    board.rejectOperand(selectProblem && select ? select : command, problem);
  } else if (command.name === 'T') {
    board.acknowledge(false);
    board.terminate(command.row.operand ? command.value : 0);
  } else if (command.name === 'X') {
    if (board.busy) refuseAsBusy(board, command.text);
    else run(board, false);
  } else {
    // With `$` a host checks the string that it has just sent.
    if (command.name !== '$') board.unrun.polled();
    if (!board.link.answering) {
      board.context.note(
        `did not answer ${quote(command.text)}: no board answers a group address; ask one board`,
        'command-ignored',
      );
    }
    board.acknowledge(!board.busy, `${board.answer(command)}`);
  }
}

/** The board has one selected axis, which the host and the running string share. */
function noteDiversion({ runner, axis, context }: Firmware): void {
  const next = runner.remaining.find(({ command }) => command.name === 'aM' || command.row.axes)?.command;
  if (!next?.row.axes || next.list) return;
  context.note(
    `${quote(next.text)} in the running string will now go to axis ${axis.number}: aM before a query selects for the string too; put an aM before it in the string`,
    'string-diverted',
  );
}

function obeyBare(board: Firmware, hasRun: boolean): void {
  if (!hasRun) board.acknowledge(!board.busy);
  else if (!board.busy) run(board, false);
  else {
    board.acknowledge(false);
    if (!board.runner.endHalt())
      board.context.note('ignored "R": the board is busy and not halted; wait until it is ready', 'command-ignored', {
        busy: true,
      });
  }
}

function obeyOnTheFly(board: Firmware, { steps, text }: Program): void {
  const [first] = steps;
  const takesSeveral = steps.length === 1 || board.takesFirstOfSeveral;
  if (!first || !takesSeveral || !steps.every(({ command }) => board.takesOnTheFly(command))) {
    refuseAsBusy(board, text);
    return;
  }
  board.acknowledge(false);
  if (steps.length > 1) {
    board.context.note(
      `ran only ${quote(first.command.text)} of ${quote(text)}: send changes on the fly one at a time`,
      'command-ignored',
    );
  }
  const outcome = first.problem ? undefined : board.perform(first.command);
  const problem = outcome?.kind === 'bad-operand' ? outcome.reason : first.problem;
  if (problem) board.rejectOperand(first.command, problem);
  board.runner.wake();
}

function refuseAsBusy(board: Firmware, text: string): void {
  board.refuse(
    ERROR.commandOverflow,
    text,
    `the board is busy ${board.occupation}; poll Q until it is ready, or send T`,
    { busy: true },
  );
}

function hold(board: Firmware, program: Program): void {
  const tooMany = whyNotStorable(board.dialect, program);
  if (tooMany) {
    board.refuse(ERROR.commandOverflow, program.text, tooMany);
    return;
  }
  const runsAsItIs = !program.run && needsNoRun(program.steps.map(({ command }) => command));
  board.unrun.replaceWith(program);
  board.held = program;
  board.runner.program = program;
  if (program.run) run(board, false);
  else if (runsAsItIs) run(board, true);
  else board.acknowledge(true);
}

function whyNotStorable({ maxStoredCommands }: Dialect, { steps }: Program): string | undefined {
  const store = steps.findIndex(({ command }) => command.name === 's');
  const count = steps.length - store - 1;
  if (store < 0 || count <= maxStoredCommands) return undefined;
  return `it stores ${count} commands, and a slot holds ${maxStoredCommands}; split it and jump with e`;
}

/** The acknowledgement goes first: at the old baud rate, ahead of any ping, and with the last string's error. */
function run(board: Firmware, ready: boolean): void {
  board.acknowledge(ready);
  if (board.held.steps.length === 0)
    board.context.note('has nothing to run: no string has been sent since power-up', 'nothing-to-run', {
      keptIn: 'ram',
      lacks: { command: ANY_STRING },
    });
  board.unrun.forget();
  board.beginString();
  board.runner.start(board.held);
}
