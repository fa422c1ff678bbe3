import type { Dialect } from '@vbus/proto-allmotion';
import { ArgumentError, requireWhole } from '../errors.js';
import { checkString, wholeOperand } from './driver.js';
import type { DtModel, ProgramCommand } from './tables.js';

/** An input at a level. `axis` names the inputs of an axis, on an EZ4AXIS or EZQUAD SERVO. */
export interface Condition {
  readonly input: 1 | 2 | 3 | 4;
  readonly is: 'low' | 'high';
  readonly axis?: 1 | 2 | 3 | 4;
}

export type Build<Model extends DtModel> = (program: Program<Model>) => Program<Model>;

/** The PMC005 cannot test its inputs. */
type ConditionOn<Model extends DtModel> = 'H' extends ProgramCommand<Model> ? Condition : never;

const MAX_LAPS = 30_000;

/** A DT string, in steps. Each method checks its operands and returns a longer program. */
export class Program<Model extends DtModel> {
  constructor(
    private readonly dialect: Dialect,
    /** One entry for each command. */
    readonly commands: readonly string[] = [],
  ) {}

  /** Any command of the model's table. Several operands are for several axes, and undefined leaves one out. */
  add(name: ProgramCommand<Model>, ...operands: readonly (number | undefined)[]): Program<Model> {
    return this.#add(name, ...operands);
  }

  /** The axis that later commands act on. */
  axis(number: number): Program<Model> {
    return this.#add('aM', number);
  }

  moveTo(steps: number): Program<Model> {
    return this.#add('A', steps);
  }

  moveBy(steps: number): Program<Model> {
    // To a board, a distance of 0 means "without end".
    if (steps === 0) throw new ArgumentError('moveBy needs a distance other than 0');
    return this.#add(steps > 0 ? 'P' : 'D', Math.abs(steps));
  }

  home(maxSteps: number): Program<Model> {
    return this.#add('Z', maxSteps);
  }

  wait(durationMs: number): Program<Model> {
    return this.#add('M', durationMs);
  }

  /** Raises the bus's `ping` event with this number. */
  ping(value: number): Program<Model> {
    return this.#add('p', value);
  }

  /** Goes on with a stored program, and does not come back. */
  jump(slot: number): Program<Model> {
    return this.#add('e', slot);
  }

  repeat(laps: number, body: Build<Model>): Program<Model> {
    return this.#loop(requireWhole('The number of laps', laps, 1, MAX_LAPS), body);
  }

  forever(body: Build<Model>): Program<Model> {
    return this.#loop(0, body);
  }

  waitUntil(condition: ConditionOn<Model>): Program<Model> {
    return this.#test('H', condition, condition.is === 'high');
  }

  /** Runs one command only if the condition holds. For more, make that command a `jump`. */
  when(condition: ConditionOn<Model>, body: Build<Model>): Program<Model> {
    const { commands } = body(new Program(this.dialect));
    if (commands.length !== 1) throw new ArgumentError(`A board can skip one command, not ${commands.length}`);
    return this.#test('S', condition, condition.is === 'low').#join(commands);
  }

  toString(): string {
    return this.commands.join('');
  }

  #test(name: 'H' | 'S', { input, axis }: Condition, isHigh: boolean): Program<Model> {
    return this.#join([checkString(this.dialect, `${name}${axis ?? ''}${Number(isHigh)}${input}`)]);
  }

  #loop(laps: number, body: Build<Model>): Program<Model> {
    return this.#join(['g', ...body(new Program(this.dialect)).commands, `G${laps}`]);
  }

  #add(name: string, ...operands: readonly (number | undefined)[]): Program<Model> {
    const fields = operands.map((operand) =>
      operand === undefined ? '' : wholeOperand(name, operand).slice(name.length),
    );
    return this.#join([checkString(this.dialect, name + fields.join(','))]);
  }

  #join(commands: readonly string[]): Program<Model> {
    return new Program(this.dialect, [...this.commands, ...commands]);
  }
}
