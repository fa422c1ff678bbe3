/** `end` completes a command. `tail` still belongs to the command just completed, as an LF after its CR does. */
export type ByteRole = 'more' | 'end' | 'tail';

/** What an onlooker needs to follow a family's traffic. The log, faults and the console use it; boards do not. */
export interface Protocol {
  /** The family's name, in lower case. */
  readonly name: string;
  /** What ends a typed command. */
  readonly lineEnd: string;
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
}
