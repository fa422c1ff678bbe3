import { planSinusoid } from '@vbus/core-motion';
import type { Activity } from '../dt/activity.js';
import type { DtAxis } from '../dt/axis.js';

const HERTZ_PER_UNIT = 20_000 / (1024 * 65_536);
/** Far more than a motor can follow. Every swing is an event, so the rate needs a bound. */
const MAX_HERTZ = 200;
const FULL_TURN = 2 * Math.PI;

const hertzOf = ({ settings }: DtAxis): number => (settings.find('aW') ?? 0) * HERTZ_PER_UNIT;
const amplitudeOf = ({ settings }: DtAxis): number => (settings.find('aA') ?? 0) / 2;

/** A sinusoidal scan about the place where it began. */
class Scan implements Activity {
  readonly kind = 'scan';
  private amplitude = 0;
  private hertz = 0;
  private radians = 0;
  private plannedMs = 0;

  constructor(private readonly axis: DtAxis) {}

  replan(): void {
    const { axis } = this;
    const { nowMs } = axis.board.context;
    this.radians = (this.radians + (FULL_TURN * this.hertz * (nowMs - this.plannedMs)) / 1000) % FULL_TURN;
    this.plannedMs = nowMs;
    this.hertz = Math.min(MAX_HERTZ, hertzOf(axis));
    const wanted = amplitudeOf(axis);
    if (this.radians % Math.PI === 0) this.amplitude = wanted;
    if (this.amplitude === 0 || this.hertz === 0) {
      axis.halt();
      return;
    }
    const { amplitude, hertz, radians: startRadians } = this;
    const centre = axis.motor.state.position - amplitude * Math.sin(startRadians);
    if (amplitude === wanted) {
      axis.drive(planSinusoid({ centre, amplitude, hertz, startRadians }));
      return;
    }
    const crossing = startRadians < Math.PI ? Math.PI : FULL_TURN;
    axis.drive(
      planSinusoid({ centre, amplitude, hertz, startRadians, cycles: (crossing - startRadians) / FULL_TURN }),
      () => {
        this.radians = crossing;
        this.plannedMs = axis.board.context.nowMs;
        this.replan();
      },
    );
  }

  end(): void {
    this.axis.set('aA', 0);
  }
}

/** `aA` or `aW` has been set. The scan runs while both are above 0. */
export function updateScan(axis: DtAxis): void {
  const { board } = axis;
  const hertz = hertzOf(axis);
  if (axis.activity?.kind !== 'scan') {
    if (amplitudeOf(axis) === 0) return;
    if (hertz === 0)
      board.context.note('the scan has not started: its frequency is 0; set it with aW', 'setting-pending');
    if (hertz === 0 || !axis.admitsMotion()) return;
    axis.begin(new Scan(axis));
  }
  if (hertz > MAX_HERTZ) {
    board.context.note(
      `scans at ${MAX_HERTZ} Hz and not ${Math.round(hertz)}, which no motor could follow; lower aW`,
      'speed-limited',
    );
  }
  axis.activity?.replan?.();
}
