import type { Command } from '@vbus/proto-allmotion';
import type { BoardReport } from '../../board/board.js';
import type { Timer } from '../../clock/clock.js';
import type { Boundary } from './boundary.js';
import { IdleLaps, type Pause, type Round } from './idle-laps.js';
import type { Outcome } from './outcome.js';
import { EMPTY_PROGRAM, type Loop, type Program, type Step } from './program.js';

/** A lap or jump that took less than this is padded, so that no program can keep the host busy. */
const INSTANT_MS = 0.1;
const PADDING_MS = 1;

/** The board that a string runs on. */
export interface Machine {
  perform(command: Command): Outcome | undefined;
  /** Whether the string may go on to this command, or with none, to its end. */
  mayProceed(next: Command | undefined): boolean;
  rejectOperand(command: Command, reason: string): void;
  storeProgram(slot: number, text: string): void;
  /** All that the board remembers, as text. */
  describeState(): string;
}

interface Sleep {
  readonly kind: 'sleep';
  readonly durationMs: number;
  /** True for padding after a lap with no effect. A real board would be polling, so a change of an input ends it. */
  readonly polls: boolean;
}

/** Where the string stands. */
interface Place {
  readonly program: Program;
  readonly next: number;
  readonly current: Step | undefined;
  readonly loadedMs: number;
  readonly lapsDone: readonly number[];
  readonly lapStartMs: readonly number[];
}

type KeptPause = Pause & Place & Sleep;

type Wait =
  | Extract<Outcome, { kind: 'until' | 'halt' }>
  | Sleep
  /** The machine holds the next command back. Anything that happens is a reason to ask again. */
  | { readonly kind: 'held' }
  /** The program goes round without doing anything, and its laps are left out until the world calls the firmware. */
  | { readonly kind: 'dormant'; readonly round: Round<KeptPause> };

const HELD: Wait = { kind: 'held' };

/** Steps through one string at a time: its waits, loops, skips and jumps. */
export class Runner {
  /** The running string, or the last one. */
  program = EMPTY_PROGRAM;
  running = false;
  /** True inside a command of the string, and false for one that came on the fly. */
  executing = false;
  private next = 0;
  private current: Step | undefined;
  private wait: Wait | undefined;
  private timer: Timer | undefined;
  private loadedMs = 0;
  private effectsBefore = 0;
  private readonly idleLaps = new IdleLaps(
    () => this.machine.describeState(),
    () => this.keepPause(),
  );
  private lapsDone: number[] = [];
  private lapStartMs: number[] = [];

  constructor(
    private readonly context: Boundary,
    private readonly machine: Machine,
  ) {
    context.onEntry = (): void => this.catchUp();
  }

  get report(): BoardReport['running'] {
    if (!this.running) return undefined;
    const { wait } = this;
    const kept = wait?.kind === 'dormant' ? wait.round.at(this.context.nowMs).pause : undefined;
    const current = kept ? kept.current : this.current;
    const from = current?.from ?? 0;
    return { text: (kept ?? this).program.text, from, to: from + (current?.command.text.length ?? 0) };
  }

  /** What the string waits for, in words. */
  waitsFor(isHigh: (input: string) => boolean): string | undefined {
    const { wait, current } = this;
    if (!this.running || !wait) return undefined;
    if (wait.kind === 'halt') return `${wait.input} to go ${isHigh(wait.input) ? 'low' : 'high'}, or for R`;
    if (wait.kind === 'until' || wait.kind === 'held') return 'the motion to end';
    if (wait.kind === 'dormant' || wait.polls) return 'an input to change';
    return current?.command.name === 'M' ? `${current.command.value} ms to pass` : undefined;
  }

  /** The steps of the running string that are still to come, loops aside. */
  get remaining(): readonly Step[] {
    return this.running ? this.program.steps.slice(this.next) : [];
  }

  get hasMoreSteps(): boolean {
    return this.next < this.program.steps.length;
  }

  /** Of the innermost loop under way, counting the present lap. 0 for an endless loop, or none. */
  get lapsLeft(): number {
    if (!this.running) return 0;
    const end = this.program.steps.find(
      ({ command, loop }, index) => command.name === 'G' && loop && index >= this.next && loop.start <= this.next,
    );
    return end?.loop ? Math.max(0, end.command.value - (this.lapsDone[end.loop.id] ?? 0)) : 0;
  }

  start(program: Program): void {
    this.stop();
    this.load(program);
    this.running = true;
    this.proceed();
  }

  stop(): void {
    this.running = false;
    this.wait = undefined;
    this.timer?.cancel();
  }

  /** Something changed that the string may be waiting for. */
  readonly wake = (): void => {
    const { wait } = this;
    if (wait && (wait.kind === 'held' || ('test' in wait && wait.test()))) this.proceed();
  };

  inputChanged(): void {
    if (this.wait?.kind !== 'sleep' || !this.wait.polls) {
      this.wake();
      return;
    }
    const { nowMs } = this.context;
    this.timer?.cancel();
    this.loadedMs = Math.min(this.loadedMs, nowMs);
    this.lapStartMs = this.lapStartMs.map((startMs) => Math.min(startMs, nowMs));
    this.proceed();
  }

  /** Returns false if the string is not halted. */
  endHalt(): boolean {
    if (this.wait?.kind !== 'halt') return false;
    this.proceed();
    return true;
  }

  private load(program: Program): void {
    this.program = program;
    this.next = 0;
    this.current = undefined;
    this.loadedMs = this.context.nowMs;
    this.lapsDone = [];
    this.lapStartMs = [];
  }

  private readonly proceed = (): void => {
    this.wait = undefined;
    if (this.executing) return;
    this.executing = true;
    this.effectsBefore = this.context.effects;
    while (this.running && !this.wait) this.step();
    this.executing = false;
    this.beginPause();
  };

  private step(): void {
    const step = this.program.steps[this.next];
    if (!this.machine.mayProceed(step?.command)) this.wait = HELD;
    else if (!step) this.running = false;
    else {
      this.current = step;
      this.next++;
      if (step.problem) this.follow({ kind: 'bad-operand', reason: step.problem }, step);
      else if (step.loop) this.passLoopMark(step.command, step.loop);
      else this.follow(this.machine.perform(step.command), step);
    }
  }

  private follow(outcome: Outcome | undefined, step: Step): void {
    // The command may itself have ended or replaced the string, as a failed home does.
    if (!outcome || !this.running || this.current !== step) return;
    switch (outcome.kind) {
      case 'until':
      case 'halt':
        if (!outcome.test()) this.wait = outcome;
        break;
      case 'sleep':
        this.wait = { kind: 'sleep', durationMs: outcome.durationMs, polls: false };
        break;
      case 'skip': {
        const loop = this.program.steps[this.next++]?.loop;
        if (loop) this.lapsDone[loop.id] = 0;
        break;
      }
      case 'jump': {
        const startMs = this.loadedMs;
        this.load(outcome.program);
        this.loadedMs += this.pace(startMs);
        break;
      }
      case 'store':
        this.stop();
        this.machine.storeProgram(outcome.slot, this.program.text.slice(step.from + step.command.text.length));
        break;
      case 'bad-operand':
        this.stop();
        this.machine.rejectOperand(step.command, outcome.reason);
    }
  }

  private passLoopMark({ name, value: laps }: Command, { id, start }: Loop): void {
    let paddingMs = 0;
    if (name === 'G') {
      const done = laps === 0 ? 0 : (this.lapsDone[id] ?? 0) + 1;
      const again = laps === 0 || done < laps;
      this.lapsDone[id] = again ? done : 0;
      if (again) this.next = start;
      paddingMs = this.pace(this.lapStartMs[id] ?? this.loadedMs);
    }
    this.lapStartMs[id] = this.context.nowMs + paddingMs;
  }

  /** Keeps a lap or jump that began at `startMs` from spinning. Returns the time that it adds. */
  private pace(startMs: number): number {
    if (this.context.nowMs - startMs >= INSTANT_MS) return 0;
    this.wait = { kind: 'sleep', durationMs: PADDING_MS, polls: this.isQuiet };
    return PADDING_MS;
  }

  /** Whether the string has had no effect since it last went on. */
  private get isQuiet(): boolean {
    return this.context.effects === this.effectsBefore;
  }

  /** Sets the timer of the pause that the string has come to, if it has come to one and needs it. */
  private beginPause(): void {
    const { wait, isQuiet } = this;
    if (!isQuiet) this.idleLaps.reset();
    if (wait?.kind !== 'sleep') return;
    const round = isQuiet && this.idleLaps.pauseAt(this.describePlace);
    if (round) this.wait = { kind: 'dormant', round };
    else this.timer = this.context.pause(wait.durationMs, this.proceed);
  }

  private readonly describePlace = (): string =>
    `${this.program.text} ${this.current?.from} ${this.next} ${this.lapsDone}`;

  private keepPause(): KeptPause {
    const { program, next, current, loadedMs, lapsDone, lapStartMs } = this;
    const place = { program, next, current, loadedMs, lapsDone: [...lapsDone], lapStartMs: lapStartMs.slice() };
    return { ...(this.wait as Sleep), ...place, startMs: this.context.nowMs };
  }

  /** Puts a dormant string where it would be had every lap run. */
  private catchUp(): void {
    this.idleLaps.reset();
    if (this.wait?.kind !== 'dormant') return;
    const { nowMs } = this.context;
    const { pause, shiftMs } = this.wait.round.at(nowMs);
    this.program = pause.program;
    this.next = pause.next;
    this.current = pause.current;
    this.loadedMs = pause.loadedMs + shiftMs;
    this.lapsDone = [...pause.lapsDone];
    this.lapStartMs = pause.lapStartMs.map((startMs) => startMs + shiftMs);
    this.wait = { kind: 'sleep', durationMs: pause.durationMs, polls: pause.polls };
    this.timer = this.context.pause(pause.startMs + shiftMs + pause.durationMs - nowMs, this.proceed);
  }
}
