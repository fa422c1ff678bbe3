import type { BoardContext, EepromContents } from '../board/board.js';
import type { BoardSetup } from '../board/model.js';
import type { Band, Motor } from '../board/motor.js';
import type { Clock, Timer } from '../clock/clock.js';
import { withAxisName } from '../mechanism/axis-notes.js';
import { clearTravel, parkBeside, sweptTravel } from '../mechanism/homed.js';
import type { Cause } from '../notes/blame.js';
import type { NoteKind } from '../notes/kinds.js';
import { bytesOf } from '../text/bytes.js';
import type { Device } from './device.js';

/** A device as its firmware sees it, for one spell of power. */
export class Context implements BoardContext {
  readonly address: number | undefined;
  readonly firmware: string | undefined;
  readonly options: BoardSetup['options'];
  readonly motors: readonly Motor[];
  // Hidden from boards in plain JavaScript too, as the device leads to the carriages.
  readonly #device: Device;
  readonly #clock: Clock;

  constructor(
    device: Device,
    clock: Clock,
    readonly freshRig: boolean,
  ) {
    this.#device = device;
    this.#clock = clock;
    this.address = device.spec.address;
    this.firmware = device.spec.firmware;
    this.options = device.spec.options;
    this.motors = device.axes.map(({ motor }) => motor);
  }

  get nowMs(): number {
    return this.#clock.nowMs;
  }

  get eeprom(): EepromContents {
    return this.#device.eeprom;
  }

  get baudRate(): number {
    return this.#device.baudRate;
  }

  set baudRate(baudRate: number) {
    if (!(baudRate > 0)) throw new RangeError(`a baud rate must be above 0, and got ${baudRate}`);
    this.#device.baudRate = baudRate;
  }

  get powerUpBaudRate(): number {
    return this.#device.spec.hardware.baudRate;
  }

  get sweptTravels(): readonly number[] {
    const { model, axes } = this.#device.spec;
    return model.homesTo ? axes.map((setup, index) => sweptTravel(setup, index + 1)) : [];
  }

  get byteTimeMs(): number {
    return this.#device.bus.byteTimeMs(this.baudRate);
  }

  writeEeprom(contents: EepromContents): void {
    this.#device.writeEeprom(contents);
  }

  restart(): void {
    this.after(0, () => this.#device.restart());
  }

  after(delayMs: number, run: () => void): Timer {
    return this.#clock.after(delayMs, run, this.#device);
  }

  send(frame: Uint8Array | string, delayMs = 0): void {
    if (!Number.isFinite(delayMs)) throw new RangeError(`a frame's delay must be a number, and got ${delayMs}`);
    if (frame.length > 0)
      this.#device.bus.transmit(
        this.#device,
        typeof frame === 'string' ? bytesOf(frame) : Uint8Array.from(frame),
        delayMs,
      );
  }

  holdOutput(held: boolean): void {
    this.#device.bus.holdOutput(this.#device, held);
  }

  input(name: string): number {
    return this.#device.inputs.read(name);
  }

  watchInput(name: string, band: Band): void {
    if (!(band.min <= band.max))
      throw new RangeError(`a band goes from min up to max, and got ${band.min} to ${band.max}`);
    this.#device.inputs.watch(name, band);
  }

  setPull(name: string, pull: 'up' | 'down'): void {
    this.#device.setPull(name, pull);
  }

  thresholdChanged(name: string): void {
    this.#device.thresholdChanged(name);
  }

  usesAsLimit(name: string): void {
    this.#device.inputs.usesAsLimit(name);
  }

  setOutput(name: string, value: number): void {
    this.#device.setOutput(name, value);
  }

  parkBeside(number: number, sensor: 'lower' | 'upper'): void {
    parkBeside(this.#device.axis(number), sensor);
  }

  clearTravel(number: number): number {
    return clearTravel(this.#device.axis(number).setup, number);
  }

  note(text: string, kind: NoteKind = 'own-board', cause?: Cause): void {
    this.#device.note(withAxisName(text, this.#device.spec.axes), kind, cause);
  }
}
