import { type FileEvent, takeFileEvents, watchSlave } from './inotify.js';
import type { Terminal } from './terminal.js';

/** Knows whether any program has a terminal open, and cleans up after the last one. */
export interface Clients {
  /** As of the events taken so far. */
  present(): boolean;
  /** Takes the waiting events. The kernel queues an open before the client can write. */
  update(): void;
  /** Bytes came, so somebody is or was there. */
  heard(): void;
  /** Does the work that must wait until a burst of events is over. */
  settle(): void;
  stop(): void;
}

/** macOS reports no opens or closes of a terminal, so a client is taken to be there from the first byte on. */
export function assumeClients(onEvent: (event: FileEvent) => void): Clients {
  let heard = false;
  return {
    present: () => heard,
    heard() {
      if (!heard) onEvent('open');
      heard = true;
    },
    update() {},
    settle() {},
    stop() {},
  };
}

/** The kernel reports a close just before it takes effect, so a probe can still find a client that is leaving. */
const SECOND_LOOK_MS = 20;

/** Counts opens and closes, and checks the count with the kernel whenever it could be wrong. */
export class CountedClients implements Clients {
  private readonly stopWatching: () => void;
  private count = 0;
  /** Events were lost, so the count only tells some from none, until a probe finds none. */
  private guessed = false;
  private probeDue = false;
  private justClosed = false;
  private eventsDuringProbe: number | undefined;
  private secondLook: NodeJS.Timeout | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly onEvent: (event: FileEvent) => void,
    private readonly keepsUnread = false,
  ) {
    this.stopWatching = watchSlave(terminal.path, (event) => this.take(event));
  }

  present(): boolean {
    return this.count > 0;
  }

  update(): void {
    takeFileEvents();
    if (this.probeDue) this.probe();
  }

  heard(): void {
    // Two opens in the same microsecond can still merge, and leave a client uncounted.
    if (this.count === 0 && !this.justClosed) this.probe();
  }

  settle(): void {
    this.update();
    if (this.justClosed && this.count === 0) this.terminal.release();
    this.justClosed = false;
  }

  stop(): void {
    clearTimeout(this.secondLook);
    this.stopWatching();
  }

  private take(event: FileEvent): void {
    if (this.eventsDuringProbe !== undefined && event !== 'attributes') {
      this.eventsDuringProbe++;
      return;
    }
    if (event === 'open') this.count++;
    if (event === 'unknown') this.guessed = this.probeDue = true;
    if (event === 'close') {
      this.count = Math.max(this.count - 1, 0);
      this.justClosed = true;
      // A count that stays above zero may come from two closes that merged.
      this.probeDue = this.guessed || this.count > 0;
      // Nothing is sent while events wait, so this cannot take a reply from a client that opened since.
      if (!this.probeDue && !this.keepsUnread) this.terminal.discardUnread();
    }
    this.onEvent(event);
  }

  private probe(): void {
    this.eventsDuringProbe = 0;
    const found = this.terminal.probeForClients();
    takeFileEvents();
    // The probe makes one close and one open. Any more are a client's, and the answer may be out of date.
    this.probeDue = this.eventsDuringProbe > 2;
    this.eventsDuringProbe = undefined;
    const uncounted = found && this.count === 0;
    this.guessed = this.probeDue || uncounted || (found && this.guessed);
    this.count = found ? Math.max(this.count, 1) : 0;
    if (!found && !this.keepsUnread) this.terminal.discardUnread();
    if (uncounted) this.lookAgainSoon();
    this.onEvent('unknown');
  }

  private lookAgainSoon(): void {
    clearTimeout(this.secondLook);
    this.secondLook = setTimeout(() => {
      this.probeDue = true;
      this.onEvent('unknown');
    }, SECOND_LOOK_MS);
  }
}
