// Moves the boards' time and the program's as one. native/keeper/rules.c says how far they may go.
import type { Clock } from '@vbus/vdevice';
import type { LiveRig } from '../live/live-rig.js';
import type { ClockPace, Timekeeper } from '../live/timekeeper.js';
import type { Port } from '../ports/port.js';
import { Account } from './account.js';
import { Ceiling } from './ceiling.js';
import { EventLoopWatch } from './event-loop.js';
import { INPUT, type Keeper, type Look } from './keeper.js';
import type { OwnChildren } from './own-children.js';
import { StartUp } from './start-up.js';

const NS_PER_MS = 1e6;
/** The longest that time is moved before the rest of vbus gets a turn. */
const TURN_MS = 5;
const EVENTS_PER_CHECK = 256;
/** How long vbus sleeps between two looks when time cannot jump. */
const REST_MS = { least: 0.1, most: 2, paused: 10 };
/** The program's reads of its clock move its time by nanoseconds. The boards ignore that, to be the same in each run. */
const UNFOLLOWED_MS = 0.01;

interface Advance {
  readonly untilMs: number;
  readonly signal: AbortSignal;
  done(): void;
}

export interface Surroundings {
  readonly live: LiveRig;
  readonly ownChildren: OwnChildren;
  /** How many calls the control API has been sent and has not answered. */
  unansweredCalls(): number;
}

export class SharedClock implements Timekeeper {
  /** Called after each move of time, and while the program waits with nothing due. */
  onStep: ((isIdle: boolean) => void) | undefined;
  /** Whether processes that outlive the program are killed, rather than left on real time. */
  killsLeftovers = false;
  private readonly live: LiveRig;
  private readonly clock: Clock;
  private readonly eventLoop = new EventLoopWatch();
  private readonly account = new Account();
  private readonly startUp = new StartUp();
  private readonly ceiling: Ceiling;
  private isPaused = false;
  private advancing: Advance | undefined;
  /** The program's time less the boards'. */
  private offsetNs = 0;
  private program = 0;
  private nextTurn: NodeJS.Immediate | undefined;
  private startedMs = 0;
  private lookedMs = 0;
  private turnEndMs = 0;
  private terminalPorts: readonly Port[] = [];
  private portsHaveChanged = true;

  constructor(
    private readonly keeper: Keeper,
    private readonly surroundings: Surroundings,
    speed: number,
  ) {
    this.live = surroundings.live;
    this.clock = this.live.simulation.clock;
    this.ceiling = new Ceiling(speed);
  }

  get pace(): ClockPace {
    return { mode: this.isPaused ? 'manual' : 'auto', speed: this.ceiling.speed };
  }

  setPace({ mode, speed }: ClockPace): void {
    this.isPaused = mode === 'manual';
    this.ceiling.speed = speed;
  }

  advance(durationMs: number, signal: AbortSignal): Promise<void> {
    return new Promise((done) => {
      this.advancing = { untilMs: this.clock.nowMs + durationMs, signal, done };
    });
  }

  /** The program has just been started. */
  start(program: number): void {
    this.program = program;
    this.live.sharedClock = this;
    this.startedMs = this.lookedMs = performance.now();
    this.live.watchers.add(this.noticeChange);
    this.listPorts();
    this.keeper.forgive();
    this.nextTurn = setImmediate(this.turn);
  }

  /** Leaves whatever still runs on real time, and the boards on a clock that only advances move. Returns the account. */
  stop(): string[] {
    if (!this.nextTurn) return [];
    if (this.killsLeftovers) this.killProgram();
    this.live.sharedClock = undefined;
    clearImmediate(this.nextTurn);
    this.nextTurn = undefined;
    this.live.watchers.delete(this.noticeChange);
    this.endAdvance();
    this.keeper.close();
    return this.account.lines(this.clock.nowMs + this.offsetNs / NS_PER_MS, performance.now() - this.startedMs);
  }

  killProgram(): void {
    if (!this.nextTurn) return;
    this.listChildren();
    this.keeper.kill();
  }

  private readonly noticeChange = (): void => {
    this.portsHaveChanged = true;
    this.startUp.noticeContact();
  };

  private readonly turn = (): void => {
    this.listChildren();
    const unanswered = this.surroundings.unansweredCalls();
    if (unanswered > 0) this.startUp.noticeContact();
    // Rule 6. The calls that pass time wait for this clock, and not the other way round.
    const mayJump = this.eventLoop.isCalm() && unanswered <= this.live.advanceCount;
    const nowMs = performance.now();
    this.turnEndMs = nowMs + TURN_MS;
    if (mayJump || nowMs - this.lookedMs > REST_MS.most) {
      while (this.step(mayJump, unanswered > 0) && mayJump && this.lookedMs < this.turnEndMs);
    }
    if (this.nextTurn) this.nextTurn = setImmediate(this.turn);
  };

  /** Looks at the program, and moves time as far as is allowed. Returns false when the rest of vbus needs a turn. */
  private step(mayJump: boolean, isAnswering: boolean): boolean {
    const { live, clock, keeper } = this;
    if (this.portsHaveChanged) this.listPorts();
    live.hasOutput = false;
    const hasWork = Number.isFinite(clock.nextEventMs) || !mayJump;
    const look = keeper.look(hasWork, isAnswering, this.advancing !== undefined);
    this.keepAccount(look);
    this.follow(look);

    const hadPortInput = (look.input & INPUT.port) !== 0;
    if (hadPortInput) for (const port of this.terminalPorts) port.terminal?.()?.readOnce();
    const input = hadPortInput ? keeper.poll(0) : look.input;
    if (input & INPUT.other) this.eventLoop.disturb();
    // The program must react to what it has been given before time moves on.
    if (live.hasOutput) return input === 0 && !this.portsHaveChanged;
    const isJump = look.state === 'waiting' || look.allowedNs === Number.POSITIVE_INFINITY;
    if (isJump && (input !== 0 || !mayJump)) return false;

    const hasMoved = this.move(look);
    this.onStep?.(look.state === 'idle' && !hadPortInput && input === 0 && mayJump);
    if (this.advancing && (clock.nowMs >= this.advancing.untilMs || this.advancing.signal.aborted)) {
      this.endAdvance();
      return false;
    }
    if (input !== 0 || this.portsHaveChanged || !this.nextTurn) return false;
    if (hasMoved || hadPortInput || look.state === 'working') return true;
    if (mayJump && keeper.poll(this.restMs(look) * NS_PER_MS) & INPUT.other) this.eventLoop.disturb();
    return false;
  }

  /** Goes to the first deadline or output of a board, if it may. Returns whether it came to either. */
  private move(look: Look): boolean {
    const { live, clock, keeper } = this;
    if (this.isPaused) keeper.forgive();
    const paceMs = this.advancing?.untilMs ?? (this.isPaused ? clock.nowMs : this.ceiling.limitMs(clock.nowMs));
    const deadlineMs = this.toBoardMs(look.deadlineNs);
    // With no deadline, a jump has no end but the boards' events, which may be the last.
    const isOpenEnded = look.state === 'waiting' && !Number.isFinite(deadlineMs) && !this.advancing;
    const allowedMs = look.allowedNs > look.nowNs ? this.toBoardMs(look.allowedNs) : clock.nowMs;
    const untilMs = Math.max(Math.min(allowedMs, deadlineMs, paceMs), clock.nowMs);
    if (look.state !== 'waiting' && this.startUp.absorbs(untilMs - clock.nowMs)) {
      this.offsetNs += Math.ceil((untilMs - clock.nowMs) * NS_PER_MS);
      this.setTime(clock.nowMs, paceMs);
      return keeper.wake() > 0;
    }
    if (!live.pacer.act(() => this.runBoards(untilMs, paceMs, isOpenEnded))) return true;
    // The deadline is given as it came, since going to milliseconds and back may fall short of it.
    if (untilMs >= deadlineMs) keeper.setTime(look.deadlineNs, this.toProgramNs(Math.min(clock.nextEventMs, paceMs)));
    else this.setTime(untilMs, Math.min(clock.nextEventMs, paceMs));
    return keeper.wake() > 0;
  }

  /** Returns false if it stopped short, at an output, at the end of the turn or with nothing left to go to. */
  private runBoards(untilMs: number, paceMs: number, isOpenEnded: boolean): boolean {
    const { clock, live } = this;
    for (let count = 1; clock.nextEventMs <= untilMs; count++) {
      const eventMs = clock.nextEventMs;
      // Output wakes the program, which must find its clock set by then.
      this.setTime(eventMs, eventMs);
      clock.runUntil(eventMs, EVENTS_PER_CHECK);
      if (live.hasOutput || (count % EVENTS_PER_CHECK === 0 && performance.now() > this.turnEndMs)) {
        this.setTime(eventMs, Math.min(clock.nextEventMs, paceMs));
        return false;
      }
    }
    if (isOpenEnded && !Number.isFinite(clock.nextEventMs)) return false;
    clock.runUntil(untilMs);
    return !live.hasOutput;
  }

  /** Brings the boards up to a program that has moved its own time, by computing. */
  private follow({ state, nowNs }: Look): void {
    const { clock } = this;
    const leadMs = this.toBoardMs(nowNs) - clock.nowMs;
    if (this.startUp.absorbs(Math.max(leadMs, 0))) {
      this.offsetNs = Math.max(nowNs - Math.ceil(clock.nowMs * NS_PER_MS), this.offsetNs);
      if (state === 'waiting' && this.startUp.endAtRest()) this.keeper.forgive();
    } else if (leadMs > UNFOLLOWED_MS && !this.isPaused) {
      this.live.pacer.act(() => clock.advance(leadMs));
    }
  }

  private restMs({ state, deadlineNs }: Look): number {
    if (this.isPaused) return REST_MS.paused;
    const dueInMs = Math.min(this.toBoardMs(deadlineNs), this.clock.nextEventMs) - this.clock.nowMs;
    const rate = state === 'waiting' ? this.ceiling.speed : Math.min(this.ceiling.speed, 1);
    return Math.min(Math.max(dueInMs / rate, REST_MS.least), REST_MS.most);
  }

  private keepAccount({ state }: Look): void {
    const nowMs = performance.now();
    if (state !== 'waiting' && !this.isPaused) this.account.add(this.keeper.reason(), nowMs - this.lookedMs);
    this.lookedMs = nowMs;
  }

  private listChildren(): void {
    const children = this.surroundings.ownChildren.takeChange();
    if (children) this.keeper.setChildren(this.program, children);
  }

  private listPorts(): void {
    this.portsHaveChanged = false;
    this.keeper.clearPorts();
    this.terminalPorts = this.live.buses.flatMap(({ ports }) => ports).filter((port) => port.terminal);
    for (const terminal of this.terminalPorts.flatMap((port) => port.terminal?.() ?? [])) {
      terminal.deliversAtOnce = true;
      this.keeper.addPort(terminal.master, terminal.path);
    }
  }

  private endAdvance(): void {
    this.advancing?.done();
    this.advancing = undefined;
    this.eventLoop.disturb();
  }

  private setTime(boardMs: number, horizonMs: number): void {
    this.keeper.setTime(this.toProgramNs(boardMs), this.toProgramNs(horizonMs));
  }

  private toBoardMs(programNs: number): number {
    return (programNs - this.offsetNs) / NS_PER_MS;
  }

  private toProgramNs(boardMs: number): number {
    return Math.ceil(boardMs * NS_PER_MS) + this.offsetNs;
  }
}
