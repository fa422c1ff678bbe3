import type { Clock } from '../clock/clock.js';
import type { Device } from '../device/device.js';
import { NotFoundError } from '../errors.js';
import type { Events, Note } from '../events.js';
import { printable } from '../text/bytes.js';
import type { Wire } from '../wire/wire.js';
import { DeviceJournal, PIN_WIDTH } from './device-journal.js';
import type { JournalEvent, Mark } from './entries.js';
import { EventList } from './event-list.js';
import { MotionTape } from './motion-tape.js';
import { Tape } from './tape.js';
import { TrafficTape } from './traffic-tape.js';

/** How many entries of each sort there are: as limits, or as a place in the journal. */
export type Counts = Record<'traffic' | 'motion' | 'pins' | 'notes' | 'marks', number>;

export const JOURNAL_LIMITS = {
  usual: { traffic: 120_000, motion: 20_000, pins: 20_000, notes: 2000, marks: 2000 },
  report: { traffic: 480_000, motion: 160_000, pins: 80_000, notes: 16_000, marks: 16_000 },
} as const satisfies Record<string, Counts>;

/** Where a reader begins. */
export interface Place {
  readonly timeMs: number;
  readonly counts: Readonly<Counts>;
}

export const START: Place = { timeMs: 0, counts: { traffic: 0, motion: 0, pins: 0, notes: 0, marks: 0 } };

/** Who sent a frame, or for a command, the board that it is addressed to. */
export interface Talker {
  readonly wire: Wire;
  readonly device: Device | undefined;
  readonly from: 'host' | 'board';
}

/** The log's times are whole microseconds. They round up, so that at a command's time its effect has begun. */
export function microsecondsOf(timeMs: number): number {
  const nearest = Math.round(timeMs * 1000);
  return nearest / 1000 < timeMs ? nearest + 1 : nearest;
}

interface Numbered {
  readonly number: number;
  readonly event: JournalEvent;
}

/**
 * All that has happened in a rig, within limits. Each sort of entry has a limit of its own, so that a flood of traffic
 * cannot push out the note about it.
 */
export class Journal {
  readonly traffic: TrafficTape;
  readonly motion: MotionTape;
  readonly pins: Tape;
  readonly notes: EventList<JournalEvent>;
  /** Marks and resets. */
  readonly marks: EventList<{ readonly event: JournalEvent; readonly place: Place }>;
  readonly devices: DeviceJournal[] = [];
  /** By channel of the motion tape. */
  readonly axes: (readonly [device: string, axis: number])[] = [];
  readonly talkers: Talker[] = [];
  /** The first note of each kind in the run, and since the last mark or reset. No limit drops these. */
  private readonly firstInRun = new Map<string, Numbered>();
  private readonly firstInTest = new Map<string, Numbered>();
  private readonly talkerNumbers = { host: new Map<object, number>(), board: new Map<object, number>() };
  private pinChannels = 0;
  private lastMarkId = 0;
  private resetMs = 0;

  constructor(
    readonly limits: Readonly<Counts>,
    private readonly clock: Clock,
    events: Events,
  ) {
    this.traffic = new TrafficTape(limits.traffic);
    this.motion = new MotionTape(limits.motion);
    this.pins = new Tape(PIN_WIDTH, limits.pins, true);
    this.notes = new EventList(limits.notes);
    this.marks = new EventList(limits.marks);
    events.on('note', (note) => this.note(note));
  }

  /**
   * Board time, except that a reset takes a microsecond. A test often ends at the instant when the next one begins, and
   * its last state would otherwise have no time at which to be seen.
   */
  get nowMs(): number {
    return Math.max(this.clock.nowMs, this.resetMs);
  }

  get place(): Place {
    const { traffic, motion, pins, notes, marks } = this;
    const counts = { traffic: traffic.end, motion: motion.end, pins: pins.end, notes: notes.end, marks: marks.end };
    return { timeMs: this.nowMs, counts };
  }

  follow(device: Device): DeviceJournal {
    const journal = new DeviceJournal(this, device, this.devices.length, this.pinChannels, this.axes.length);
    for (const index of device.spec.axes.keys()) this.axes.push([device.spec.id, index + 1]);
    this.pinChannels += journal.channelCount;
    this.devices.push(journal);
    return journal;
  }

  frame(from: Talker['from'], wire: Wire, device: Device | undefined, bytes: Uint8Array, command?: Uint8Array): void {
    const numbers = this.talkerNumbers[from];
    let number = numbers.get(device ?? wire);
    if (number === undefined) {
      number = this.talkers.push({ wire, device, from }) - 1;
      numbers.set(device ?? wire, number);
    }
    this.traffic.add(this.nowMs, number, bytes, command);
  }

  reset(): void {
    this.resetMs = (microsecondsOf(this.nowMs) + 1) / 1000;
    this.divide({ type: 'reset', ...this.turn() });
  }

  /** Marks where a test begins, or with a `failure`, where it failed and why. */
  mark(label: string, failure?: string): Mark {
    const mark = { id: ++this.lastMarkId, label: printable(label), timeMs: this.clock.nowMs };
    this.divide({ type: 'mark', ...mark, failure, ...this.turn() });
    return mark;
  }

  findMark(id: number): { readonly label: string; readonly place: Place } {
    for (const { event, place } of this.marks.from(0))
      if (event.type === 'mark' && event.id === id) return { label: event.label, place };
    throw new NotFoundError(`there is no mark ${id}; use an id that POST /api/marks has answered, and not long ago`);
  }

  /** The notes from this number on, with the first of each kind even where the limit has passed over it. */
  notesFrom(number: number): JournalEvent[] {
    const spared = [...new Set([...this.firstInRun.values(), ...this.firstInTest.values()])]
      .filter((note) => note.number >= number && note.number < this.notes.first)
      .sort((a, b) => a.number - b.number);
    return [...spared.map(({ event }) => event), ...this.notes.from(number)];
  }

  private note(note: Note): void {
    const numbered: Numbered = { number: this.notes.end, event: { type: 'note', ...note, ...this.turn() } };
    // A note that a requested fault caused must not stand in for an error of the same kind.
    const sort = `${note.level} ${note.kind}`;
    if (!this.firstInRun.has(sort)) this.firstInRun.set(sort, numbered);
    if (!this.firstInTest.has(sort)) this.firstInTest.set(sort, numbered);
    this.notes.add(numbered.event);
  }

  private divide(event: JournalEvent): void {
    if (event.type === 'reset' || (event.type === 'mark' && event.failure === undefined)) this.firstInTest.clear();
    this.marks.add({ event, place: this.place });
  }

  private turn(): Pick<JournalEvent, 'timeMs' | 'order' | 'serial'> {
    const timeMs = microsecondsOf(this.nowMs) / 1000;
    return { timeMs, order: this.traffic.end, serial: this.notes.end + this.marks.end };
  }
}
