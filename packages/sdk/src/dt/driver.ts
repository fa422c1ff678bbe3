import { type CommandRow, type Dialect, decodeStatus, ERROR, operandProblem, parseString } from '@vbus/proto-allmotion';
import { ArgumentError, CommandError, type ErrorContext, NoReplyError } from '../errors.js';
import {
  type Cause,
  type Direction,
  type Driver,
  EXACT,
  type Homing,
  type RampChoices,
  type Sample,
  type Settings,
  type Start,
  type Targets,
} from '../motion/driver.js';
import type { RestartGuard } from '../motion/restart-guard.js';
import { DEFAULT_TIMEOUT_MS, pollMs } from '../motion/watch.js';
import type { Line } from '../wire/line.js';
import type { Channel } from './channel.js';
import { isUndoneByRepeat } from './damage.js';
import type { DtPeer } from './peer.js';
import { isRefusal } from './protocol.js';
import { type MarkerSetting, RestartMarker } from './restart-marker.js';
import type { Reach } from './slots.js';
import { type Attempt, NOTHING, Strings, type StringsListener } from './strings.js';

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
export abstract class DtDriver implements Driver, StringsListener {
  readonly line: Line;
  readonly peer: DtPeer;
  readonly strings: Strings;
  readonly speedSetting: Driver['speedSetting'];
  readonly accelerationSetting: Driver['accelerationSetting'];
  readonly lowestPosition = -(2 ** 31);
  readonly tolerance: Driver['tolerance'] = EXACT;
  /** The axes that may still be moving when the string that started them has ended. */
  readonly axesOutlastingString: readonly number[] = [];
  /** Whether the board itself ends a string with an error when a home fails. */
  readonly reportsFailedHome: boolean = true;
  abstract readonly stopsAllAxes: boolean;
  readonly #marker: RestartMarker | undefined;

  constructor(
    readonly channel: Channel,
    readonly axisCount: number,
    marker?: MarkerSetting,
  ) {
    this.line = channel.line;
    this.peer = channel.peer;
    this.strings = new Strings(channel, this);
    this.#marker =
      marker && new RestartMarker(channel, this.strings, marker, async (text) => void (await this.#apply(text)));
    const rangeOf = (name: string): Driver['speedSetting'] => ({
      name,
      min: 1,
      max: this.rowOf(name)?.operand?.at(-1)?.[1] ?? 1,
    });
    this.speedSetting = rangeOf('V');
    this.accelerationSetting = rangeOf('L');
  }

  get restartsSeen(): number {
    return this.strings.restartsSeen;
  }

  get restartHints(): number {
    return this.channel.silences;
  }

  abstract position(axis: number): Promise<number>;
  abstract sample(axis: number): Promise<Sample>;
  abstract jog(axis: number, direction: Direction): Start;
  abstract homing(axis: number, maxTravel: number | undefined): Promise<Homing>;
  abstract explain(axis: number, direction: Direction): Promise<Cause | undefined>;
  abstract get(name: string, axis: number | undefined): Promise<number>;
  /** The string that moves these axes at once. */
  abstract moveString(targets: Targets): string;
  abstract enableLimits(axis: number, on: boolean): Promise<void>;
  /** Whether asking for this axis's position, or for this setting of it, selects it, for a running string too. */
  abstract selectsToRead(axis: number, name?: string): boolean;
  /** The axes that may be the selected one, found without changing which it is. */
  abstract selectedAxes(): Promise<number[]>;
  /** Of a ready board's axes, from axis 1, as far as they rest and can be read without being selected. */
  abstract restingPositions(): Promise<readonly (number | undefined)[]>;

  move(targets: Targets): Start {
    return this.starter(this.moveString(targets), [...targets.keys()]);
  }

  restarts(): Promise<number> {
    return this.strings.restarts();
  }

  /** A string that cannot be read is replaced by one that can, so that a restart will show. */
  async ready(): Promise<undefined> {
    await this.clearMarker();
    if (this.channel.mayReadString) return undefined;
    const { restartHints } = this;
    const wasAtZero = await this.isAtZero();
    if (await this.isReady()) await this.#apply(NOTHING);
    // Until then, only the counters could show one.
    if (this.restartHints !== restartHints && !wasAtZero && (await this.isAtZero())) this.strings.restartsSeen++;
    return undefined;
  }

  /** Whether no string is running. */
  async isReady(): Promise<boolean> {
    return (await this.channel.status()).ready;
  }

  async isAtZero(): Promise<boolean> {
    return (await this.restingPositions()).every(
      (each) => each !== undefined && Math.abs(each) <= this.tolerance.steps,
    );
  }

  /** Sees to it that a restart will show while these strings run, where `$` would not show it. The board is ready. */
  async setMarker({ texts, jumps }: Reach, isRepeated: boolean): Promise<void> {
    const isLong = texts.some(({ length }) => length > this.channel.maxReadableLength);
    if (jumps || isLong || isRepeated) await this.#marker?.set(texts);
  }

  async clearMarker(): Promise<void> {
    await this.#marker?.clear();
  }

  async stop(axis: number | undefined): Promise<boolean> {
    const { frame } = await this.channel.send(this.stopsAllAxes ? 'T' : `T${axis ?? ''}`, { urgent: true });
    return frame !== undefined && !isRefusal(frame);
  }

  programEnded(signal: AbortSignal): Promise<unknown> {
    return this.untilReady(signal, true);
  }

  async ramps(axis: number): Promise<RampChoices> {
    const optional = async (name: string): Promise<number | undefined> =>
      this.rowOf(name) ? this.get(name, axis) : undefined;
    const [topSpeed, factor] = [await this.get('V', axis), await this.get('L', axis)];
    const [start = 0, stop = 0, braking = factor] = [await optional('v'), await optional('c'), await optional('aL')];
    return {
      present: { startSpeed: Math.min(start, stop), topSpeed, factor: Math.min(factor, braking) },
      minStartSpeed: 0,
      perFactor: await this.accelerationPerUnit(axis),
      settingsFor: (ramp): Settings => [
        ['V', ramp.topSpeed],
        ['L', ramp.factor],
        ...(braking === factor ? [] : [['aL', ramp.factor] as const]),
        ...(start === 0 && stop === 0 ? [] : [['v', ramp.startSpeed] as const, ['c', ramp.startSpeed] as const]),
      ],
    };
  }

  async accelerationPerUnit(_axis: number): Promise<number> {
    return this.peer.dialect.accelerationFactor;
  }

  async set(name: string, value: number, axis: number | undefined): Promise<void> {
    const command = checkString(this.peer.dialect, wholeOperand(name, value), this.peer.address);
    const text = axis === undefined ? command : this.onAxis(axis, name, value);
    for (let tries = 1; ; tries++) {
      const { result, context } = await this.apply(text);
      if (result === 'taken' || !this.rowOf(name)?.onTheFly || (await this.#readsBack(name, value, axis))) return;
      if (tries >= this.line.attempts) throw new CommandError(`${this.peer.label} did not take "${text}"`, context);
    }
  }

  /** Runs a string that does no harm twice, and sees to it that it has arrived whole. */
  async apply(text: string, ending?: string): Promise<Attempt> {
    await this.clearMarker();
    return this.#apply(text, ending);
  }

  /** Stores a program, and resolves after the second in which the board is deaf. */
  async store(slot: number, program: string): Promise<void> {
    const { strings } = this;
    const text = checkString(this.peer.dialect, wholeOperand('s', slot) + program, this.peer.address);
    const known = [...strings.slots];
    // If it is damaged on the way, any slot may change.
    strings.slots.clear();
    await this.clearMarker();
    if (text.length > this.channel.maxReadableLength && (await this.isReady()))
      await this.setMarker(strings.slots.reachOf(text), false);
    const { restartsSeen } = this;
    const { result, context } = await this.#apply(text);
    await this.clearMarker();
    if (result === 'acknowledged' && this.restartsSeen !== restartsSeen) {
      const message = `${this.peer.label} lost power or was reset, and may not have stored program ${slot}`;
      throw new CommandError(message, { ...context, reason: 'power-loss' });
    }
    for (const [each, stored] of [...known, [slot, program] as const]) strings.slots.set(each, stored);
  }

  /** Resolves with the status byte once no string is running or the board has restarted, and else with undefined. */
  async untilReady(
    signal: AbortSignal | undefined,
    isTimed = false,
    guard?: RestartGuard,
  ): Promise<number | undefined> {
    const { line, channel } = this;
    const startMs = line.clock.nowMs();
    for (let waitedMs = 0; isTimed || waitedMs < DEFAULT_TIMEOUT_MS; waitedMs = line.clock.nowMs() - startMs) {
      const { frame } = await line.race(channel.query('Q', signal), signal);
      if (await guard?.showsRestart()) return frame.status;
      const status = await this.statusIfEnded(frame.status);
      if (status !== undefined) return status;
      await line.sleep(pollMs(waitedMs), signal);
    }
    return undefined;
  }

  /** Stops a board that has run some other string than it was sent, and gives the error that says so. */
  async damaged(held: string, context: ErrorContext): Promise<CommandError> {
    for (let tries = 1; !(await this.stop(undefined)) && tries < this.line.attempts; tries++);
    const message = `"${context.command}" was damaged on the wire, and ${this.peer.label} took "${held}". It has been stopped`;
    return new CommandError(`${message}; check what that changed`, context);
  }

  /** A board that was told to run a damaged string may be going anywhere, so it is stopped before the next try. */
  starter(text: string, _axes: readonly number[]): Start {
    return async (signal) => {
      const { result, context } = await this.retryRefusals(() => this.strings.attempt(text, signal));
      if (result === 'damaged' && (await this.stop(undefined))) await this.untilReady(signal);
      return { taken: result === 'taken' || result === 'acknowledged', context };
    };
  }

  /** Tells the driver of motions that a bank's `R` is about to start. */
  expectMotion(_axes: readonly number[]): void {}

  /** Why a program was ended from outside, if the status byte shows it. */
  interruptionIn(_status: number): Cause | undefined {
    return undefined;
  }

  /** Whether a home leaves the axis a little past 0. */
  async coastsPastHome(_axis: number): Promise<boolean> {
    return false;
  }

  /** The checked status byte, if this unchecked one is right that no string is running. */
  protected async statusIfEnded(status: number): Promise<number | undefined> {
    const confirmed = decodeStatus(status).ready ? await this.channel.statusByte() : 0;
    return decodeStatus(confirmed).ready ? confirmed : undefined;
  }

  protected onAxis(axis: number, name: string, operand: number | ''): string {
    return `${this.axisCount === 1 ? '' : `aM${axis}`}${name}${operand}`;
  }

  protected rowOf(name: string): CommandRow | undefined {
    return this.peer.dialect.commands[name];
  }

  async #apply(text: string, ending?: string): Promise<Attempt> {
    for (let tries = 1; ; tries++) {
      const attempt = await this.retryRefusals(() => this.strings.attempt(text, undefined, ending));
      const { result, held, context } = attempt;
      if (result === 'taken' || result === 'acknowledged') return attempt;
      if (held !== undefined && ending !== '' && !isUndoneByRepeat(this.peer.dialect, held, text)) {
        throw await this.damaged(held, context);
      }
      if (tries >= this.line.attempts) throw new NoReplyError(`${this.peer.label} did not take "${text}"`, context);
    }
  }

  /** False only if the board says that the setting has another value. */
  async #readsBack(name: string, value: number, axis: number | undefined): Promise<boolean> {
    const wouldDivertProgram =
      axis !== undefined && this.selectsToRead(axis, name) && this.strings.lastGiven !== undefined;
    if (wouldDivertProgram) return true;
    try {
      return (await this.get(name, axis)) === value;
    } catch (error) {
      // The board has no query for it.
      if (error instanceof ArgumentError || error instanceof CommandError) return true;
      throw error;
    }
  }

  private async retryRefusals(attempt: () => Promise<Attempt>): Promise<Attempt> {
    for (let refusals = 1; ; refusals++) {
      const outcome = await attempt();
      if (outcome.result !== 'refused' && outcome.result !== 'busy') return outcome;
      if (refusals === REFUSAL_TRIES) throw this.channel.error(outcome.code ?? ERROR.badCommand, outcome.context);
    }
  }
}
