import { type MoveLimits, planMove, planRun, planStop, type Trajectory } from '@vbus/core-motion';
import type { MotionState } from '@vbus/proto-gen2';
import type { FirmwareContext } from '../../board/board.js';
import type { Motor } from '../../board/motor.js';
import type { Timer } from '../../clock/clock.js';
import { isHigh } from './hardware.js';

/** An end of the travel, as the counter sees it. */
export type End = 'home' | 'far';

/** How long a motor rests on a sensor before it creeps off. */
const SETTLE_MS = 100;
const SLOWEST_CREEP_STEPS_PER_SECOND = 10;
/** Far enough ahead to tell whether the speed is falling. */
const LOOK_AHEAD_SECONDS = 1e-6;

type Phase =
  | { readonly kind: 'idle' }
  | { readonly kind: 'seek'; readonly path: Trajectory; readonly startMs: number }
  | { readonly kind: 'backlash' | 'abort'; readonly state: MotionState }
  | ({ readonly kind: 'approach' | 'leave' } & Search)
  | ({ readonly kind: 'settle'; readonly timer: Timer } & Search);

interface Search {
  readonly end: End;
  readonly limits: MoveLimits;
  readonly onFound: () => void;
}

const towards = (end: End): -1 | 1 => (end === 'far' ? 1 : -1);

/** One motor's single motions, each with the state that `status_N` shows for it. Each replaces the one under way. */
export class Drive {
  private phase: Phase = { kind: 'idle' };
  /** -1 while the far sensor is home, so that the counter still rises away from home. */
  private gearing = 1;

  constructor(
    private readonly context: FirmwareContext,
    private readonly motor: Motor,
    private readonly number: number,
    /** Whether positions come from the encoder, and so notice a carriage that is held. */
    private readonly hasEncoder: boolean,
  ) {}

  get farIsHome(): boolean {
    return this.gearing < 0;
  }

  set farIsHome(farIsHome: boolean) {
    this.gearing = farIsHome ? -1 : 1;
    this.motor.setGearing(this.gearing);
  }

  get position(): number {
    return this.hasEncoder ? this.gearing * this.motor.encoder + 0 : this.motor.position;
  }

  set position(position: number) {
    this.motor.setPosition(position);
    this.motor.setEncoder(this.gearing * position);
  }

  get state(): MotionState {
    const { phase } = this;
    switch (phase.kind) {
      case 'idle':
        return 'idle';
      case 'backlash':
      case 'abort':
        return phase.state;
      case 'seek': {
        const seconds = (this.context.nowMs - phase.startMs) / 1000;
        const speedAt = (when: number): number => Math.abs(phase.path.stateAt(when).velocity);
        const verb = speedAt(seconds + LOOK_AHEAD_SECONDS) < speedAt(seconds) ? 'decelerating' : 'seeking';
        return `${verb} ${phase.path.legAt(seconds).direction < 0 ? 'reverse' : 'forward'}`;
      }
      default:
        if (phase.end === 'far') return 'driving to limit';
        return phase.kind === 'approach' ? 'driving to home' : 'coming off home';
    }
  }

  isOnSensor(end: End): boolean {
    return isHigh(this.context, `axis${this.number}.${towards(end) * this.gearing > 0 ? 'upper' : 'lower'}`);
  }

  /** Where the motor comes to rest if it brakes now. */
  stoppingPoint(limits: MoveLimits): number {
    return this.position + planStop(this.motor.state, limits).to - this.motor.position;
  }

  seek(target: number, limits: MoveLimits, onArrived?: () => void): void {
    const path = this.plan(target, limits);
    this.run({ kind: 'seek', path, startMs: this.context.nowMs }, path, onArrived);
  }

  /** Comes back to the target after an overshoot. */
  takeUpBacklash(target: number, limits: MoveLimits): void {
    const state = target < this.position ? 'forward backlash' : 'reverse backlash';
    this.run({ kind: 'backlash', state }, this.plan(target, limits));
  }

  /** Runs into a sensor, and ends on the first step that is clear of it again. */
  find(end: End, limits: MoveLimits, onFound: () => void): void {
    const direction = towards(end);
    this.motor.seeksSensor(direction * this.gearing > 0 ? 'upper' : 'lower', direction);
    const path = planRun(this.motor.state, direction * limits.speed, limits);
    this.run({ kind: 'approach', end, limits, onFound }, path);
  }

  abort(limits: MoveLimits): void {
    const { state } = this.motor;
    const path = planStop(state, limits);
    if (path.durationSeconds === 0) this.halt();
    else this.run({ kind: 'abort', state: state.velocity > 0 ? 'aborting forward' : 'aborting reverse' }, path);
  }

  halt(): void {
    this.enter({ kind: 'idle' });
    this.motor.halt();
  }

  checkSensors(): void {
    const { phase } = this;
    if (phase.kind === 'approach' && this.isOnSensor(phase.end)) {
      this.halt();
      this.enter({ ...phase, kind: 'settle', timer: this.context.after(SETTLE_MS, () => this.leave(phase)) });
    } else if (phase.kind === 'leave' && !this.isOnSensor(phase.end)) {
      this.halt();
      phase.onFound();
    } else if (this.motor.moving) {
      this.stopAtSensor();
    }
  }

  private stopAtSensor(): void {
    const { phase } = this;
    const { velocity } = this.motor.state;
    const heading = phase.kind === 'seek' && velocity === 0 ? phase.path.to - phase.path.from : velocity;
    const end = heading > 0 ? 'far' : 'home';
    if (heading === 0 || !this.isOnSensor(end)) return;
    this.halt();
    if (phase.kind === 'approach') {
      // It was still braking from a move the other way.
      this.find(phase.end, phase.limits, phase.onFound);
      return;
    }
    const remedy =
      phase.kind === 'leave'
        ? `its ${phase.end} sensor never cleared, so check that input`
        : `if it has lost steps, "write limit_${this.number} 0" finds home again`;
    this.context.note(
      `halted motor ${this.number} at ${this.position}: it ran into its ${end} sensor; ${remedy}`,
      'stopped-by-input',
    );
  }

  private leave({ end, limits, onFound }: Search): void {
    const speed = Math.min(limits.speed, Math.max(limits.startSpeed ?? 0, SLOWEST_CREEP_STEPS_PER_SECOND));
    const path = planRun(this.motor.state, -towards(end) * speed, { ...limits, startSpeed: speed });
    this.run({ kind: 'leave', end, limits, onFound }, path);
  }

  private plan(target: number, limits: MoveLimits): Trajectory {
    if (this.hasEncoder) this.motor.setPosition(this.position);
    return planMove(this.motor.state, target, limits);
  }

  private run(phase: Phase, path: Trajectory, onArrived?: () => void): void {
    this.enter(phase);
    this.motor.run(path, () => {
      this.enter({ kind: 'idle' });
      onArrived?.();
    });
    this.checkSensors();
  }

  private enter(phase: Phase): void {
    if (this.phase.kind === 'settle') this.phase.timer.cancel();
    this.phase = phase;
  }
}
