import {
  type Command,
  CTRL_C,
  encodeCommand,
  formatCommand,
  parseReply,
  type RegisterName,
  type ReplyFrame,
  ReplyFramer,
  XON,
} from '@vbus/proto-gen2';
import { CommandError, checked, type ErrorContext, ReplyError } from '../errors.js';
import { confirmedValue } from '../wire/readings.js';
import type { Answer, Delivery, Peer, Protocol, Request } from '../wire/request.js';
import type { Transport } from '../wire/transport.js';

export const GEN2_BAUD_RATE = 38_400;
const REPLY_BYTES = 20;
/** As long as the maker's own software allows. */
const SAVE_MS = 5000;
/** The first error may be for half a line that an earlier client left behind. */
const ERROR_TRIES = 2;
/** A damaged value reads as text, so text is believed to be an error only when it comes this often. */
const TEXT_TRIES = 6;

export function decodeReplies(): { push(bytes: Uint8Array): ReplyFrame[] } {
  const framer = new ReplyFramer();
  return { push: (bytes) => framer.push(bytes).map(tidy) };
}

/** An adapter's echo comes before the controller's own, which then reads as a line of the reply. */
function tidy(frame: ReplyFrame): ReplyFrame {
  const echo = withoutNoise(frame.echo);
  const isEchoedTwice = frame.kind === 'text' && withoutNoise(frame.lines[0] ?? '') === echo;
  const reply = isEchoedTwice ? parseReply(frame.lines.join('\n')) : frame;
  // The controller gives no value for a line with stray text before it, so such text is noise on the way back.
  const line = reply.kind === 'value' ? /(read|write) .*/.exec(echo)?.[0] : undefined;
  return { ...reply, echo: line ?? echo };
}

/** For echoes only: a value that lost a damaged digit would pass for another. */
function withoutNoise(echo: string): string {
  return echo.replace(/[^ -~]/g, '');
}

/** The echo names the line that a reply answers, so a line that was damaged on its way counts as unanswered. */
export class Gen2Protocol implements Protocol<ReplyFrame> {
  readonly decoder = decodeReplies;
  /** Whether a prompt has come since the last line was sent. */
  atPrompt = true;

  shapesOf({ echo }: ReplyFrame): string[] {
    this.atPrompt = true;
    return [echo];
  }

  unasked(): void {}
}

/** The exchanges with a Gen2 controller. */
export class Gen2Channel implements Peer {
  readonly label = 'gen2';
  readonly address = undefined;
  readonly usualBaudRate = GEN2_BAUD_RATE;

  constructor(
    readonly transport: Transport<ReplyFrame>,
    private readonly protocol: Gen2Protocol,
    public baudRate: number | undefined,
    readonly limits?: Peer['limits'],
  ) {}

  syncQuery(unlike: readonly string[]): Request {
    const register = unlike.includes('read productid') ? 'versionhw' : 'productid';
    return this.request({ name: 'read', register });
  }

  request(command: Command): Request {
    const text = formatCommand(command);
    const bytes = checked({ command: text }, () => encodeCommand(command));
    const encode = (): Uint8Array => {
      const { atPrompt } = this.protocol;
      this.protocol.atPrompt = false;
      // Noise can leave the controller with half a line, or with its output held by an XOFF.
      return atPrompt ? bytes : Uint8Array.of(XON, CTRL_C, ...bytes);
    };
    const workMs = command.name === 'savesetup' ? SAVE_MS : undefined;
    return { peer: this, text, encode, workMs, shapes: [text], replyBytes: bytes.length + REPLY_BYTES };
  }

  /** For a command that does no harm twice. */
  async ask(command: Command, delivery?: Delivery<ReplyFrame>): Promise<Answer<ReplyFrame>> {
    for (let errors = 1; ; errors++) {
      const answer = await this.transport.ask(this.request(command), delivery);
      if (fits(command, answer.frame)) return answer;
      if (errors >= (answer.frame.kind === 'error' ? ERROR_TRIES : TEXT_TRIES))
        throw refusal(answer.frame, answer.context);
    }
  }

  /** One unchecked reading. */
  async readOnce(register: RegisterName): Promise<number> {
    const { frame } = await this.ask({ name: 'read', register });
    return frame.kind === 'value' ? frame.value : 0;
  }

  read(register: RegisterName): Promise<number> {
    return confirmedValue(this.transport.line, () => this.readOnce(register));
  }
}

export function fits({ name }: Command, { kind }: ReplyFrame): boolean {
  return kind === (name === 'read' || name === 'write' ? 'value' : name === 'help' ? 'text' : 'empty');
}

export function refusal(frame: ReplyFrame, context: ErrorContext): CommandError | ReplyError {
  const words = frame.kind === 'error' ? frame.message : frame.kind === 'text' ? frame.lines.join(' ') : undefined;
  return words === undefined
    ? new ReplyError(`gen2 gave the wrong kind of reply to "${context.command}"`, context)
    : new CommandError(`gen2 refused "${context.command}": ${words}`, context);
}
