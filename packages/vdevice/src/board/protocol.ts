/** `end` completes a command. `tail` still belongs to the command just completed, as an LF after its CR does. */
export type ByteRole = 'more' | 'end' | 'tail';

/** What an onlooker needs to follow a family's traffic. The log, faults and the console use it; boards do not. */
export interface Protocol {
  /** The family's name, in lower case. */
  readonly name: string;
  /** What ends a typed command. Empty for binary frames. */
  readonly lineEnd: string;
  /** A pause of this length in the host's bytes ends the frame, whole or not. The next byte goes to a new splitter. */
  readonly silenceMs?: number;
  /** A harmless query to try on the board at this address, without its line end. */
  example(address: number | undefined): string;
  /** Makes a function that is given each byte from the host in turn. */
  createSplitter(): (byte: number) => ByteRole;
  /** A whole command in plain words. Undefined if these bytes hold no command of this family. */
  explainCommand(bytes: Uint8Array): string | undefined;
  /**
   * A whole reply in plain words. Undefined if these bytes hold no reply of this family.
   * `command` is the last one on the bus when the board sent it, where that is known.
   */
  explainReply(bytes: Uint8Array, command?: Uint8Array): string | undefined;
  /** @internal For a family whose boards also speak when no host can expect it. */
  readonly unasked?: {
    includes(frame: Uint8Array): boolean;
    /** Whether a command does the same when it is sent twice, so that a second one makes up for a lost first. */
    isRepeatable(command: Uint8Array): boolean;
  };
}
