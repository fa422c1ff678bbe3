import { type Command, type Dialect, quote } from '@vbus/proto-allmotion';
import type { Activity } from '../dt/activity.js';
import type { Boundary } from '../dt/boundary.js';
import { Firmware } from '../dt/firmware.js';
import { MODE } from '../dt/modes.js';
import type { Sense } from '../dt/moves.js';
import type { Converter } from '../dt/pins.js';
import type { AllMotionTable, BoardSetting } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import type { AllMotionAxis } from './axis.js';

const JOYSTICK_COMMANDS = new Set(['am', 'ad', 'z']);
const SCAN_COMMANDS = new Set(['aA', 'aW']);
const REPLANNING_COMMANDS = new Set(['A', 'P', 'D', 'V', 'L']);

/** What the four AllMotion boards have in common. */
export abstract class AllMotionFirmware extends Firmware {
  declare readonly settings: Settings<BoardSetting<AllMotionTable>>;
  abstract override readonly axes: readonly AllMotionAxis[];

  constructor(context: Boundary, dialect: Dialect, converter: Converter) {
    super(context, dialect, converter, dialect.replyEnding + (context.options.trailingFF ? '\xff' : ''));
  }

  /** The level that `H` and `S` test. `block` is the operand's hundreds digit, and `input` its last digit. */
  abstract level(block: number, input: number): boolean;

  /** The name of that input. */
  abstract pinOf(block: number, input: number): string;

  /** Whether this axis and the next one make this kind of move along a straight line. */
  interpolates(_first: AllMotionAxis, _sense: Sense): boolean {
    return false;
  }

  override get occupation(): string {
    return this.isDoing('s-curve') ? 'with an S-curve move, which cannot change on the fly' : super.occupation;
  }

  override takesOnTheFly(command: Command): boolean {
    const { name } = command;
    if (REPLANNING_COMMANDS.has(name) && this.isDoing('s-curve')) return false;
    if (SCAN_COMMANDS.has(name)) return this.isDoing('scan');
    if (JOYSTICK_COMMANDS.has(name)) return this.axes.some(({ modes }) => modes & MODE.joystick);
    return super.takesOnTheFly(command);
  }

  override beginString(): void {
    super.beginString();
    for (const axis of this.axes) axis.homeFailed = false;
  }

  /** A threshold or polarity has changed, so any input may now read differently. */
  reviewInputs(): void {
    for (const axis of this.axes) axis.inputChanged();
  }

  /** Tells of a command that is accepted, and has no effect on this board as it is fitted. */
  noteNoEffect({ text }: Command, reason: string): void {
    this.context.note(`${quote(text)} has no effect: ${reason}`, 'no-effect');
  }

  private isDoing(kind: Activity['kind']): boolean {
    return this.axes.some(({ activity }) => activity?.kind === kind);
  }
}
