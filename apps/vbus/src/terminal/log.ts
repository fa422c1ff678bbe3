import { escapeBytes, type Note, type Traffic } from '@vbus/vdevice';
import { paint } from './paint.js';
import { offerToStandardError } from './standard-error.js';

const NOTES_PER_BUS_AND_SECOND = 100;
const LEVEL_STYLES = { error: 'red', warning: 'yellow', info: 'dim' } as const;

/** One bus's notes in the present second. Repeats wait for its end, and the first of a kind is always shown. */
interface BusSecond {
  readonly shown: Map<string, { readonly last: Note; readonly repeats: number }>;
  readonly kinds: Set<string>;
  unshown: number;
}

/** The log on standard error. Neither a flood of notes nor a reader that stalls can hold up the boards. */
export class Log {
  private readonly seconds = new Map<string, BusSecond>();
  private droppedLines = 0;
  private readonly stream = process.stderr;

  readonly note = (note: Note): void => {
    if (this.seconds.size === 0) setTimeout(() => this.endSecond(), 1000).unref();
    const second: BusSecond = this.seconds.get(note.bus) ?? { shown: new Map(), kinds: new Set(), unshown: 0 };
    this.seconds.set(note.bus, second);
    const kind = `${note.level} ${note.kind}`;
    const key = `${kind} ${note.device} ${note.text}`;
    const earlier = second.shown.get(key);
    if (earlier) second.shown.set(key, { last: note, repeats: earlier.repeats + 1 });
    else if (second.shown.size >= NOTES_PER_BUS_AND_SECOND && second.kinds.has(kind)) second.unshown++;
    else {
      second.shown.set(key, { last: note, repeats: 0 });
      second.kinds.add(kind);
      this.writeNote(note, '');
    }
  };

  readonly traffic = ({ timeMs, bus, device, bytes, meaning }: Traffic): void => {
    const frame = device
      ? `${device} < ${paint(this.stream, 'cyan', escapeBytes(bytes))}`
      : `host > ${escapeBytes(bytes)}`;
    this.write(`${this.lead(timeMs, bus)}${frame}${meaning ? `  ${paint(this.stream, 'dim', meaning)}` : ''}`);
  };

  private lead(timeMs: number, bus: string): string {
    return `${paint(this.stream, 'dim', (timeMs / 1000).toFixed(4).padStart(10))}  ${bus}  `;
  }

  private writeNote({ timeMs, bus, device, text, level }: Note, suffix: string): void {
    const painted = paint(this.stream, LEVEL_STYLES[level], text);
    this.write(`${this.lead(timeMs, bus)}${device ? `${device}  ` : ''}${painted}${suffix}`);
  }

  private endSecond(): void {
    for (const [bus, { shown, unshown }] of this.seconds) {
      for (const { last, repeats } of shown.values())
        if (repeats > 0) this.writeNote(last, repeats === 1 ? '' : ` (${repeats} more times)`);
      if (unshown > 0) this.write(`${bus}: ${unshown} more notes in one second are not shown`);
    }
    this.seconds.clear();
  }

  private write(line: string): void {
    const gap = this.droppedLines > 0 ? `${this.droppedLines} lines were dropped, as the log was not being read\n` : '';
    this.droppedLines = offerToStandardError(`${gap}${line}\n`) ? 0 : this.droppedLines + 1;
  }
}
