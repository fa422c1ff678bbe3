import {
  addressOf,
  axisIndex,
  type Command,
  type CommandFrame,
  CommandFramer,
  cardAddress,
  decodeOptions,
  effectiveParameters,
  explainFrame,
  MAX_COMMAND_BYTES,
  parseCommand,
} from '@vbus/proto-kta';
import type { Board, BoardReport, FirmwareContext } from '../../board/board.js';
import type { Timer } from '../../clock/clock.js';
import { quote } from '../../text/bytes.js';
import { Card } from './card.js';
import type { Channel } from './channel.js';
import { HANDLERS } from './handlers.js';
import { terminalThreshold } from './pins.js';
import { lineOf } from './protocol.js';
import { toEeprom } from './settings.js';

const CR = 0x0d;
const LF = 0x0a;
const CHECKSUM_NOTE_MS = 500;

/** The KTA-290's firmware: takes the lines that are addressed to its card, and answers them. */
export class Firmware implements Board {
  private readonly framer = new CommandFramer();
  private card: Card;
  private fullLine: { readonly text: string; readonly timer: Timer } | undefined;
  private reminder: Timer | undefined;

  constructor(private readonly context: FirmwareContext) {
    this.card = new Card(context, context.address ?? 1);
    if (!context.freshRig) this.card.sendBanner();
  }

  receive(bytes: Uint8Array): void {
    for (const byte of bytes) {
      this.settleFullLine(byte);
      this.framer.checksum = decodeOptions(this.card.options).checksum;
      const frame = this.framer.push(byte);
      if (frame && this.owns(frame.text)) this.take(frame);
    }
    this.reminder?.cancel();
    const { pending } = this.framer;
    const waits = pending?.awaiting === 'checksum' && this.owns(pending.text);
    this.reminder = waits ? this.context.after(CHECKSUM_NOTE_MS, () => this.noteUnfinished(true)) : undefined;
  }

  noteUnfinished(isOverdue: boolean): void {
    if (!isOverdue || !this.reminder) return;
    this.reminder.cancel();
    this.reminder = undefined;
    this.context.note(
      `still waiting for the checksum of ${quote(this.framer.pending?.text ?? '')}: checksum mode is on; ` +
        'send the XOR of every byte from @ through the line end',
      'unfinished-command',
    );
  }

  isAddressedBy(command: Uint8Array): boolean {
    return this.owns(lineOf(command) ?? '');
  }

  inputChanged(name: string): void {
    this.card.channels.find(({ limitInput }) => limitInput === name)?.limitChanged();
    this.card.pins.inputChanged(name);
  }

  threshold(input: string): number | undefined {
    return terminalThreshold(input);
  }

  report(): BoardReport {
    const { card } = this;
    const limited = card.channels.filter(({ status }) => status.limit).map(({ address }) => `axis ${address}`);
    return {
      ready: !card.moving,
      error: limited.length > 0 ? `limit active on ${limited.join(', ')}` : undefined,
      settings: Object.fromEntries(Object.entries(toEeprom(card.settings)).filter(([key]) => !key.endsWith('POSN'))),
    };
  }

  private owns(line: string): boolean {
    const address = addressOf(line);
    return address !== undefined && cardAddress(address) === this.card.address;
  }

  private take(frame: CommandFrame): void {
    if (frame.kind === 'line' && frame.text.length === MAX_COMMAND_BYTES - 1) {
      const timer = this.context.after(Math.max(1, 2 * this.context.byteTimeMs), () => this.settleFullLine());
      this.fullLine = { text: frame.text, timer };
    } else this.obey(frame);
  }

  /** A line whose first line-end byte fills the buffer is too long if another follows. */
  private settleFullLine(next?: number): void {
    if (!this.fullLine) return;
    const { text, timer } = this.fullLine;
    timer.cancel();
    this.fullLine = undefined;
    this.obey({ kind: next === CR || next === LF ? 'too-long' : 'line', text });
  }

  private obey(frame: CommandFrame): void {
    const refusal = frame.kind === 'line' ? this.runLine(frame.text) : explainFrame(frame);
    if (refusal !== undefined) this.context.note(`ignored ${quote(frame.text)}: ${refusal}`, 'command-ignored');
  }

  /** Returns why the line is ignored, if it is. */
  private runLine(line: string): string | undefined {
    const parsed = parseCommand(line);
    return parsed.ok ? this.run(parsed.command) : parsed.reason;
  }

  private run(command: Command): string | undefined {
    const { card, context } = this;
    const { address, name } = command;
    const channelAt = (offset: number): Channel => card.channels[axisIndex(address + offset)] as Channel;
    const parameters = effectiveParameters(command);
    const perAxis = parameters.map((value, offset) => [channelAt(offset), value] as const);
    const outcome = HANDLERS[name]({ card, channel: channelAt(0), parameters, perAxis });
    if (outcome.kind === 'ignored') return outcome.reason;

    const surplus = command.parameters.slice(parameters.length);
    if (surplus.length > 0) {
      context.note(
        `ignored the last ${surplus.length} of the parameters of ${name}: this card ends at axis ` +
          `${address + parameters.length - 1}; give each card a command of its own`,
        'command-ignored',
      );
    }
    card.send({ kind: 'ack', address, values: outcome.kind === 'ack' ? outcome.values : [] });
    if (outcome.kind === 'ack') card.announce(outcome.finished ?? []);
    else this.restart();
    return undefined;
  }

  private restart(): void {
    this.card.shutDown();
    this.card = new Card(this.context, this.card.address);
    this.card.sendBanner();
  }
}
