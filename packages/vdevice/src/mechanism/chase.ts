// A servo that cannot keep up: its shaft makes a move of its own, within the motor's ceilings, until it has caught up.
import { type Ceilings, planGap, planMove, planRun, planStop, type Term, type Trajectory } from '@vbus/core-motion';
import type { Clock } from '../clock/clock.js';
import { type Carriage, snapped } from './carriage.js';
import type { Gauges } from './gauges.js';
import { Playhead } from './playhead.js';

const FAR = Number.POSITIVE_INFINITY;
/** Stands in for a ceiling that the rig leaves out, as the planners take no infinity. */
const NO_CEILING = 1e12;
/** The shaft has caught up once it is this far past the demand. Rounding alone never takes it there. */
const PASSING_STEPS = 1e-4;
const SHORTEST_SECONDS = 1e-8;
const GLANCE_SECONDS = 1e-7;

function termOf({ trajectory, seconds }: Playhead, scale: number): Term[] {
  return trajectory ? [{ trajectory, fromSeconds: seconds, scale }] : [];
}

export class Chase {
  /** It has a trajectory only while the shaft is on its own way. */
  readonly shaft: Playhead;
  /** Of the carriage, in steps a second, when the last segment ended. */
  velocity = 0;
  /** The side of the carriage on which the demand lies. */
  private heading = 0;
  private meetingMs = FAR;

  constructor(
    private readonly clock: Clock,
    private readonly carriage: Carriage,
    private readonly counter: Playhead,
  ) {
    this.shaft = new Playhead(clock);
  }

  get hasMet(): boolean {
    return this.clock.nowMs >= this.meetingMs;
  }

  stop(): void {
    this.shaft.stop();
    this.meetingMs = FAR;
  }

  /** Heads for where the counter's leg will take the demand. Returns what holds the carriage, if anything does. */
  plan(demand: number, ratio: number, ceilings: Ceilings): 'jam' | 'stop' | undefined {
    const { carriage, counter, shaft } = this;
    this.stop();
    if (carriage.obstacle(this.velocity)) this.velocity = 0;
    const state = { position: carriage.position, velocity: this.velocity };
    const limits = {
      speed: Math.min(NO_CEILING, ceilings.speed),
      acceleration: Math.min(NO_CEILING, ceilings.acceleration),
    };
    this.heading = Math.sign(demand - state.position) || this.partingDirection(ratio);
    const exactGoal =
      counter.direction * ratio === 0 ? demand : demand + (counter.legEndPosition - counter.position) * ratio;
    // Snapped as the carriage is, which would otherwise never quite get there.
    const goal = snapped(exactGoal);
    let path = planStop(state, limits);
    // A shaft that is ahead of a moving demand only brakes, and lets the demand come to it.
    if (counter.direction === 0 || (goal - path.to) * this.heading > PASSING_STEPS)
      path = Number.isFinite(goal)
        ? planMove(state, goal, limits)
        : planRun(state, this.heading * limits.speed, limits);
    if (path.durationSeconds === 0) return undefined;
    const obstacle = carriage.obstacle(path.legAt(0).direction);
    if (obstacle) return obstacle;
    shaft.position = state.position;
    shaft.play(path, 0);
    shaft.findLeg(path);
    return undefined;
  }

  /** Returns the board time of the next edge that the shaft, or its distance from the counter, comes to. */
  aim(path: Trajectory, demand: number, ratio: number, gauges: Gauges): number {
    const { carriage, counter, shaft, clock } = this;
    const perStep = 1 / carriage.setup.stepsPerCount;
    const toEdge = gauges.distanceToEdge(0, shaft.direction * perStep, 0);
    shaft.aim(path, Math.min(toEdge, carriage.distanceToEdge(shaft.direction > 0)), FAR);
    const seconds = Math.min(shaft.legEndSeconds, counter.trajectory ? counter.legEndSeconds - counter.seconds : FAR);
    const gap = (perCount: number, perShaftStep: number): Trajectory =>
      planGap(0, [...termOf(counter, perCount), ...termOf(shaft, -perShaftStep)], seconds);
    const msAfter = (delay: number): number => clock.nowMs + 1000 * Math.max(SHORTEST_SECONDS, delay);
    if (counter.direction !== 0)
      this.meetingMs = msAfter(gap(ratio, 1).timeAt(carriage.position - demand - this.heading * PASSING_STEPS) ?? FAR);
    return Math.min(shaft.edgeMs, this.meetingMs, msAfter(gauges.secondsToErrorEdge(gap(1, perStep))));
  }

  /** Which way a demand that is level with the carriage is about to leave it. */
  private partingDirection(ratio: number): number {
    const { trajectory, seconds } = this.counter;
    return Math.sign((trajectory?.stateAt(seconds + GLANCE_SECONDS).velocity ?? 0) * ratio - this.velocity);
  }
}
