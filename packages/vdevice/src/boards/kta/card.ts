import { COMMANDS, decodeOptions, encodeOptions, encodeReply, type Reply, requestedBaudRate } from '@vbus/proto-kta';
import type { FirmwareContext } from '../../board/board.js';
import { joinBytes } from '../../text/bytes.js';
import { Channel } from './channel.js';
import { isActive, OUTPUTS, Pins } from './pins.js';
import { loadSettings, type Settings } from './settings.js';

const DEFAULT_FIRMWARE = 'v8.0';
/** A command runs at its CR, so the reply waits for the LF behind it to leave the line. */
const REPLY_DELAY_BITS = 20;
const SHORTEST_REPLY_DELAY_MS = 1;

/** What a card holds from one start to the next. */
export class Card {
  readonly channels: readonly Channel[];
  readonly pins: Pins;
  /** The parameter of `BAUD`. The port keeps the speed that it started with. */
  baud: number;
  /** The parameter of `OPTN`. */
  options: number;

  constructor(
    readonly context: FirmwareContext,
    readonly address: number,
  ) {
    const saved = loadSettings({ BAUD: context.powerUpBaudRate, ...context.eeprom });
    const recovers = isActive(context, 'switch4');
    this.baud = recovers ? COMMANDS.BAUD.parameters[0].default : saved.baud;
    this.options = recovers ? encodeOptions({ ...decodeOptions(saved.options), checksum: false }) : saved.options;
    this.pins = new Pins(context);
    this.channels = saved.axes.map((settings, index) => {
      const motor = context.motors[index];
      if (!motor) throw new RangeError(`a KTA-290 needs a motor for axis ${index + 1}`);
      return new Channel(context, motor, index + 1, address + index, settings, (channel) => this.announce([channel]));
    });
    context.baudRate = requestedBaudRate(this.baud);
  }

  get settings(): Settings {
    const axes = this.channels.map(({ ramp, motor }) => ({ ...ramp, position: motor.position }));
    return { baud: this.baud, options: this.options, axes };
  }

  get moving(): boolean {
    return this.channels.some(({ motor }) => motor.moving);
  }

  /** Sends lines as one frame. */
  send(...replies: Reply[]): void {
    const delayMs = Math.max(SHORTEST_REPLY_DELAY_MS, (1000 * REPLY_DELAY_BITS) / this.context.baudRate);
    this.context.send(replies.map(encodeReply).reduce(joinBytes), delayMs);
  }

  /** Tells the host, as far as the options ask for it, that these axes have finished. */
  announce(finished: readonly Channel[]): void {
    const { verbose, individual } = decodeOptions(this.options);
    if (!individual && (!verbose || this.moving)) return;
    for (const { address } of individual ? finished : finished.slice(-1)) this.send({ kind: 'done', address });
  }

  sendBanner(): void {
    // A client tells replies from the banner by their marks, and counts its lines.
    const firmware = (this.context.firmware ?? DEFAULT_FIRMWARE).replace(/[^ -~]|[!#]/g, '?');
    const lines = [
      'Ocean Controls',
      'KTA-290 Stepper Motor Controller',
      `Firmware ${firmware}`,
      `Card address ${this.address}`,
      'Ready',
    ];
    this.send(...lines.map((text): Reply => ({ kind: 'text', text })));
  }

  /** Does to the motors and outputs what losing power would. */
  shutDown(): void {
    for (const channel of this.channels) channel.shutDown();
    for (const { name } of OUTPUTS) this.context.setOutput(name, 0);
  }
}
