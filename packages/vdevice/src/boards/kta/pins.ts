import { type ANALOG_CHANNELS, AXES_PER_CARD, DIGITAL_CHANNELS } from '@vbus/proto-kta';
import type { FirmwareContext } from '../../board/board.js';
import type { InputSpec, OutputSpec } from '../../board/model.js';

type Channel = (typeof ANALOG_CHANNELS)[number];

const LOGIC_VOLTS = 3.3;
const HIGH_ABOVE_VOLTS = 2;
const DIODE_DROP_VOLTS = 0.7;
const FULL_SCALE_VOLTS = { an1: 32, an2: 32, io1: 2.048, io2: 2.048, supply: 35 } as const;
const AXIS_NUMBERS = Array.from({ length: AXES_PER_CARD }, (_, index) => index + 1);

export function inputs(recovery: boolean): InputSpec[] {
  return [
    { name: 'an1', summary: 'Input AN1', kind: 'analog', high: FULL_SCALE_VOLTS.an1 },
    { name: 'an2', summary: 'Input AN2', kind: 'analog', high: FULL_SCALE_VOLTS.an2 },
    { name: 'io1', summary: 'Terminal IO1, until WDIO makes it an output', kind: 'analog' },
    { name: 'io2', summary: 'Terminal IO2, until WDIO makes it an output', kind: 'analog' },
    { name: 'supply', summary: 'The voltage applied at VS', kind: 'analog', high: FULL_SCALE_VOLTS.supply, idle: 24 },
    ...AXIS_NUMBERS.map(
      (axis): InputSpec => ({
        name: `axis${axis}.limit`,
        summary: `The limit input of axis ${axis}, shared by both its sensors. High is active`,
        kind: 'digital',
        sensor: { axis, end: 'either' },
        open: 0,
      }),
    ),
    {
      name: 'switch4',
      summary: 'DIP switch 4, read at each start. High is on',
      kind: 'digital',
      idle: recovery ? LOGIC_VOLTS : 0,
    },
  ];
}

export const OUTPUTS: readonly OutputSpec[] = [
  { name: 'relay1', summary: 'Relay 1' },
  { name: 'relay2', summary: 'Relay 2' },
  { name: 'io1', summary: 'Terminal IO1, as WDIO drives it' },
  { name: 'io2', summary: 'Terminal IO2, as WDIO drives it' },
  ...AXIS_NUMBERS.map((axis) => ({ name: `direction${axis}`, summary: `The direction output D${axis}` })),
];

export function isActive(context: FirmwareContext, digitalInput: string): boolean {
  return context.input(digitalInput) > LOGIC_VOLTS / 2;
}

/** The volts above which `RDIO` reports a terminal as high. */
export function terminalThreshold(input: string): number | undefined {
  return DIGITAL_CHANNELS.some((channel) => channel === input) ? HIGH_ABOVE_VOLTS : undefined;
}

/** The relays, and the terminals that belong to no axis. */
export class Pins {
  readonly relays = { relay1: 0, relay2: 0 };
  /** The parameter of the last `WDIO`. Until there is one, IO1 and IO2 are inputs. */
  private driven: number | undefined;

  constructor(private readonly context: FirmwareContext) {}

  switchRelay(relay: keyof Pins['relays'], on: boolean): void {
    this.relays[relay] = Number(on);
    this.context.setOutput(relay, Number(on));
  }

  drive(bits: number): void {
    this.driven = bits;
    this.context.setOutput('io1', bits & 1);
    this.context.setOutput('io2', bits >> 1);
  }

  millivolts(channel: Channel): number {
    const volts = this.volts(channel) - (channel === 'supply' ? DIODE_DROP_VOLTS : 0);
    return Math.round(1000 * Math.min(Math.max(0, volts), FULL_SCALE_VOLTS[channel]));
  }

  /** The levels that `RDIO` reports, 0 or 1 by channel. */
  levels(): number[] {
    return DIGITAL_CHANNELS.map((channel) => Number(this.volts(channel) > HIGH_ABOVE_VOLTS));
  }

  inputChanged(name: string): void {
    if (this.driven === undefined || (name !== 'io1' && name !== 'io2')) return;
    this.context.note(
      `does not see ${name} change: WDIO has made IO1 and IO2 outputs; RSET makes them inputs again`,
      'input-ignored',
    );
  }

  private volts(channel: Channel): number {
    if (this.driven === undefined || (channel !== 'io1' && channel !== 'io2')) return this.context.input(channel);
    return this.driven & (channel === 'io1' ? 1 : 2) ? LOGIC_VOLTS : 0;
  }
}
