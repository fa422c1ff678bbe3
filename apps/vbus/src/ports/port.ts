import type { HostSpeed, NoteKind } from '@vbus/vdevice';

/** A client's data bits, parity and stop bits. Where one is optional, none means 8N1. */
export type Framing = NonNullable<HostSpeed['framing']>;

/** What clients have written and the wire has yet to carry. */
export interface SendQueue {
  /** How many bytes it holds. */
  unsentBytes(): number;
  /** Calls back once it is empty, or at once while the clock is stepped by hand. Returns the function that cancels it. */
  whenSent(run: () => void): () => void;
  /** Drops the unsent commands that start after the next `keptBytes`. Returns how many bytes they had. */
  discardUnsent(keptBytes: number): number;
}

/** The bus behind a port. */
export interface Line {
  /** Whether a pseudo-terminal keeps output that nobody has read for the next client. */
  readonly keepsUnread?: boolean;
  /** Bytes from a client. `alsoHeardAt` is the earlier speed, on the first read after the client changed it. */
  write(bytes: Uint8Array, baudRate: number | undefined, alsoHeardAt?: number, framing?: Framing): void;
  /** Absent where bytes are passed on at once. */
  readonly queue?: SendQueue;
  /** The speed of the boards now. */
  baudRate(): number;
  /** Tells the user something, with cause and remedy. */
  note(text: string, kind: NoteKind): void;
  /** A client came or went, or changed its speed. */
  changed(): void;
}

/** vbus's end of a pseudo-terminal. */
export interface TerminalEnd {
  readonly master: number;
  /** The client's end. */
  readonly path: string;
  /** Makes each write wait until the client can read it. */
  deliversAtOnce: boolean;
  /** Takes in some of what is waiting, as the event loop would. */
  readOnce(): void;
}

/** A way for programs to reach a bus. */
export interface Port {
  /** Bytes from the boards. Never blocks; drops, counts and notes on overrun or with no client. */
  send(bytes: Uint8Array): void;
  /** The client's speed now; undefined where there is none, as on plain TCP. */
  baudRate(): number | undefined;
  /** The client's framing, as of the last call of `baudRate`. */
  framing?(): Framing | undefined;
  hasClient(): boolean;
  /** Takes in all that clients have written so far, and their opens and closes. */
  takeInput(): Promise<void>;
  /** Resolves once all that was sent can be read by the client. */
  flush(): Promise<void>;
  /** The pseudo-terminal, where the port is one and is plugged in. */
  terminal?(): TerminalEnd | undefined;
  /** A USB unplug: the client gets an error and the links vanish. On replug they come back. */
  setPlugged(plugged: boolean): void;
  /** Whether the port is missing, though no fault has unplugged it. */
  hasFailed?(): boolean;
  /** Brings back a port or link that is missing though no fault has unplugged it. Throws if it cannot. */
  restore?(): void;
  close(): Promise<void>;
}

/** The most output that waits in vbus for a client that does not read, beyond what the kernel holds. */
export const MAX_UNSENT_BYTES = 64 * 1024;
