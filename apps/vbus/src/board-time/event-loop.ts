/** Event loop turns in a row with nothing else to do. What one turn starts to watch is first polled in the next. */
const CALM_TURNS = 2;
/** A user's board may keep the loop busy for ever, which must not stop time. */
const MAX_RESTLESS_TURNS = 200;

function eventCount(): number | undefined {
  // Node 22 has it from 22.8 on.
  return (performance as { nodeTiming?: { uvMetricsInfo?: { events: number } } }).nodeTiming?.uvMetricsInfo?.events;
}

/** Tells when vbus has finished reacting to its sockets, which can take several turns of the event loop. */
export class EventLoopWatch {
  private events = eventCount();
  private calmTurns = 0;
  private restlessTurns = 0;

  /** Input is waiting, or has just been dealt with. */
  disturb(): void {
    this.calmTurns = -1;
  }

  /** To be asked once in each turn, from `setImmediate`. */
  isCalm(): boolean {
    const events = eventCount();
    const isBusy = events !== this.events || process.getActiveResourcesInfo().includes('Immediate');
    this.events = events;
    this.calmTurns = isBusy ? 0 : this.calmTurns + 1;
    this.restlessTurns = this.calmTurns >= CALM_TURNS ? 0 : (this.restlessTurns + 1) % MAX_RESTLESS_TURNS;
    return this.restlessTurns === 0;
  }
}
