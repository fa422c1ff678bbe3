import type { Note } from '../events.js';

export const MAX_NOTES = 1000;

/** Notes in the order of their ids, with repeats folded. Past the limit the oldest goes, but never the first of a kind. */
export class NoteList {
  private readonly byKey = new Map<string, Note>();
  /** A kind has a first note at each level, so that what a fault caused cannot hide an error. */
  private readonly firstKeys = new Map<string, string>();

  get notes(): Note[] {
    return [...this.byKey.values()];
  }

  /** Returns the note as it now stands in the list. */
  add(note: Omit<Note, 'count'>): Note {
    const group = groupOf(note);
    const key = `${group} ${note.bus} ${note.device ?? ''} ${note.text}`;
    const folded = { ...note, count: (this.byKey.get(key)?.count ?? 0) + 1 };
    this.byKey.delete(key);
    this.byKey.set(key, folded);
    if (!this.firstKeys.has(group)) this.firstKeys.set(group, key);
    if (this.byKey.size > MAX_NOTES) this.dropOldest();
    return folded;
  }

  private dropOldest(): void {
    for (const [key, note] of this.byKey) {
      if (this.firstKeys.get(groupOf(note)) === key) continue;
      this.byKey.delete(key);
      return;
    }
  }
}

/** The last few notes, and the first of each kind and level among those before them. */
export function digestNotes(notes: readonly Note[], lastCount: number): Note[] {
  const groups = notes.map(groupOf);
  return notes.filter((note, index) => index >= notes.length - lastCount || groups.indexOf(groupOf(note)) === index);
}

function groupOf({ kind, level }: Pick<Note, 'kind' | 'level'>): string {
  return `${kind} ${level}`;
}
