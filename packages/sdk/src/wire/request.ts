import { type ErrorContext, NoReplyError } from '../errors.js';

/** How one family's replies are read. */
export interface Protocol<Frame> {
  decoder(): { push(bytes: Uint8Array): Frame[] };
  /** A shape is what can be told from a frame about the request that it answers, such as that it holds numbers. */
  shapesOf(frame: Frame): readonly string[];
  /** Hears each frame that answers no request. */
  unasked(frame: Frame): void;
}

/** One board, as the wire sees it. */
export interface Peer {
  /** For messages, such as "ezhr17en@1". */
  readonly label: string;
  readonly address: number | undefined;
  /** Undefined where the port's rate is to be left alone. */
  baudRate: number | undefined;
  readonly usualBaudRate: number;
  /** Set to wait less, and to ask less often, than the connection does. */
  readonly limits?: { readonly replyTimeoutMs: number; readonly attempts: number } | undefined;
  /** A query that changes nothing, and whose reply has none of these shapes. */
  syncQuery(unlike: readonly string[]): Request;
}

export interface Request {
  readonly peer: Peer;
  readonly text: string;
  /** `repeat` asks for the last frame again, marked so that a board that has run it does not do so twice. */
  encode(repeat: boolean): Uint8Array;
  readonly shapes: readonly string[];
  /** The shapes of unasked frames that the reply may look like. One is taken if nothing better comes. */
  readonly fallbackShapes?: readonly string[] | undefined;
  /** About the longest that the reply can be. */
  readonly replyBytes: number;
  /** How long the board may work on the request before it answers. */
  readonly workMs?: number | undefined;
  /** How long the board hears nothing after this request. */
  readonly deafMs?: number | undefined;
}

export interface Answer<Frame> {
  readonly frame: Frame;
  readonly context: ErrorContext;
}

/** Without a frame, the request may or may not have reached the board. */
export interface Outcome<Frame> {
  readonly frame: Frame | undefined;
  readonly context: ErrorContext;
  /** Set when the precondition failed, so that the request was not sent. */
  readonly withheld?: true;
}

export interface Delivery<Frame> {
  /** Checked just before each write, so that a cancelled command is never sent. */
  readonly signal?: AbortSignal | undefined;
  /** Goes ahead of the queue, and does not wait for late replies to clear. */
  readonly urgent?: boolean | undefined;
  /** A lost frame is sent again at once as a repeat. */
  readonly repeats?: boolean | undefined;
  /** A query that goes just before the request, with nothing between them, and what its reply must be. */
  readonly precondition?: { readonly request: Request; holds(frame: Frame): boolean } | undefined;
}

export function noReply({ label, baudRate }: Peer, context: ErrorContext, canSetRate: boolean): NoReplyError {
  const speed = baudRate === undefined || !canSetRate ? '' : ` (tried ${baudRate})`;
  const heard = context.received?.length ? 'no readable reply' : 'no reply';
  const remedy = `check its power, cable, address and baud rate${speed}`;
  return new NoReplyError(`${label} gave ${heard} to "${context.command}": ${remedy}`, context);
}

export function overlap(first: readonly string[], second: readonly string[]): boolean {
  return first.some((shape) => second.includes(shape));
}
