/**
 * - `error`: through the program's own doing a command was refused, ignored or lost, or a carriage stalled or hit a stop.
 * - `warning`: it works here and may not on the bench.
 * - `info`: the rest, with all that a requested fault causes.
 */
export type NoteLevel = 'error' | 'warning' | 'info';

/** A row of the table of kinds. The summary is its line in the docs. */
export interface KindRow {
  readonly level: NoteLevel;
  readonly summary: string;
}

export const error = (summary: string): KindRow => ({ level: 'error', summary });
export const warning = (summary: string): KindRow => ({ level: 'warning', summary });
export const info = (summary: string): KindRow => ({ level: 'info', summary });
