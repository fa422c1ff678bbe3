import { ERROR } from '@vbus/proto-allmotion';
import type { DtAxis } from './axis.js';
import type { Firmware } from './firmware.js';
import { MODE } from './modes.js';

const LAST_RESORT_SLOT = 12;
const LOWEST_RECOVERY_BIT = 512;

/** What a board does about an overload: error 9, and then one of the stored programs 12 to 15 if `n` asks for it. */
export class Recovery {
  /** Recovery programs run since a move last succeeded. */
  attempts = 0;

  constructor(private readonly board: Firmware) {}

  /** Whether an overload of this axis starts a recovery program. */
  handles({ modes }: DtAxis): boolean {
    const choice = (modes & MODE.recovery) / LOWEST_RECOVERY_BIT;
    return choice > 0 && this.board.program(LAST_RESORT_SLOT + choice).steps.length > 0;
  }

  /** `maxAttempts` of 0 sets no limit. */
  overload(axis: DtAxis, cause: string, maxAttempts: number): void {
    const { board } = this;
    axis.abort();
    board.fail(ERROR.overload, `overload (error 9) on axis ${axis.number}: ${cause}`, 'overload', axis.number);
    const choice = (axis.modes & MODE.recovery) / LOWEST_RECOVERY_BIT;
    if (choice === 0) return;
    const givesUp = maxAttempts > 0 && this.attempts >= maxAttempts;
    this.attempts = givesUp ? 0 : this.attempts + 1;
    const slot = LAST_RESORT_SLOT + (givesUp ? 0 : choice);
    const program = board.program(slot);
    if (program.steps.length > 0) board.runner.start(program);
    else board.context.note(`cannot recover: program ${slot} is empty; store it with s${slot}`, 'recovery-failed');
  }
}
