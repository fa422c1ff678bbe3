/** What an error is about, as far as it is known. */
export interface ErrorContext {
  /** The board's address. A Gen2 controller has none. */
  readonly address?: number | undefined;
  /** The command as text, without its framing. */
  readonly command?: string | undefined;
  readonly sent?: Uint8Array | undefined;
  /** The bytes that came back, noise included. */
  readonly received?: Uint8Array | undefined;
  readonly cause?: unknown;
}

/** The root of every error that the SDK raises. */
export class VbusError extends Error {
  override readonly name: string = 'VbusError';
  readonly address: number | undefined;
  readonly command: string | undefined;
  readonly sent: Uint8Array | undefined;
  readonly received: Uint8Array | undefined;

  constructor(message: string, { address, command, sent, received, cause }: ErrorContext = {}) {
    super(message, cause === undefined ? {} : { cause });
    this.address = address;
    this.command = command;
    this.sent = sent;
    this.received = received;
  }
}

/** A value is out of range, or the model has no such thing. It was not sent. */
export class ArgumentError extends VbusError {
  override readonly name = 'ArgumentError';
}

/** The port could not be opened, was lost, or is closed. */
export class ConnectionError extends VbusError {
  override readonly name = 'ConnectionError';
}

/** The board did not answer. */
export class NoReplyError extends VbusError {
  override readonly name = 'NoReplyError';

  /** For a command that would do its work twice if it were sent again. */
  static inDoubt(label: string, context: ErrorContext): NoReplyError {
    const doubt = 'It may or may not have run, so it was not sent again';
    return new NoReplyError(`${label} gave no reply to "${context.command}". ${doubt}`, context);
  }
}

/** The board answered, and its answers made no sense. */
export class ReplyError extends VbusError {
  override readonly name = 'ReplyError';
}

/** The board refused a command, or a program ended with an error. */
export class CommandError extends VbusError {
  override readonly name = 'CommandError';
  /** The error code of a DT status byte. */
  readonly code: number | undefined;
  /** Set where a move would have failed for the same cause, such as `stall` for a program that ends in an overload. */
  readonly reason: MoveFailure | undefined;

  constructor(
    message: string,
    context: ErrorContext & { readonly code?: number; readonly reason?: MoveFailure | undefined },
  ) {
    super(message, context);
    this.reason = context.reason;
    this.code = context.code;
  }
}

export type MoveFailure =
  | 'limit'
  | 'stall'
  | 'power-loss'
  | 'no-reply'
  | 'emergency-stop'
  | 'home-not-found'
  | 'stopped'
  | 'replaced'
  | 'unknown';

interface MoveContext extends ErrorContext {
  readonly reason: MoveFailure;
  readonly axis?: number;
  readonly positionSteps?: number | undefined;
  readonly targetSteps?: number | undefined;
}

/** A move did not arrive. */
export class MoveError extends VbusError {
  override readonly name = 'MoveError';
  readonly reason: MoveFailure;
  /** Undefined where a program failed as a whole. */
  readonly axis: number | undefined;
  /** What the board's counter read at the end, if it could be read. */
  readonly positionSteps: number | undefined;
  readonly targetSteps: number | undefined;

  constructor(message: string, context: MoveContext) {
    super(message, context);
    this.reason = context.reason;
    this.axis = context.axis;
    this.positionSteps = context.positionSteps;
    this.targetSteps = context.targetSteps;
  }
}

/** A wait took longer than it was allowed. */
export class TimeoutError extends VbusError {
  override readonly name = 'TimeoutError';
}

/** The caller's signal ended the call. `cause` is the signal's reason. */
export class AbortError extends VbusError {
  override readonly name = 'AbortError';
}

/** Runs a check or an encoder of a protocol package, whose RangeError becomes an ArgumentError. */
export function checked<Result>(context: ErrorContext, make: () => Result): Result {
  try {
    return make();
  } catch (error) {
    throw error instanceof RangeError ? new ArgumentError(error.message, context) : error;
  }
}

export function requireWhole(what: string, value: number, min: number, max: number, context?: ErrorContext): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new ArgumentError(`${what} is a whole number from ${min} to ${max}, not ${value}`, context);
}

export function requireBoolean(what: string, value: boolean): boolean {
  if (typeof value === 'boolean') return value;
  throw new ArgumentError(`${what} is true or false, not ${JSON.stringify(value)}`);
}

/** The place of a name in a list of those that a board has. */
export function requireListed(label: string, kind: string, name: string, names: readonly string[]): number {
  if (names.includes(name)) return names.indexOf(name);
  throw new ArgumentError(`${label} has no ${kind} "${name}"; it has ${names.join(' ') || 'none'}`);
}

export function requirePositive(what: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw new ArgumentError(`${what} is a number above 0, not ${value}`);
}
