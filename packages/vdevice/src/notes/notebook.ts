import type { Events, Note } from '../events.js';
import { printable } from '../text/bytes.js';
import { NOTE_KINDS, type NoteKind } from './kinds.js';

type Draft = Pick<Note, 'timeMs' | 'bus' | 'device' | 'text'> & { readonly kind: NoteKind | undefined };

/** Numbers the notes of a rig, and gives each its level. */
export class Notebook {
  private lastId = 0;

  constructor(private readonly events: Events) {}

  add({ timeMs, bus, device, text, kind = 'other' }: Draft): void {
    const { level } = NOTE_KINDS[kind];
    this.events.emit('note', { id: ++this.lastId, kind, level, count: 1, timeMs, bus, device, text: printable(text) });
  }
}
