import type { FrameText, Gap, JournalEvent } from '@vbus/vdevice/journal';

interface Placed {
  /** Orders entries, also those of one instant. A frame's is its number, and the others have fractions. */
  readonly key: number;
  readonly timeMs: number;
}

export type Frame = Placed & { readonly type: 'frame'; readonly text: FrameText };
export type NoteEntry = Placed & Extract<JournalEvent, { type: 'note' }>;
export type MarkEntry = Placed & Extract<JournalEvent, { type: 'mark' }>;
export type GapEntry = Placed & Gap & { readonly type: 'gap'; readonly fromMs: number };
export type Entry = Frame | GapEntry | (Placed & JournalEvent);

export function isCommand({ text }: Frame): boolean {
  return text.device === undefined;
}
