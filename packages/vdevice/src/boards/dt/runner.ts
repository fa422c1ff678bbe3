import type { Command } from '@vbus/proto-allmotion';
import type { BoardReport, FirmwareContext } from '../../board/board.js';
import type { Timer } from '../../clock/clock.js';
import { IdleLaps } from './idle-laps.js';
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
  /** All that the course of a program can depend on, apart from the inputs. */
  describeState(): string;
  /** Whether a command changes nothing, and depends on nothing but inputs that tell of their changes. */
  onlyWatches(command: Command): boolean;
}

type Wait =
  | Extract<Outcome, { kind: 'until' | 'halt' }>
  | { readonly kind: 'timer' }
  /** The machine holds the next command back. Anything that happens is a reason to ask again. */
  | { readonly kind: 'held' }
  /** The program goes round without doing anything, until something happens. */
  | { readonly kind: 'dormant' }
  /** The program only watches, and comes back to the same wait each time. Its laps need not run until something happens. */
  | { readonly kind: 'polling'; readonly sinceMs: number; readonly periodMs: number };

const TIMER: Wait = { kind: 'timer' };
const HELD: Wait = { kind: 'held' };
const DORMANT: Wait = { kind: 'dormant' };

/** Steps through one string at a time: its waits, loops, skips and jumps. */
export class Runner {
  readonly idleLaps = new IdleLaps();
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
  private wokeMs = 0;
  private lapsDone: number[] = [];
  private lapStartMs: number[] = [];

  constructor(
    private readonly context: FirmwareContext,
    private readonly machine: Machine,
  ) {}

  get report(): BoardReport['running'] {
    if (!this.running) return undefined;
    const from = this.current?.from ?? 0;
    return { text: this.program.text, from, to: from + (this.current?.command.text.length ?? 0) };
  }

  /** What the string waits for, in words. */
  waitsFor(isHigh: (input: string) => boolean): string | undefined {
    const { wait, current } = this;
    if (!this.running || !wait) return undefined;
    if (wait.kind === 'halt') return `${wait.input} to go ${isHigh(wait.input) ? 'low' : 'high'}, or for R`;
    if (wait.kind === 'until' || wait.kind === 'held') return 'the motion to end';
    if (wait.kind !== 'timer') return 'an input to change';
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
    this.idleLaps.disturb();
    this.proceed();
  }

  stop(): void {
    this.running = false;
    this.wait = undefined;
    this.timer?.cancel();
  }

  /** Something changed that the string may be waiting for. */
  readonly wake = (): void => {
    this.idleLaps.disturb();
    const { wait } = this;
    if (!wait || wait.kind === 'timer') return;
    if (wait.kind === 'dormant') this.wokeMs = this.context.nowMs;
    if (wait.kind === 'polling') this.sleep(wait.periodMs - ((this.context.nowMs - wait.sinceMs) % wait.periodMs));
    else if (wait.kind === 'dormant' || wait.kind === 'held' || wait.test()) this.proceed();
  };

  /** Returns false if the string is not halted. */
  endHalt(): boolean {
    if (this.wait?.kind !== 'halt') return false;
    this.idleLaps.disturb();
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
    while (this.running && !this.wait) this.step();
    this.executing = false;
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
      else this.perform(step);
    }
  }

  private perform(step: Step): void {
    if (!this.machine.onlyWatches(step.command)) this.idleLaps.act();
    this.follow(this.machine.perform(step.command), step);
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
        this.pause(outcome.durationMs);
        break;
      case 'skip': {
        const loop = this.program.steps[this.next++]?.loop;
        if (loop) this.lapsDone[loop.id] = 0;
        break;
      }
      case 'jump': {
        const startMs = this.loadedMs;
        this.load(outcome.program);
        this.loadedMs += this.pace(startMs, true);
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
      paddingMs = this.pace(this.lapStartMs[id] ?? this.loadedMs, laps === 0);
    }
    this.lapStartMs[id] = this.context.nowMs + paddingMs;
  }

  /** Keeps a lap or jump that began at `startMs` from spinning. Returns the time that it adds. */
  private pace(startMs: number, endless: boolean): number {
    if (endless && this.idleLaps.repeats(this.describeState)) this.wait = DORMANT;
    else if (this.context.nowMs - Math.max(startMs, this.wokeMs) < INSTANT_MS) return this.sleep(PADDING_MS);
    return 0;
  }

  private pause(durationMs: number): void {
    const { nowMs } = this.context;
    if (this.idleLaps.waitRepeats(nowMs, durationMs, this.describePlace))
      this.wait = { kind: 'polling', sinceMs: nowMs, periodMs: durationMs };
    else this.sleep(durationMs);
  }

  private sleep(durationMs: number): number {
    this.wait = TIMER;
    this.timer = this.context.after(durationMs, this.proceed);
    return durationMs;
  }

  private readonly describePlace = (): string => `${this.program.text} ${this.next} ${this.lapsDone}`;

  private readonly describeState = (): string => `${this.describePlace()} ${this.machine.describeState()}`;
}
