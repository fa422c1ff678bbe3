import { planRun } from '@vbus/core-motion';
import type { Activity } from '../dt/activity.js';
import { MODE } from '../dt/modes.js';
import type { AllMotionAxis } from './axis.js';
import { UNITY_GAIN } from './follower.js';

/** An endless move whose speed comes from a potentiometer. Once the mode is off, it keeps its last speed until `T`. */
export class Joystick implements Activity {
  readonly kind = 'joystick';
  readonly waitsAtObstacle = true;
  private velocity = 0;

  constructor(
    private readonly axis: AllMotionAxis,
    private readonly pin: string,
    readonly direction: -1 | 1,
  ) {}

  start(): void {
    this.axis.begin(this);
    this.velocity = this.commandedVelocity();
    this.replan();
  }

  replan(): void {
    const { axis } = this;
    axis.drive(planRun(axis.motor.state, this.velocity, axis.limits));
  }

  inputChanged(): void {
    const { axis } = this;
    const velocity = axis.modes & MODE.joystick ? this.commandedVelocity() : this.velocity;
    const isFreed = !axis.motor.moving && !axis.obstacle(velocity < 0 ? -1 : 1);
    if (velocity === this.velocity && !isFreed) return;
    this.velocity = velocity;
    this.replan();
  }

  private commandedVelocity(): number {
    const { board, settings, joystickZero, switchedDirection } = this.axis;
    const deflection = board.pins.follow(this.pin) - (joystickZero ?? Math.round(board.pins.converter.fullScale / 2));
    const speed = (Math.max(0, Math.abs(deflection) - settings.get('ad') / 2) * settings.get('am')) / UNITY_GAIN;
    return this.direction * (switchedDirection ?? Math.sign(deflection)) * speed + 0;
  }
}
