// `@vbus/vdevice/journal`: what vbus's own packages share. It is no public API, and may change in any release.
export type { FrameText, Gap, JournalEvent, JournalPart, Mark, PinChange, TrafficPart } from './entries.js';
export { JOURNAL_LIMITS, type Journal, type Place, START } from './journal.js';
export { JournalReader } from './reader.js';
