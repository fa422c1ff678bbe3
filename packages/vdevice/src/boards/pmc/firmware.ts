import type { Command, Dialect } from '@vbus/proto-allmotion';
import { encodePmcStatus, type PmcFeature, pmcDialectOf, pmcFirmwareHas } from '@vbus/proto-pmc';
import type { BoardReport } from '../../board/board.js';
import type { Boundary } from '../dt/boundary.js';
import { Firmware } from '../dt/firmware.js';
import type { Outcome } from '../dt/outcome.js';
import type { BoardSetting, PmcTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import type { Vocabulary } from '../dt/vocabulary.js';
import { MOTOR_PORTS, PmcAxis } from './axis.js';
import { EmergencyStop } from './emergency-stop.js';
import { restoreSettings } from './saved.js';

const CONVERTER = { fullScale: 1023, threshold: 511 };
const LED_MODE = 1;
const MAX_SHARED_DIALECTS = 64;
const FULL_DUTY = 100;
const BLOCKING_MOVES = new Set(['A', 'P', 'D']);

/** What sets the B3 and the B4 apart. */
export interface PmcVariant {
  readonly dialect: Dialect;
  readonly vocabulary: Pick<Vocabulary<PmcFirmware>, 'perform' | 'answer'>;
  readonly reportsFaults: boolean;
}

const olderDialects = new WeakMap<PmcVariant, Map<string, Dialect>>();

/** Boards with the same firmware share a dialect, and with it their compiled strings. */
function dialectOf(variant: PmcVariant, firmware: string | undefined): Dialect {
  if (firmware === undefined) return variant.dialect;
  const known = olderDialects.get(variant) ?? new Map<string, Dialect>();
  const dialect = known.get(firmware) ?? pmcDialectOf(variant.dialect, firmware);
  if (known.size < MAX_SHARED_DIALECTS) olderDialects.set(variant, known.set(firmware, dialect));
  return dialect;
}

export class PmcFirmware extends Firmware {
  declare readonly settings: Settings<BoardSetting<PmcTable>>;
  readonly axes: readonly PmcAxis[] = this.context.motors.map((motor, index) => new PmcAxis(this, index + 1, motor));
  readonly emergencyStop = new EmergencyStop(this);
  /** Whether all four motor ports are running, which halves the top pulse rate. */
  isCrowded = false;

  constructor(
    context: Boundary,
    private readonly variant: PmcVariant,
    replyEnding: string,
  ) {
    super(context, dialectOf(variant, context.firmware), CONVERTER, replyEnding);
    if (!this.pins.isHigh('fset')) this.resetToFactory();
    restoreSettings(this);
    this.updatePulls();
    if (variant.reportsFaults) for (const axis of this.axes.slice(0, MOTOR_PORTS)) axis.readFault(false);
  }

  /** The ready bit follows the string. `?aS` follows the axes. */
  override get busy(): boolean {
    return this.runner.running;
  }

  perform(command: Command): Outcome | undefined {
    return this.variant.vocabulary.perform(this, command);
  }

  answer(query: Command): string | number {
    return this.variant.vocabulary.answer(this, query);
  }

  /** A string that follows `Z` with `A`, `P` or `D` counts on the move starting from home. */
  override mayProceed(next: Command | undefined): boolean {
    return !(next && BLOCKING_MOVES.has(next.name) && this.axis.isHoming);
  }

  protected override readInput(name: string): void {
    if (name === 'estop') this.emergencyStop.inputChanged();
    if (name === 'fset' && !this.pins.isHigh(name)) this.resetToFactory();
    if (name.endsWith('.fault')) this.axisAt(Number(name.charAt('axis'.length))).readFault(false);
    super.readInput(name);
  }

  override report(): BoardReport {
    const report = super.report();
    return this.emergencyStop.latched ? { ...report, error: 'emergency stop' } : report;
  }

  override axisChanged(): void {
    const wasCrowded = this.isCrowded;
    this.isCrowded = this.axes.every((axis) => axis.busy || axis.number > MOTOR_PORTS);
    if (this.isCrowded === wasCrowded) return;
    // The axis that made the change is in the middle of starting or stopping, so the others follow from the queue.
    this.context.after(0, () => {
      for (const axis of this.axes) axis.crowdingChanged();
    });
  }

  has(feature: PmcFeature): boolean {
    return pmcFirmwareHas(this.dialect.identity, feature);
  }

  /** Takes up the pull-ups and pull-downs that `I` and `f` select. */
  updatePulls(): void {
    this.emergencyStop.updatePull();
    for (const axis of this.axes) axis.updatePulls();
  }

  updateLeds(): void {
    this.context.setOutput('leds', this.axes.some(({ modes }) => modes & LED_MODE) ? 1 : 0);
  }

  updateSolenoids(): void {
    const switches = this.settings.get('J');
    for (const index of [0, 1]) {
      const dutyWhenOn = this.has('dutyCycles') ? (switches >> (8 * (index + 1))) & 0xff : FULL_DUTY;
      const duty = (switches >> index) & 1 ? dutyWhenOn : 0;
      const forwards = !this.has('solenoidDirection') || (this.settings.get('K') >> index) & 1;
      this.context.setOutput(`solenoid${index + 1}`, forwards ? duty : 0 - duty);
    }
  }

  protected override statusByte(ready: boolean, error: number): number {
    const first = this.axisAt(1);
    const second = this.axisAt(2);
    const stallFlags = [!first.corrects || first.stallFlag, second.corrects && second.stallFlag] as const;
    return encodePmcStatus({ ready, error, emergencyStop: this.emergencyStop.latched, stallFlags });
  }

  private resetToFactory(): void {
    this.endString();
    this.context.writeEeprom({});
    this.settings.reset();
    this.context.baudRate = this.settings.get('b');
    for (const axis of this.axes) {
      axis.halt();
      axis.settings.reset();
      axis.set('n', 0);
      axis.updateDrive();
      axis.reconfigure();
    }
    this.updatePulls();
    this.updateLeds();
    this.updateSolenoids();
    this.context.note(
      'factory reset: fset is low, so the EEPROM is erased and every setting is at its default',
      'settings-erased',
    );
  }
}
