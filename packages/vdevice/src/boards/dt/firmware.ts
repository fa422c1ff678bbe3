import { type Command, type Dialect, describeError, ERROR, encodeStatus, quote } from '@vbus/proto-allmotion';
import type { Board, BoardReport } from '../../board/board.js';
import type { Cause } from '../../notes/blame.js';
import type { NoteKind } from '../../notes/kinds.js';
import { admit } from './admission.js';
import type { DtAxis } from './axis.js';
import type { Boundary } from './boundary.js';
import { Errors } from './errors.js';
import { Link } from './link.js';
import { describeMemory } from './memory.js';
import type { Outcome } from './outcome.js';
import { type Converter, Pins } from './pins.js';
import { EMPTY_PROGRAM, type Program } from './program.js';
import { addressIn } from './protocol.js';
import { Recovery } from './recovery.js';
import type { BoardSetting, DtTable } from './rows.js';
import { type Machine, Runner } from './runner.js';
import { Settings } from './settings.js';
import { checkSlot, programIn, slotKey, storedPrograms } from './slots.js';
import { UnrunString } from './unrun-string.js';

const DEFAULT_REPLY_DELAY_MS = 5;

/** What every board of the DT language does. A model adds its axes, its commands and the few habits that differ. */
export abstract class Firmware implements Board, Machine {
  abstract readonly axes: readonly DtAxis[];
  readonly settings: Settings<BoardSetting<DtTable>>;
  readonly pins: Pins;
  readonly link: Link;
  readonly runner: Runner;
  readonly unrun: UnrunString;
  readonly errors = new Errors();
  readonly recovery = new Recovery(this);
  /** The string that `R` and `X` run. */
  held = EMPTY_PROGRAM;
  /** Whether the host has sent a string for this board since power-up. */
  hasHeardHost = false;
  /** Whether a busy board runs the first of several on-the-fly commands, rather than dropping them all. */
  readonly takesFirstOfSeveral: boolean = false;

  constructor(
    readonly context: Boundary,
    readonly dialect: Dialect,
    converter: Converter,
    replyEnding: string,
  ) {
    this.settings = new Settings(dialect.commands, 'board');
    if (context.baudRate !== this.settings.find('b')) this.settings.set('b', context.baudRate);
    this.pins = new Pins(context, converter);
    this.link = new Link(context, dialect, this, replyEnding);
    this.unrun = new UnrunString(context);
    this.runner = new Runner(context, this);
  }

  abstract perform(command: Command): Outcome | undefined;
  /** The data of the reply to a query. */
  abstract answer(query: Command): string | number;

  /** The axis that `aM` has selected. */
  get axis(): this['axes'][number] {
    return this.axisAt(this.settings.get('aM'));
  }

  get busy(): boolean {
    return this.runner.running || this.axes.some((axis) => axis.busy);
  }

  /** Completes "the board is busy". */
  get occupation(): string {
    return this.runner.running ? `running ${quote(this.runner.program.text)}` : 'until its motion ends';
  }

  get replyDelayMs(): number {
    return this.settings.find('aP') ?? DEFAULT_REPLY_DELAY_MS;
  }

  /** Runs program 0. Called once, when the model has set itself up. */
  boot(): this {
    this.held = this.program(0);
    if (this.held.steps.length > 0) this.runner.start(this.held);
    return this;
  }

  receive(bytes: Uint8Array): void {
    this.link.receive(bytes);
  }

  obey(text: string, excess: number): void {
    this.context.onEntry();
    this.hasHeardHost = true;
    admit(this, text, excess);
  }

  isAddressedBy(command: Uint8Array): boolean {
    const address = addressIn(command);
    return address !== undefined && this.link.hears(address);
  }

  inputChanged(name: string): void {
    this.context.onEntry();
    this.pins.watch.changed(name);
    this.readInput(name);
    this.runner.inputChanged();
  }

  noteUnfinished(ended: boolean): void {
    this.unrun.noteUnfinished(ended);
  }

  report(): BoardReport {
    const error = this.errors.next;
    return {
      ready: !this.busy && !this.link.deaf,
      error: error === ERROR.none ? undefined : describeError(error),
      settings: Object.fromEntries(this.settingEntries()),
      programs: storedPrograms(this.context.eeprom),
      running: this.runner.report,
      waitsFor: this.runner.waitsFor((input) => this.pins.isHigh(input)),
    };
  }

  threshold(input: string): number {
    return this.pins.thresholdVolts(input);
  }

  /** `number` counts from 1, and the caller has checked it. */
  axisAt(number: number): this['axes'][number] {
    const axis = this.axes[number - 1];
    if (!axis) throw new RangeError(`the ${this.dialect.title} has no axis ${number}`);
    return axis;
  }

  select(number: number): void {
    this.settings.set('aM', number);
  }

  program(slot: number): Program {
    const { dialect, context } = this;
    const program = programIn(dialect, context.eeprom, slot);
    const text = context.eeprom[slotKey(slot)];
    // Other firmware of the same model may have stored it.
    const problem = program.steps.length === 0 && text && checkSlot(dialect, slotKey(slot), text);
    if (problem) context.note(problem, 'nothing-to-run');
    return program;
  }

  storeProgram(slot: number, text: string): void {
    this.link.writeEeprom((contents) => {
      if (text === '') delete contents[slotKey(slot)];
      else contents[slotKey(slot)] = text;
    });
  }

  acknowledge(ready: boolean, data = '', error?: number): void {
    if (this.link.answering) this.link.reply(this.statusByte(ready, error ?? this.errors.take()), data);
    else if (error) this.errors.pending = error;
  }

  refuse(error: number, text: string, reason: string, cause?: Cause): void {
    this.acknowledge(!this.busy, '', error);
    this.context.note(`refused ${quote(text)} with error ${error}: ${reason}`, 'command-refused', cause);
  }

  rejectOperand(command: Command, reason: string): void {
    this.errors.pending = ERROR.badOperand;
    this.context.note(
      `stopped at ${quote(command.text)}, and the next reply carries error 3: ${reason}`,
      'operand-out-of-range',
    );
  }

  ping(value: number): Outcome | undefined {
    const durationMs = this.link.announce(this.statusByte(false, this.errors.standing), `${value}`);
    return durationMs > 0 ? { kind: 'sleep', durationMs } : undefined;
  }

  /** Ends the string with an error that stays until the next one. */
  fail(error: number, note: string, kind: NoteKind, axis: number): void {
    this.errors.standing = error;
    this.endString();
    this.context.note(note, kind, { axis });
  }

  /** Stops one axis, or with 0 every axis and the string. */
  terminate(axisNumber: number): void {
    if (axisNumber === 0) this.endString();
    for (const axis of this.axes) if (axisNumber === 0 || axis.number === axisNumber) axis.stop();
  }

  /** The host starts a string. */
  beginString(): void {
    this.errors.standing = ERROR.none;
  }

  endString(): void {
    this.runner.stop();
  }

  takesOnTheFly(command: Command): boolean {
    return command.row.onTheFly === true;
  }

  mayProceed(_next: Command | undefined): boolean {
    return true;
  }

  /** An axis has started or stopped. */
  axisChanged(): void {}

  describeState(): string {
    return describeMemory(this);
  }

  protected readInput(name: string): void {
    for (const axis of this.axes) axis.inputChanged(name);
  }

  protected statusByte(ready: boolean, error: number): number {
    return encodeStatus({ ready, error });
  }

  private settingEntries(): [name: string, value: number][] {
    const ofAxes = this.axes.flatMap(({ settings, number }) =>
      settings
        .entries()
        .map(([name, value]): [string, number] => [this.axes.length > 1 ? `axis${number}.${name}` : name, value]),
    );
    const thresholds = this.pins.changedThresholds().map(([pin, value]): [string, number] => [`at ${pin}`, value]);
    return [...ofAxes, ...this.settings.entries(), ...thresholds];
  }
}
