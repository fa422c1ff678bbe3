import {
  COMMANDS,
  type Command,
  type CommandFrame,
  CommandFramer,
  type CommandName,
  encodeReply,
  MAX_LINE_BYTES,
  parseCommand,
  REGISTER_NAMES,
  type Reply,
  usage,
  XOFF,
  XON,
} from '@vbus/proto-gen2';
import type { Board, BoardReport, FirmwareContext } from '../../board/board.js';
import { quote } from '../../text/bytes.js';
import { isSupplyLow, LOWEST_SUPPLY_VOLTS } from './hardware.js';
import { RegisterFile } from './register-file.js';
import { isSetupName, loadSetup } from './setup.js';
import { Transmitter } from './transmitter.js';

const LINE_END = Uint8Array.of(0x0d, 0x0a);
const SPACE = 0x20;
const SAVE_MS = 1500;
const MAX_WAITING_BYTES = 256;
const PROMPT_ONLY: Reply = { kind: 'empty' };
const HELP: Reply = {
  kind: 'text',
  lines: (Object.keys(COMMANDS) as CommandName[]).map((name) => usage(name).padEnd(26) + COMMANDS[name].summary),
};

const error = (message: string): Reply => ({ kind: 'error', message });

/** The Gen2 controller's firmware: a line editor in front of its registers. */
export class Shell implements Board {
  private readonly framer = new CommandFramer();
  private readonly transmitter: Transmitter;
  private readonly registers: RegisterFile;
  private inBootloader = false;
  /** Present while `savesetup` writes the flash: the input that has come since. */
  private waiting: number[] | undefined;

  constructor(private readonly context: FirmwareContext) {
    this.transmitter = new Transmitter(context);
    this.registers = new RegisterFile(context);
  }

  receive(bytes: Uint8Array): void {
    const early: number[] = [];
    for (const byte of bytes) {
      // Flow control acts at once, so that XOFF holds the prompt of a save too.
      if (this.waiting && byte !== XON && byte !== XOFF) {
        early.push(byte);
        continue;
      }
      const frame = this.framer.push(byte);
      if (frame && !this.inBootloader) this.take(frame);
      else if (frame && 'text' in frame) {
        this.context.note(`ignored ${quote(frame.text)}: it is in its bootloader; cycle its power`, 'command-ignored');
      }
    }
    if (this.waiting) this.keep(this.waiting, early);
    this.transmitter.flush();
  }

  inputChanged(): void {
    for (const axis of this.registers.axes) axis.review();
  }

  threshold(input: string): number | undefined {
    return input === 'supply' ? LOWEST_SUPPLY_VOLTS : undefined;
  }

  report(): BoardReport {
    const { registers } = this;
    const shown = REGISTER_NAMES.filter((name) =>
      registers.axes.length > 0 ? name.startsWith('setup_') : name === 'led_pwm' || name === 'led_default',
    );
    const settings = Object.fromEntries([
      ...registers.axes.flatMap(({ number, drive, target }) => [
        [`state_${number}`, drive.state],
        [`target_${number}`, target],
      ]),
      ...shown.map((name) => [name, registers.read(name)]),
    ]);
    const ready = !this.inBootloader && !this.waiting && registers.axes.every(({ drive }) => drive.state === 'idle');
    return { ready, error: this.trouble(), settings };
  }

  private trouble(): string | undefined {
    if (this.inBootloader) return 'in the bootloader until its power is cycled';
    if (isSupplyLow(this.context)) return 'the 24 V supply is too low';
    const faulty = this.registers.axes.find(({ motorType }) => motorType === 'faulty');
    if (faulty) return `motor ${faulty.number} has a shorted or open coil`;
    return this.transmitter.held ? 'output held by XOFF' : undefined;
  }

  private take(frame: CommandFrame): void {
    if (frame.kind === 'echo') this.transmitter.write(frame.bytes);
    else if (frame.kind === 'xoff') this.transmitter.hold();
    else if (frame.kind === 'xon') this.transmitter.release();
    else {
      const reply = this.answer(frame);
      if (reply.kind === 'error')
        this.context.note(`refused ${quote(frame.text)}: ${reply.message}`, 'command-refused');
      this.transmitter.write(this.inBootloader || this.waiting ? LINE_END : encodeReply(reply));
    }
  }

  private save(): void {
    const { context, registers } = this;
    const waiting: number[] = [];
    this.waiting = waiting;
    context.after(SAVE_MS, () => {
      const names = REGISTER_NAMES.filter(isSetupName).filter((name) => !registers.absence(name));
      context.writeEeprom(Object.fromEntries(names.map((name) => [name, registers.setup[name]])));
      this.waiting = undefined;
      this.transmitter.write(encodeReply(PROMPT_ONLY).subarray(LINE_END.length));
      this.receive(Uint8Array.from(waiting));
    });
  }

  private keep(waiting: number[], bytes: readonly number[]): void {
    const room = MAX_WAITING_BYTES - waiting.length;
    waiting.push(...bytes.slice(0, room));
    const remedy = `wait up to 5 s for the prompt after savesetup`;
    if (bytes.length > room) {
      this.context.note(
        `dropped input: it holds ${MAX_WAITING_BYTES} bytes while it saves; ${remedy}`,
        'command-ignored',
      );
    } else if (bytes.some((byte) => byte > SPACE)) {
      this.context.note(`got input while it saves, and a real controller may lose that; ${remedy}`, 'sent-too-soon');
    }
  }

  private answer({ kind, text }: Extract<CommandFrame, { text: string }>): Reply {
    if (kind === 'too-long') return error(`a line is at most ${MAX_LINE_BYTES} characters; shorten it`);
    if (kind === 'cancel' || text.trim() === '') return PROMPT_ONLY;
    const parsed = parseCommand(text);
    return parsed.ok ? this.run(parsed.command) : error(parsed.reason);
  }

  private run(command: Command): Reply {
    const { registers } = this;
    switch (command.name) {
      case 'read': {
        const refusal = registers.absence(command.register);
        return refusal ? error(refusal) : { kind: 'value', value: registers.read(command.register) };
      }
      case 'write': {
        const refusal = registers.absence(command.register) ?? registers.write(command.register, command.value);
        return refusal ? error(refusal) : { kind: 'value', value: command.value };
      }
      case 'savesetup':
        this.save();
        return PROMPT_ONLY;
      case 'defaultsetup':
        registers.changeSetup(loadSetup());
        return PROMPT_ONLY;
      case 'stopall':
      case 'programfirmware':
        for (const axis of registers.axes) axis.halt();
        this.inBootloader = command.name === 'programfirmware';
        return PROMPT_ONLY;
      case 'help':
        return HELP;
    }
  }
}
