import { type Frame, isCommand, type NoteEntry } from '../past/entries.js';
import type { Past } from '../past/past.js';
import { indexAt } from '../past/series.js';
import { byteCount, visiblePart } from '../text/bytes.js';
import { type Strip, ticksOf } from './canvas.js';

/** With more frames in view than this, each is a line and not a box. */
const MAX_BOXES = 300;
const CHARACTER_PIXELS = 6.1;
const NOTE_RADIUS = 4;

export const NOTE_COLOURS = { info: 'muted', warning: 'lit', error: 'bad' } as const;

function colourOf(frame: Frame): [colour: string, alpha: number] {
  if (!isCommand(frame)) return ['good', 0.45];
  return ['accent', frame.text.query ? 0.35 : 1];
}

/** Commands above, replies below. Polls are pale, so that the commands between them stand out. */
export function drawTraffic(strip: Strip, past: Past, bus: string, byteTimeMs: number): void {
  for (const { of, fromMs, untilMs } of past.gaps) if (of === 'traffic') strip.hatch({ fromMs, toMs: untilMs });
  const frames = past.traffic(bus);
  const from = Math.max(0, indexAt(frames, strip.range.fromMs - 0.001));
  // A frame has the time of its last byte, so the next ones may reach back into view.
  const end = Math.min(frames.length, indexAt(frames, strip.range.toMs) + 3);
  const half = strip.height / 2;
  const box = (frame: Frame, left: number, width: number): void =>
    strip.paint(...colourOf(frame)).fillRect(left, isCommand(frame) ? 2 : half + 0.5, width, half - 2.5);
  if (end - from > MAX_BOXES) {
    const drawn = { query: -1, command: -1, reply: -1 };
    for (let index = from; index < end; index++) {
      const frame = frames[index] as Frame;
      const sort = frame.text.query ? 'query' : isCommand(frame) ? 'command' : 'reply';
      const x = Math.round(strip.x(frame.timeMs));
      if (drawn[sort] !== x) box(frame, x, 1);
      drawn[sort] = x;
    }
    return;
  }
  for (const frame of frames.slice(from, end)) {
    const { bytes } = frame.text;
    const right = strip.x(frame.timeMs);
    const left = Math.min(right - 0.5, strip.x(frame.timeMs - byteCount(bytes) * byteTimeMs));
    box(frame, left, right + 1 - left);
    const [textLeft, text] = [Math.max(0, left), visiblePart(bytes)];
    if (Math.min(right, strip.width) - textLeft < text.length * CHARACTER_PIXELS + 4) continue;
    const isSolid = colourOf(frame)[1] === 1;
    strip.paint(isSolid ? 'panel' : 'text').fillText(text, textLeft + 3, half * (isCommand(frame) ? 0.5 : 1.5) + 1);
  }
}

/** Errors are drawn last, so that nothing hides them. */
export function drawNotes(strip: Strip, notes: readonly NoteEntry[]): void {
  const shown = notes.slice(
    Math.max(0, indexAt(notes, strip.range.fromMs - 0.001)),
    indexAt(notes, strip.range.toMs) + 1,
  );
  const middle = strip.height / 2;
  for (const [level, colour] of Object.entries(NOTE_COLOURS)) {
    const context = strip.paint(colour);
    for (const x of new Set(shown.flatMap((note) => (note.level === level ? Math.round(strip.x(note.timeMs)) : [])))) {
      context.beginPath();
      if (level === 'error') context.rect(x - NOTE_RADIUS, middle - NOTE_RADIUS, 2 * NOTE_RADIUS, 2 * NOTE_RADIUS);
      else if (level === 'info') context.arc(x, middle, NOTE_RADIUS - 1, 0, 2 * Math.PI);
      else
        for (const side of [-1, 0, 1])
          context.lineTo(x + side * (NOTE_RADIUS + 1), middle + (side ? 1 : -1) * NOTE_RADIUS);
      context.fill();
    }
  }
}

/** A line where each test begins or fails, and at each reset. */
export function drawDividers(strip: Strip, { marks, resets }: Past): void {
  const draw = (entries: readonly { timeMs: number }[], colour: string): void => {
    const context = strip.paint(colour, 0.8);
    for (const x of new Set(entries.map(({ timeMs }) => Math.round(strip.x(timeMs)))))
      context.fillRect(x, 0, 1, strip.height);
  };
  draw([...resets, ...marks], 'edge');
  draw(
    marks.filter(({ failure }) => failure !== undefined),
    'bad',
  );
}

export function drawRuler(strip: Strip): void {
  const { stepMs, timesMs } = ticksOf(strip.range, strip.width);
  const decimals = Math.max(0, -Math.floor(Math.log10(stepMs / 1000) + 1e-9));
  for (const timeMs of timesMs) {
    const x = Math.round(strip.x(timeMs));
    strip.paint('edge').fillRect(x, strip.height - 5, 1, 5);
    const text = `${(timeMs / 1000).toFixed(decimals)} s`;
    const reach = (text.length * CHARACTER_PIXELS) / 2;
    if (x + reach < strip.width) strip.label(text, Math.max(reach, x), strip.height / 2 - 2, 'muted', 'center');
  }
}
