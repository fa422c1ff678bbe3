import type { Events, Note } from '../events.js';
import { printable } from '../text/bytes.js';
import { unknownName } from '../text/suggest.js';
import { NOTE_KINDS, type NoteKind } from './kinds.js';
import { NoteList } from './note-list.js';

interface Draft extends Pick<Note, 'timeMs' | 'bus' | 'device' | 'text'> {
  readonly kind: NoteKind | undefined;
  /** Whether a requested fault caused it. */
  readonly requested: boolean;
}

/** Numbers the notes of a rig, gives each its level, and keeps them. */
export class Notebook {
  sinceReset = new NoteList();
  readonly ofRun = new NoteList();
  private lastId = 0;

  constructor(private readonly events: Events) {}

  add({ timeMs, bus, device, text, kind = 'other', requested }: Draft): void {
    if (!Object.hasOwn(NOTE_KINDS, kind))
      throw new RangeError(unknownName('kind of note', String(kind), Object.keys(NOTE_KINDS)));
    const level = requested ? 'info' : NOTE_KINDS[kind].level;
    const note = { id: ++this.lastId, kind, level, timeMs, bus, device, text: printable(text) };
    this.ofRun.add(note);
    this.events.emit('note', this.sinceReset.add(note));
  }

  /** Ids go on from where they were, so a reader that asks for those since an id misses none. */
  reset(): void {
    this.sinceReset = new NoteList();
  }
}
