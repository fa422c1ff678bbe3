// `@vbus/vdevice/journal`: what vbus's own packages share. It is no public API, and may change in any release.
export { type Segment, sampleSegment } from '@vbus/core-motion';
export { sensorBand } from '../mechanism/sensor.js';
export { type TimedBytes, transcriptSteps } from '../transcript/from-traffic.js';
export { levelAt } from '../wiring/curve.js';
export { briefOf, deviceView, panelOf } from './describe.js';
export type { FrameText, Gap, JournalEvent, JournalPart, KeptSegment, PinChange, TrafficPart } from './entries.js';
export { JOURNAL_LIMITS, type Journal } from './journal.js';
export { JournalReader } from './reader.js';
export { journalOf, type Report, type Run, reportPage, runOf } from './report.js';
