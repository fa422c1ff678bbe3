import type { AxisSetup } from '@vbus/control-api';
import {
  type FrameText,
  type Gap,
  type JournalPart,
  type KeptSegment,
  type PinChange,
  sampleSegment,
  type TrafficPart,
} from '@vbus/vdevice/journal';
import type { Entry, Frame, GapEntry, MarkEntry, NoteEntry } from './entries.js';
import { type Range, Series } from './series.js';

export type Level = Pick<PinChange, 'value' | 'threshold' | 'follows'>;

/** A page that stays open keeps this many log entries, and as many changes of axes and pins. A report holds fewer. */
export const MAX_KEPT = 600_000;
const DROPPED_SHARE = 0.25;

function framesOf({ first, texts, picks, pausesUs }: TrafficPart): Frame[] {
  let [timeUs, used] = [0, 0];
  return picks.map((pick, index) => {
    timeUs += pausesUs[index] as number;
    const text = texts[pick === 0 ? used++ : pick - 1] as FrameText;
    return { type: 'frame', key: first + index, timeMs: timeUs / 1000, text };
  });
}

function restAfter(segment: KeptSegment, endMs: number): KeptSegment {
  // A moment later, so that rounding cannot leave it short of the end.
  const { position, physical } = sampleSegment(segment, endMs + 1);
  const carriage = { offset: Number(physical.toFixed(6)), scale: 0 };
  return { startMs: endMs, moving: false, counter: Math.round(position), carriage, lost: segment.lost };
}

function ensure<Value>(map: Map<string, Value>, key: string, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

/** What an axis or a pin is like before the journal's first word of it. */
export interface Beginnings {
  axis(device: string, axis: number): Pick<AxisSetup, 'start'> | undefined;
  idle(device: string, input: string): number | undefined;
}

/** The page's copy of a journal. */
export class Past {
  untilMs: number;
  /** Traffic, notes, marks, resets and gaps, in order. The list is replaced when its oldest part is dropped. */
  entries: Entry[] = [];
  notes: NoteEntry[] = [];
  marks: MarkEntry[] = [];
  resets: Entry[] = [];
  gaps: GapEntry[] = [];
  /** Boards whose axes or pins have changed. */
  readonly active = new Set<string>();
  private readonly frames = new Map<string, Frame[]>();
  private readonly axes = new Map<string, Series<KeptSegment>>();
  private readonly pins = new Map<string, Series<Level>>();
  private readonly moved = new Set<Series<KeptSegment>>();
  private changeTimesMs: number[] = [];

  constructor(
    readonly fromMs: number,
    private readonly beginnings: Beginnings,
  ) {
    this.untilMs = fromMs;
  }

  traffic(bus: string): Frame[] {
    return ensure(this.frames, bus, () => []);
  }

  axis(device: string, axis: number): Series<KeptSegment> {
    return ensure(this.axes, `${axis} ${device}`, () => {
      const carriage = { offset: this.beginnings.axis(device, axis)?.start ?? 0, scale: 0 };
      return new Series<KeptSegment>({ startMs: 0, moving: false, counter: 0, carriage, lost: 0 });
    });
  }

  hasMoved(device: string, axis: number): boolean {
    return this.moved.has(this.axis(device, axis));
  }

  pin(device: string, kind: PinChange['kind'], name: string): Series<Level> {
    return ensure(this.pins, JSON.stringify([device, kind, name]), () => {
      const idle = kind === 'input' ? this.beginnings.idle(device, name) : undefined;
      return new Series<Level>({ value: idle ?? Number(kind === 'power') });
    });
  }

  take(part: JournalPart): void {
    const gapOf = (sort: Gap['of']): Range | undefined => {
      const gap = part.gaps?.find(({ of }) => of === sort);
      return gap && { fromMs: this.untilMs, toMs: gap.untilMs };
    };
    const [motionGap, pinGap] = [gapOf('motion'), gapOf('pins')];
    for (const [device, axis, segment, endMs] of part.motion ?? []) {
      const series = this.axis(device, axis);
      const before = series.steps.at(-1)?.value;
      series.add(segment.startMs, segment, motionGap);
      if (endMs !== undefined) series.expect(endMs, restAfter(segment, endMs));
      const placeIn = (of: KeptSegment): number => sampleSegment(of, segment.startMs).physical;
      // A push moves a carriage too, but a board that parks its carriage on starting has done nothing yet.
      const isPushed = (): boolean =>
        segment.lost !== 0 && before !== undefined && placeIn(before) !== placeIn(segment);
      const moves = segment.moving && (endMs === undefined || endMs > this.fromMs);
      if (!this.moved.has(series) && (moves || motionGap || isPushed())) {
        this.moved.add(series);
        this.active.add(device);
      }
      this.changeTimesMs.push(segment.startMs);
    }
    for (const change of part.pins ?? []) {
      this.pin(change.device, change.kind, change.name).add(change.timeMs, change, pinGap);
      if (change.timeMs > this.fromMs || change.follows) this.active.add(change.device);
      this.changeTimesMs.push(change.timeMs);
    }
    this.takeEntries(part);
    this.untilMs = Math.max(this.untilMs, part.untilMs);
    while (this.entries.length > MAX_KEPT) this.dropEntries();
    if (this.changeTimesMs.length > MAX_KEPT) this.dropChanges();
  }

  private takeEntries({ traffic, events = [], gaps = [] }: JournalPart): void {
    const frames = traffic ? framesOf(traffic) : [];
    const pendingGaps = new Set(gaps);
    const addGap = (gap: Gap): void => {
      pendingGaps.delete(gap);
      const { untilMs: fromMs } = this;
      const key = this.keyAfterLast();
      this.add({ ...gap, type: 'gap', key, timeMs: this.entries.at(-1)?.timeMs ?? fromMs, fromMs });
    };
    for (const gap of gaps) if (gap.of !== 'traffic') addGap(gap);
    let next = 0;
    const addFramesBefore = (order: number): void => {
      for (let frame = frames[next]; frame && frame.key < order; frame = frames[++next]) {
        // The gap stands right before the first frame that was kept, where a transcript may begin.
        if (next === 0) for (const gap of pendingGaps) addGap(gap);
        this.add(frame);
      }
    };
    for (const event of events) {
      addFramesBefore(event.order);
      this.add({ ...event, key: this.keyAfterLast() });
    }
    addFramesBefore(Number.POSITIVE_INFINITY);
  }

  /** Closes in on the next frame's number, and never gets there. */
  private keyAfterLast(): number {
    const last = this.entries.at(-1)?.key ?? -1;
    const next = Math.floor(last) + 1;
    return next - 1 / (1 / (next - last) + 1);
  }

  private add(entry: Entry): void {
    this.entries.push(entry);
    if (entry.type === 'frame') this.traffic(entry.text.bus).push(entry);
    else if (entry.type === 'note') this.notes.push(entry);
    else if (entry.type === 'mark') this.marks.push(entry);
    else if (entry.type === 'gap') this.gaps.push(entry);
    else this.resets.push(entry);
  }

  private dropEntries(): void {
    const cut = Math.floor(this.entries.length * DROPPED_SHARE);
    const [dropped, kept] = [this.entries.slice(0, cut), this.entries.slice(cut)];
    const countOf = (entry: Entry): number =>
      entry.type === 'gap' && entry.of === 'traffic' ? entry.count : Number(entry.type === 'frame');
    const count = dropped.reduce((sum, entry) => sum + countOf(entry), 0);
    const { key, timeMs: untilMs } = dropped.at(-1) as Entry;
    const kinds = new Set<string>();
    const firstNotes = dropped.filter(
      (entry) => entry.type === 'note' && !kinds.has(entry.level + entry.kind) && kinds.add(entry.level + entry.kind),
    );
    const gap: GapEntry = { type: 'gap', of: 'traffic', key, timeMs: untilMs, fromMs: this.fromMs, untilMs, count };
    [this.entries, this.notes, this.marks, this.resets, this.gaps] = [[], [], [], [], []];
    this.frames.clear();
    for (const entry of [...firstNotes, gap, ...kept]) this.add(entry);
  }

  private dropChanges(): void {
    const count = Math.floor(this.changeTimesMs.length * DROPPED_SHARE);
    const untilMs = this.changeTimesMs[count] as number;
    this.changeTimesMs = this.changeTimesMs.slice(count);
    for (const series of [...this.axes.values(), ...this.pins.values()]) series.forgetBefore(untilMs);
    this.gaps.push({ type: 'gap', of: 'motion', key: -1, timeMs: this.fromMs, fromMs: this.fromMs, untilMs, count });
  }
}
