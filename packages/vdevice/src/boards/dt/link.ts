import {
  addressCharacter,
  type CommandEvent,
  type CommandFrame,
  CommandFramer,
  type Dialect,
  encodeReply,
  GLOBAL_ADDRESS,
  groupOf,
  quote,
} from '@vbus/proto-allmotion';
import type { Boundary } from './boundary.js';

const EEPROM_WRITE_MS = 1000;
const TRANSMIT_BUFFER_BYTES = 64;

function hex(byte: number): string {
  return `0x${byte.toString(16).padStart(2, '0')}`;
}

/** A board's end of the wire: which frames are meant for it, when it can hear them, and how it answers. */
export class Link {
  /** The character that addresses this board alone. */
  address: string;
  /** Whether the command in hand is to be answered. One sent to a group of boards is not. */
  answering = false;
  /** True while the EEPROM is written. */
  deaf = false;
  private framer = new CommandFramer();
  private framing: CommandFrame['framing'] = 'dt';
  /** When the unasked frames so far will have left. */
  private announcedUntilMs = 0;
  private lastSequence: number | undefined;
  private lastOemReply: Uint8Array | undefined;

  constructor(
    private readonly context: Boundary,
    private readonly dialect: Dialect,
    private readonly listener: { obey(text: string, excess: number): void; readonly replyDelayMs: number },
    private readonly ending: string,
  ) {
    this.address = addressCharacter(this.switchAddress);
  }

  /** What the address switch is set to. */
  get switchAddress(): number {
    return this.context.address ?? 1;
  }

  receive(bytes: Uint8Array): void {
    for (const event of this.framer.push(bytes)) {
      if (!this.hears(event.kind === 'command' ? event.frame.address : event.address)) continue;
      if (event.kind === 'command') this.take(event.frame, event.excess);
      else this.context.note(this.whyIgnored(event), 'command-ignored');
    }
  }

  hears(address: string): boolean {
    if (address === this.address || address === GLOBAL_ADDRESS) return true;
    const group = groupOf(address);
    if (!group || this.address !== addressCharacter(this.switchAddress)) return false;
    return this.switchAddress >= group[0] && this.switchAddress <= group[1];
  }

  /** Answers the command in hand. */
  reply(status: number, data: string): void {
    const frame = encodeReply({ framing: this.framing, status, data }, this.ending);
    if (this.framing === 'oem') this.lastOemReply = frame;
    this.context.send(frame, this.listener.replyDelayMs);
  }

  /**
   * Sends a frame that nobody asked for, in the framing that the host last used. Returns how long the string must wait
   * for room to send, which keeps a loop of pings from burying the reply to the `T` that ends it.
   */
  announce(status: number, data: string): number {
    const { context } = this;
    const frame = encodeReply({ framing: this.framing, status, data }, this.ending);
    context.send(frame);
    const byteMs = context.byteTimeMs;
    this.announcedUntilMs = Math.max(this.announcedUntilMs, context.nowMs) + frame.length * byteMs;
    return Math.max(0, this.announcedUntilMs - context.nowMs - TRANSMIT_BUFFER_BYTES * byteMs);
  }

  /** Stops listening for the second that an EEPROM write takes, and only then makes the write. */
  writeEeprom(change: (contents: Record<string, string | number>) => void): void {
    this.deaf = true;
    this.context.after(EEPROM_WRITE_MS, () => {
      const contents = { ...this.context.eeprom };
      change(contents);
      this.context.writeEeprom(contents);
      const { unfinished } = this.framer;
      if (unfinished && this.hears(unfinished.address)) this.noteDeaf(unfinished);
      this.framer = new CommandFramer();
      this.deaf = false;
    });
  }

  private take(frame: CommandFrame, excess: number): void {
    if (this.deaf) this.noteDeaf(frame);
    else if (frame.framing === 'oem' && !this.dialect.oem) {
      this.context.note(
        `ignored an OEM frame: the ${this.dialect.title} only takes DT frames; start with "/", end with CR`,
        'command-ignored',
      );
    } else {
      this.answering = frame.address === this.address;
      this.framing = frame.framing;
      if (frame.framing === 'dt' || !this.isRepeat(frame)) this.listener.obey(frame.text, excess);
    }
  }

  private isRepeat({ repeat, sequence, text }: Extract<CommandFrame, { framing: 'oem' }>): boolean {
    if (repeat && sequence === this.lastSequence) {
      this.context.note(
        `did not run ${quote(text)} again: it has the repeat bit and the last frame's sequence number; give a new command a new number`,
        'repeat-skipped',
      );
      // A frame that went to a group had no reply to repeat, so an empty string stands in and reads the status.
      if (!this.lastOemReply) this.listener.obey('', 0);
      else if (this.answering) this.context.send(this.lastOemReply, this.listener.replyDelayMs);
      return true;
    }
    this.lastSequence = sequence;
    this.lastOemReply = undefined;
    return false;
  }

  private noteDeaf({ address, text }: { readonly address: string; readonly text: string }): void {
    this.context.note(
      `ignored ${quote(`/${address}${text}`)}: the board is storing to its EEPROM and hears nothing for 1 s; wait before the next command`,
      'command-ignored',
    );
  }

  private whyIgnored(event: Exclude<CommandEvent, { kind: 'command' }>): string {
    if (event.kind === 'bad-sequence') {
      return `ignored an OEM frame: ${hex(event.byte)} follows the address, where a sequence byte from 0x30 to 0x3f belongs`;
    }
    if (event.kind === 'bad-checksum') {
      return `ignored the OEM frame ${quote(event.text)}: bad checksum; the XOR of all bytes from STX to ETX is ${hex(event.expected)}`;
    }
    const ignored = `ignored ${quote(`/${event.address}${event.text}`)}`;
    return event.kind === 'line-feed'
      ? `${ignored}: it ended with LF, and this board waits for CR`
      : `${ignored}: another command began before it ended; end each command with CR`;
  }
}
