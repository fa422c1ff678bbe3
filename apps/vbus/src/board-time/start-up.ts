const MAX_MS = 1000;
/** Enough to set a port up and write to it. */
const MAX_AFTER_CONTACT_MS = 20;

/**
 * A program's start-up takes a different time in each run, which would shift all its traffic. So the boards do not see
 * the time that it computes before it first waits with a port open: it is as if it had been started that much earlier.
 */
export class StartUp {
  private leftMs = MAX_MS;
  private hasContact = false;

  /** The program has opened a port, or has called the control API. */
  noticeContact(): void {
    this.hasContact = true;
    this.leftMs = Math.min(this.leftMs, MAX_AFTER_CONTACT_MS);
  }

  /** Whether this much time passes for the program alone. */
  absorbs(durationMs: number): boolean {
    this.leftMs -= durationMs;
    return this.leftMs >= 0;
  }

  /** Everyone waits. Returns whether that ends the start-up. */
  endAtRest(): boolean {
    if (this.hasContact) this.leftMs = -1;
    return this.hasContact;
  }
}
