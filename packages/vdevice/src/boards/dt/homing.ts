import { planMove } from '@vbus/core-motion';
import type { Watch } from '../../board/motor.js';
import type { Activity } from './activity.js';
import type { DtAxis } from './axis.js';

/** The index is sampled at 20 kHz, and its pulse of one count must last 100 us. */
const MAX_INDEX_COUNTS_PER_SECOND = 10_000;
const FAR = Number.POSITIVE_INFINITY;
const COUNT_TOLERANCE = 1e-6;
const STEP_TOLERANCE = 0.01;

export interface HomingRules {
  /** How far it may search. */
  readonly allowance: number;
  /** How far it may back out of a sensor that is tripped at the start. */
  readonly backOut: number;
  readonly seeks: 'sensor' | 'index' | 'sensor, then index';
  /**
   * Where zero is. `edge`: stop dead at the mark. `coast`: at the mark, and slow down past it.
   * A number: go on to the next multiple of so many motor steps, where the windings are in their first phase.
   */
  readonly zero: 'edge' | 'coast' | number;
  /** Whether an input that the index is wired to is high, where it is wired to one. */
  indexInput?(): boolean;
  /** The allowance ran out, and the axis has stopped. */
  missed(reason: string): void;
}

type Stage = 'leaving' | 'seeking' | 'indexing' | 'aligning' | 'creeping';

class Homing implements Activity {
  readonly kind = 'homing';
  private stage: Stage = 'seeking';
  /** Where zero is, on the counter. With an encoder ratio that may be between two counts. */
  private zeroAt = 0;
  private marks: readonly Watch[] = [];

  constructor(
    private readonly axis: DtAxis,
    private readonly rules: HomingRules,
  ) {}

  start(): void {
    const { motor, board } = this.axis;
    if (this.rules.seeks !== 'index') motor.seeksSensor('lower', -1, 'F' in board.dialect.commands ? 'F1' : undefined);
    if (this.rules.seeks === 'index') this.seekIndex();
    else if (this.axis.isTripped('lower')) this.enter('leaving', this.rules.backOut);
    else this.enter('seeking', -this.rules.allowance);
  }

  replan(): void {
    const { axis } = this;
    const { limits } = axis;
    if (this.stage === 'aligning') {
      axis.drive(planMove(axis.motor.state, axis.goal, { ...limits, stopSpeed: limits.speed }), () => this.creep());
    } else if (this.stage === 'creeping') {
      axis.drive(planMove(axis.motor.state, axis.goal, limits), () => this.zeroHere());
    } else axis.drive(planMove(axis.motor.state, axis.goal, limits), () => this.giveUp());
  }

  inputChanged(): void {
    const tripped = this.axis.isTripped('lower');
    if (this.stage === 'leaving' && !tripped) {
      this.axis.motor.halt();
      this.enter('seeking', -this.rules.allowance);
    } else if (this.stage === 'seeking' && tripped) {
      if (this.rules.seeks === 'sensor') this.found();
      else this.seekIndex();
    } else if (this.stage === 'indexing' && this.rules.indexInput?.()) this.found();
  }

  end(): void {
    if (this.stage === 'creeping') this.axis.setGearing(this.axis.gearing);
    for (const mark of this.marks) mark.cancel();
  }

  private enter(stage: Stage, distance: number): void {
    this.stage = stage;
    this.axis.goal = this.axis.motor.position + distance;
    this.replan();
  }

  private seekIndex(): void {
    const { motor } = this.axis;
    // Which way the encoder counts is up to the wiring of the motor, so the next index may come on either side.
    const bands = [
      { min: -FAR, max: motor.nextIndex(-1) },
      { min: motor.nextIndex(1), max: FAR },
    ];
    this.marks = bands.map((band) => motor.watch('encoder', band, () => this.foundIndex()));
    // A watch that starts within half a count of its band is inside already, and never calls back.
    if (this.marks.some(({ inside }) => inside)) this.foundIndex();
    else if (this.rules.indexInput?.()) this.found();
    else this.enter('indexing', -this.rules.allowance);
  }

  private foundIndex(): void {
    const { motor, gearing, board, number } = this.axis;
    this.end();
    const countsPerSecond = Math.round(Math.abs(motor.state.velocity * gearing) / motor.stepsPerCount);
    if (this.rules.zero !== 'coast' && countsPerSecond > MAX_INDEX_COUNTS_PER_SECOND) {
      board.context.note(
        `axis ${number} passed its index at ${countsPerSecond} counts/s, and a real board can miss it above ${MAX_INDEX_COUNTS_PER_SECOND}; lower V`,
        'home-unreliable',
      );
    }
    this.found();
  }

  private found(): void {
    const { axis } = this;
    const { zero } = this.rules;
    this.end();
    if (zero === 'coast') {
      axis.setPosition(0);
      axis.stop();
    } else if (axis.gearing === 0 || (zero === 'edge' && axis.stepsPerUnit <= 1)) this.zeroHere();
    else this.align(zero === 'edge' ? 1 : zero);
  }

  /** Goes on to the last whole count before the next multiple of so many motor steps. */
  private align(cycleSteps: number): void {
    const { motor, gearing } = this.axis;
    const { position } = motor.state;
    this.zeroAt = position - motor.stepsToPhaseZero(-1, cycleSteps) / Math.abs(gearing);
    const count = Math.ceil(this.zeroAt - COUNT_TOLERANCE);
    if (count < position - COUNT_TOLERANCE) this.enter('aligning', count - motor.position);
    else {
      motor.halt();
      this.creep();
    }
  }

  /** Makes the part of a count that is left as one short count, so that home does not depend on where counting began. */
  private creep(): void {
    const { motor, gearing } = this.axis;
    const rest = this.zeroAt - motor.position;
    if (Math.abs(rest * gearing) < STEP_TOLERANCE) this.zeroHere();
    else {
      motor.setGearing(gearing * Math.abs(rest));
      this.enter('creeping', Math.sign(rest));
    }
  }

  private zeroHere(): void {
    this.axis.halt();
    this.axis.setPosition(0);
  }

  private giveUp(): void {
    const { allowance, backOut } = this.rules;
    this.axis.halt();
    this.rules.missed(
      this.stage === 'leaving'
        ? `its home sensor still reads as tripped after backing out ${backOut} steps; check the sensor polarity (f) against "sensors" in the rig file`
        : `it found no ${this.stage === 'indexing' ? 'index' : 'home sensor'} within ${allowance} steps; give Z a larger operand, or check the sensor and its polarity (f)`,
    );
  }
}

export function home(axis: DtAxis, rules: HomingRules): void {
  if (!axis.admitsMotion()) return;
  if (rules.seeks === 'index') axis.setPosition(0);
  const homing = new Homing(axis, rules);
  axis.begin(homing);
  homing.start();
}
