import type { Timer } from '../../clock/clock.js';
import type { Activity, Obstacle } from '../dt/activity.js';
import { MODE } from '../dt/modes.js';
import type { StepperAxis } from './stepper-axis.js';

const DEBOUNCE_UNIT_MS = 0.05;

/** The activities that a press of switch 2 ends. */
const ENDLESS: ReadonlySet<Activity['kind']> = new Set(['run', 'joystick']);

const WIRING = {
  switch1: { direction: 1, killMode: MODE.switch1Kills },
  switch2: { direction: -1, killMode: MODE.switch2Kills },
} as const;

/** What one of the two switches does to an axis: it jogs it, kills its moves, or ends an endless move. */
export class SwitchControl {
  /** Present while the switch has been closed for the debounce time in kill mode. */
  obstacle: Obstacle | undefined;
  private closed = false;
  private jogging = false;
  private debounce: Timer | undefined;

  constructor(
    private readonly axis: StepperAxis,
    private readonly pin: keyof typeof WIRING,
  ) {}

  /** `changed` is false when only the modes have. */
  update(changed: boolean): void {
    const wasClosed = this.closed;
    this.read();
    this.updateKill();
    if (changed && this.closed && !wasClosed) this.pressed();
    this.updateJog();
  }

  /** A switch that can do nothing is not read, so that an input which follows a carriage need not tell of its edges. */
  read(): void {
    const { axis, pin } = this;
    const modes = MODE.pulseJog | MODE.continuousJog | WIRING[pin].killMode;
    const matters =
      (axis.modes & modes) !== 0 ||
      (pin === 'switch2' && axis.activity !== undefined && ENDLESS.has(axis.activity.kind));
    this.closed = matters && !axis.board.isHigh(pin);
  }

  private updateKill(): void {
    const { axis, pin } = this;
    if (!this.closed || !(axis.modes & WIRING[pin].killMode)) {
      this.debounce?.cancel();
      this.debounce = undefined;
      this.obstacle = undefined;
      return;
    }
    this.debounce ??= axis.board.context.after(axis.board.settings.get('d') * DEBOUNCE_UNIT_MS, () => {
      this.obstacle = { reason: `${pin} is low, and n${WIRING[pin].killMode} makes that kill any move; set it high` };
      axis.inputChanged();
    });
  }

  private pressed(): void {
    const { axis, pin } = this;
    const kind = axis.activity?.kind;
    if (axis.modes & MODE.pulseJog) {
      const from = kind === 'move' ? axis.goal : axis.position;
      if (this.mayJog()) axis.move('to', from + WIRING[pin].direction * axis.settings.get('B'));
    } else if (
      pin === 'switch2' &&
      axis.runDirection !== undefined &&
      !(axis.modes & MODE.continuousJog) &&
      !axis.board.switchesAreLimits
    ) {
      axis.board.context.note(
        `axis ${axis.number} stops: a falling edge on switch2 ends an endless move`,
        'stopped-by-input',
      );
      axis.stop();
    }
  }

  private updateJog(): void {
    const { axis } = this;
    const { direction } = WIRING[this.pin];
    const wanted = this.closed && (axis.modes & MODE.continuousJog) !== 0;
    if (wanted === this.jogging) return;
    this.jogging = wanted;
    if (!wanted) {
      if (axis.activity?.kind === 'run' && axis.runDirection === direction) axis.stop();
    } else if (this.mayJog()) axis.move(direction, 0);
  }

  private mayJog(): boolean {
    const { axis } = this;
    if (!(axis.modes & MODE.correction)) return true;
    axis.board.context.note(
      `axis ${axis.number} does not jog: position correction is on; take 8 out of n`,
      'input-ignored',
    );
    return false;
  }
}
