import { type Command, type Dialect, parseString } from '@vbus/proto-allmotion';

const RECOVERY_SLOTS = [12, 13, 14, 15];

/** The commands of a string that run. What follows an `s` is only stored. */
export function commandsOf(dialect: Dialect, text: string): readonly Command[] {
  const parsed = parseString(dialect, text);
  const commands = parsed.kind === 'program' ? parsed.commands : [];
  const store = commands.findIndex(({ name }) => name === 's');
  return store < 0 ? commands : commands.slice(0, store + 1);
}

/** The strings that may run once a string has been started, itself included. */
export interface Reach {
  readonly texts: readonly string[];
  readonly jumps: boolean;
  /** False if it may jump to a program that was not stored on this connection. */
  readonly isComplete: boolean;
}

/** Whether these strings may move an axis. `selected` is the axis on which they start, if that is known. */
export function mayMoveAxis(dialect: Dialect, reach: Reach, selected: number | undefined, axis: number): boolean {
  const commands = reach.texts.flatMap((text) => commandsOf(dialect, text));
  const isMove = ({ name }: Command): boolean => /^([ABCDEPZ]|aaC)$/.test(name);
  const selectsFirst = commands.find((each) => each.name === 'aM' || isMove(each))?.name === 'aM';
  // A command for several axes selects axis 1.
  const maySelect =
    (!selectsFirst && (selected ?? axis) === axis) ||
    commands.some(({ name, value, list }) => (list ? axis === 1 : name === 'aM' && value === axis));
  const moves = ({ list }: Command): boolean => (list ? list[axis - 1] !== undefined : maySelect);
  return !reach.isComplete || commands.filter(isMove).some(moves);
}

/** The programs that have been stored on this connection. No board can be asked for one without running it. */
export class Slots extends Map<number, string> {
  constructor(private readonly dialect: Dialect) {
    super();
  }

  /** Whether this is a program that the board runs by itself after an overload, and not after a restart. */
  isRecovery(text: string): boolean {
    const isAtPowerUp = this.reachOf('e0').texts.includes(text);
    return text !== '' && !isAtPowerUp && RECOVERY_SLOTS.some((slot) => this.get(slot) === text);
  }

  reachOf(text: string): Reach {
    const texts = new Set([text]);
    let [jumps, isComplete] = [false, true];
    for (const each of texts) {
      for (const { value } of commandsOf(this.dialect, each).filter(({ name }) => name === 'e')) {
        const stored = this.get(value);
        jumps = true;
        if (stored === undefined) isComplete = false;
        else texts.add(stored);
      }
    }
    return { texts: [...texts], jumps, isComplete };
  }
}
