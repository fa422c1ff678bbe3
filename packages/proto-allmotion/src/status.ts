/** The codes in the low four bits of a status byte. */
export const ERROR = {
  none: 0,
  initialization: 1,
  badCommand: 2,
  badOperand: 3,
  communications: 5,
  notInitialized: 7,
  overload: 9,
  moveNotAllowed: 11,
  commandOverflow: 15,
} as const;

const ERROR_WORDS: Readonly<Record<number, string>> = {
  [ERROR.none]: 'no error',
  [ERROR.initialization]: 'initialization error: homing did not find the sensor',
  [ERROR.badCommand]: 'bad command',
  [ERROR.badOperand]: 'operand out of range in an earlier command',
  [ERROR.communications]: 'communications error',
  [ERROR.notInitialized]: 'not initialized',
  [ERROR.overload]: 'overload: the motor could not follow',
  [ERROR.moveNotAllowed]: 'move not allowed',
  [ERROR.commandOverflow]: 'command overflow: the board was busy, or the string too long',
};

const ALWAYS_SET = 0x40;
const READY = 0x20;
const ERROR_BITS = 0x0f;

export interface Status {
  readonly ready: boolean;
  /** One of `ERROR`, or a code that no manual names. */
  readonly error: number;
}

export function encodeStatus({ ready, error }: Status): number {
  return ALWAYS_SET | (ready ? READY : 0) | (error & ERROR_BITS);
}

export function decodeStatus(byte: number): Status {
  return { ready: (byte & READY) !== 0, error: byte & ERROR_BITS };
}

export function describeError(code: number): string {
  return ERROR_WORDS[code] ?? 'unassigned code';
}

/** For example "busy" or "ready, error 2 (bad command)". */
export function describeStatus({ ready, error }: Status): string {
  const state = ready ? 'ready' : 'busy';
  return error === ERROR.none ? state : `${state}, error ${error} (${describeError(error)})`;
}
