import { escapeBytes, printable, textOf } from '../text/bytes.js';
import { attempt } from '../wire/attempt.js';
import { pinChangeOf } from './device-journal.js';
import type { FrameText, Gap, JournalEvent, JournalPart, TrafficPart } from './entries.js';
import { type Counts, type Journal, microsecondsOf, type Place, START, type Talker } from './journal.js';
import { segmentOf } from './motion-tape.js';
import { CHANNEL, type Row, type Tape, TIME } from './tape.js';
import type { KeptFrame } from './traffic-tape.js';

function explain({ wire, device, from }: Talker, { bytes, command }: KeptFrame): FrameText {
  const whole = command.length > 0 ? command : undefined;
  const text = { bus: wire.spec.name, bytes: escapeBytes(bytes), command: whole && escapeBytes(whole) };
  const inWords = (meaning: unknown): string | undefined =>
    typeof meaning === 'string' ? printable(meaning) : undefined;
  if (from === 'board') {
    const meaning = attempt(() => device?.spec.model.protocol.explainReply(bytes, whole));
    return { ...text, device: device?.spec.id, meaning: inWords(meaning) };
  }
  if (!whole) return text;
  const query = attempt(() => (device ?? wire.devices[0])?.spec.model.panel?.isQuery?.(whole));
  return { ...text, meaning: inWords(wire.explainCommand(whole, device)), query: query ? true : undefined };
}

function keyOf(talker: number, { bytes, command }: KeptFrame): string {
  return `${talker} ${bytes.length} ${textOf(bytes)}${textOf(command)}`;
}

function some<Item>(items: readonly Item[]): readonly Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

/** Reads a journal from some place on, a part at a time. It holds nothing, so a slow reader costs no memory. */
export class JournalReader {
  private readonly next: Counts;
  private isNew = true;
  private gaps: Gap[] = [];
  private untilMs = 0;
  private firstFrame = 0;

  constructor(
    private readonly journal: Journal,
    from: Place = START,
  ) {
    this.next = { ...from.counts };
  }

  /** Takes the oldest frames as dropped, so that those which differ from each other have at most this many bytes. */
  limitTraffic(maxBytes: number): this {
    const { traffic } = this.journal;
    if (traffic.written <= maxBytes) return this;
    const known = new Set<string>();
    const first = Math.max(traffic.first, this.next.traffic);
    let bytes = 0;
    for (this.firstFrame = traffic.end; this.firstFrame > first; this.firstFrame--) {
      const frame = traffic.frame(this.firstFrame - 1);
      const key = keyOf(traffic.cell(this.firstFrame - 1, CHANNEL), frame);
      if (!known.has(key)) bytes += frame.bytes.length;
      if (bytes > maxBytes) break;
      known.add(key);
    }
    return this;
  }

  /** What is new, with at most `maxRows` entries of each sort. */
  take(maxRows = Number.POSITIVE_INFINITY): JournalPart {
    const { journal } = this;
    this.gaps = [];
    this.untilMs = microsecondsOf(journal.nowMs) / 1000;
    const traffic = this.takeTraffic(maxRows);
    const motion = this.takeRows('motion', journal.motion, maxRows).map(
      ({ cells, attached }) =>
        [
          ...(journal.axes[cells[CHANNEL] as number] as Journal['axes'][number]),
          ...segmentOf(cells, attached),
        ] as const,
    );
    const pins = this.takeRows('pins', journal.pins, maxRows).map(({ cells }) => pinChangeOf(cells, journal.devices));
    const events = this.takeEvents();
    this.isNew = false;
    return {
      untilMs: this.untilMs,
      traffic,
      motion: some(motion),
      pins: some(pins),
      events: some(events),
      gaps: some(this.gaps),
    };
  }

  /** The rows to read next, past any that have been dropped. */
  private advance(
    sort: keyof Counts,
    tape: Tape<unknown>,
    maxRows: number,
    first = tape.first,
  ): { from: number; end: number; skipped: boolean } {
    const count = first - this.next[sort];
    if (count > 0) this.gaps.push({ of: sort, count, untilMs: tape.cell(first, TIME) });
    const from = Math.max(first, this.next[sort]);
    const end = Math.min(tape.end, from + maxRows);
    if (end < tape.end) this.untilMs = Math.min(this.untilMs, tape.cell(end, TIME));
    this.next[sort] = end;
    return { from, end, skipped: count > 0 };
  }

  private takeRows<Attached>(sort: keyof Counts, tape: Tape<Attached>, maxRows: number): Row<Attached>[] {
    const { from, end, skipped } = this.advance(sort, tape, maxRows);
    const rows = skipped || this.isNew ? tape.stateBefore(from) : [];
    for (let row = from; row < end; row++) rows.push(tape.row(row));
    return rows;
  }

  private takeTraffic(maxRows: number): TrafficPart | undefined {
    const { traffic, talkers } = this.journal;
    const { from, end } = this.advance('traffic', traffic, maxRows, Math.max(traffic.first, this.firstFrame));
    if (from === end) return undefined;
    const part = { first: from, texts: [] as FrameText[], picks: [] as number[], pausesUs: [] as number[] };
    const known = new Map<string, number>();
    let lastUs = 0;
    for (let row = from; row < end; row++) {
      const talker = traffic.cell(row, CHANNEL);
      const frame = traffic.frame(row);
      const key = keyOf(talker, frame);
      const pick = known.get(key) ?? 0;
      if (pick === 0) known.set(key, part.texts.push(explain(talkers[talker] as Talker, frame)));
      const timeUs = microsecondsOf(traffic.cell(row, TIME));
      part.picks.push(pick);
      part.pausesUs.push(timeUs - lastUs);
      lastUs = timeUs;
    }
    return part;
  }

  /** An event waits until the traffic before it has been read. */
  private takeEvents(): JournalEvent[] {
    const { journal, next } = this;
    const lists = {
      notes: journal.notesFrom(next.notes),
      marks: journal.marks.from(next.marks).map(({ event }) => event),
    };
    return (['notes', 'marks'] as const)
      .flatMap((sort) => {
        const list = journal[sort];
        const oldest = lists[sort].at(list.first - list.end);
        if (next[sort] < list.first && oldest) {
          if (oldest.order > next.traffic) return [];
          this.gaps.push({ of: sort, count: list.end - next[sort] - lists[sort].length, untilMs: oldest.timeMs });
        }
        const due = lists[sort].filter(({ order }) => order <= next.traffic);
        next[sort] = list.end - (lists[sort].length - due.length);
        return due;
      })
      .sort((a, b) => a.serial - b.serial);
  }
}
