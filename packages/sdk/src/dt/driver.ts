import {
  type CommandRow,
  type Dialect,
  decodeStatus,
  ERROR,
  operandProblem,
  parseString,
  type Reply,
} from '@vbus/proto-allmotion';
import { ArgumentError, NoReplyError } from '../errors.js';
import { accelerationSetting } from '../motion/acceleration.js';
import {
  type Cause,
  type Direction,
  type Driver,
  EXACT,
  type Homing,
  type Sample,
  type Start,
  type Targets,
} from '../motion/driver.js';
import { DEFAULT_TIMEOUT_MS, pollMs } from '../motion/watch.js';
import type { Line } from '../wire/line.js';
import type { Channel } from './channel.js';
import type { DtPeer } from './peer.js';
import { isRefusal } from './protocol.js';
import { type Attempt, Strings } from './strings.js';

/** A refusal may be the work of one flipped bit, so it is believed only when it comes this often. */
const REFUSAL_TRIES = 4;

export const OVERLOAD: Cause = { reason: 'stall', text: 'it has stalled: the board reports an overload (error 9)' };

/** Checks a string against the model's table. */
export function checkString(dialect: Dialect, text: string, address?: number): string {
  const parsed = parseString(dialect, text);
  const commands = parsed.kind === 'program' ? parsed.commands : parsed.kind === 'immediate' ? [parsed.command] : [];
  const problem = parsed.kind === 'invalid' ? parsed.reason : commands.map(operandProblem).find(Boolean);
  if (problem) throw new ArgumentError(`Cannot send "${text}": ${problem}`, { address, command: text });
  if (text.length < dialect.maxCharacters) return text;
  const length = `${text.length + 1} characters with its R, and the ${dialect.title} holds ${dialect.maxCharacters}`;
  throw new ArgumentError(`The string has ${length}`, { address, command: text });
}

export function wholeOperand(name: string, value: number): string {
  if (Number.isSafeInteger(value)) return `${name}${value}`;
  throw new ArgumentError(`${name} takes a whole number, not ${value}`);
}

/** What AllMotion boards and the PMC005 have in common. */
export abstract class DtDriver implements Driver {
  readonly line: Line;
  readonly peer: DtPeer;
  readonly strings: Strings;
  readonly lowestPosition = -(2 ** 31);
  readonly tolerance: Driver['tolerance'] = EXACT;
  /** The axes that may still be moving when the string that started them has ended. */
  readonly axesOutlastingString: readonly number[] = [];
  abstract readonly stopsAllAxes: boolean;

  constructor(
    readonly channel: Channel,
    readonly axisCount: number,
  ) {
    this.line = channel.line;
    this.peer = channel.peer;
    this.strings = new Strings(channel);
  }

  abstract position(axis: number): Promise<number>;
  abstract sample(axis: number): Promise<Sample>;
  abstract jog(axis: number, direction: Direction): Start;
  abstract homing(axis: number, maxTravel: number | undefined): Promise<Homing>;
  abstract explain(axis: number, direction: Direction): Promise<Cause | undefined>;
  abstract get(name: string, axis: number | undefined): Promise<number>;
  /** The string that moves these axes at once. */
  abstract moveString(targets: Targets): string;

  move(targets: Targets): Start {
    return this.starter(this.moveString(targets), [...targets.keys()]);
  }

  restarts(): Promise<number> {
    return this.strings.surprises();
  }

  async stop(axis: number | undefined): Promise<boolean> {
    const { frame } = await this.channel.send(this.stopsAllAxes ? 'T' : `T${axis ?? ''}`, { urgent: true });
    return frame !== undefined && !isRefusal(frame);
  }

  speed(axis: number): Promise<number> {
    return this.get('V', axis);
  }

  setSpeed(axis: number, stepsPerSecond: number): Promise<void> {
    return this.set('V', stepsPerSecond, axis);
  }

  async acceleration(axis: number): Promise<number> {
    return Math.max(1, await this.get('L', axis)) * (await this.accelerationPerUnit(axis));
  }

  async setAcceleration(axis: number, stepsPerSecondSquared: number): Promise<void> {
    const max = this.peer.dialect.commands.L?.operand?.at(-1)?.[1] ?? 1;
    const perUnit = await this.accelerationPerUnit(axis);
    await this.set('L', accelerationSetting(this.peer, stepsPerSecondSquared, perUnit, max), axis);
  }

  async set(name: string, value: number, axis: number | undefined): Promise<void> {
    const command = checkString(this.peer.dialect, wholeOperand(name, value), this.peer.address);
    await this.apply(axis === undefined ? command : this.onAxis(axis, name, value));
  }

  /** Runs a string that does no harm twice, and sees to it that it has arrived whole. */
  async apply(text: string, ending?: string): Promise<void> {
    for (let tries = 1; ; tries++) {
      const { result, context } = await this.retryRefusals(() => this.strings.attempt(text, undefined, ending));
      if (result === 'taken') return;
      if (tries >= this.line.attempts) throw new NoReplyError(`${this.peer.label} did not take "${text}"`, context);
    }
  }

  /** Resolves with the status byte once no string is running. */
  async untilReady(signal: AbortSignal | undefined, isTimed = false): Promise<number | undefined> {
    const { line, channel } = this;
    const startMs = line.clock.nowMs();
    for (let waitedMs = 0; isTimed || waitedMs < DEFAULT_TIMEOUT_MS; waitedMs = line.clock.nowMs() - startMs) {
      // A ping cannot be taken for the reply to this query, as it can for a number.
      const { frame } = await line.race(channel.query('$', signal), signal);
      const status = await this.statusIfEnded(frame);
      if (status !== undefined) return status;
      await line.sleep(pollMs(waitedMs), signal);
    }
    return undefined;
  }

  /** A board that was told to run a damaged string may be going anywhere, so it is stopped before the next try. */
  starter(text: string, _axes: readonly number[]): Start {
    return async (signal) => {
      const { result, context } = await this.retryRefusals(() => this.strings.attempt(text, signal));
      if (result === 'damaged' && (await this.stop(undefined))) await this.untilReady(signal);
      return { taken: result === 'taken', context };
    };
  }

  /** Tells the driver of motions that a bank's `R` is about to start. */
  expectMotion(_axes: readonly number[]): void {}

  /** The checked status byte, if this unchecked reply to `$` is right that no string is running. */
  protected async statusIfEnded({ status }: Reply): Promise<number | undefined> {
    const confirmed = decodeStatus(status).ready ? await this.channel.statusByte() : 0;
    return decodeStatus(confirmed).ready ? confirmed : undefined;
  }

  protected async accelerationPerUnit(_axis: number): Promise<number> {
    return this.peer.dialect.accelerationFactor;
  }

  protected onAxis(axis: number, name: string, operand: number | ''): string {
    return `${this.axisCount === 1 ? '' : `aM${axis}`}${name}${operand}`;
  }

  protected rowOf(name: string): CommandRow | undefined {
    return this.peer.dialect.commands[name];
  }

  private async retryRefusals(attempt: () => Promise<Attempt>): Promise<Attempt> {
    for (let refusals = 1; ; refusals++) {
      const outcome = await attempt();
      if (outcome.result !== 'refused' && outcome.result !== 'busy') return outcome;
      if (refusals === REFUSAL_TRIES) throw this.channel.error(outcome.code ?? ERROR.badCommand, outcome.context);
    }
  }
}
