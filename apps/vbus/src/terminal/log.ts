import { escapeBytes, type Note, type Traffic } from '@vbus/vdevice';
import { paint } from './paint.js';
import { offerToStandardError } from './standard-error.js';

const NOTES_PER_BUS_AND_SECOND = 100;

/** The log on standard error. Neither a flood of notes nor a reader that stalls can hold up the boards. */
export class Log {
  private readonly notesThisSecond = new Map<string, number>();
  private droppedLines = 0;
  private readonly stream = process.stderr;

  readonly note = ({ timeMs, bus, device, text }: Note): void => {
    if (this.notesThisSecond.size === 0) setTimeout(() => this.endSecond(), 1000).unref();
    const count = (this.notesThisSecond.get(bus) ?? 0) + 1;
    this.notesThisSecond.set(bus, count);
    if (count > NOTES_PER_BUS_AND_SECOND) return;
    this.write(`${this.lead(timeMs, bus)}${device ? `${device}  ` : ''}${paint(this.stream, 'yellow', text)}`);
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

  private endSecond(): void {
    for (const [bus, count] of this.notesThisSecond) {
      const unshown = count - NOTES_PER_BUS_AND_SECOND;
      if (unshown > 0) this.write(`${bus}: ${unshown} more notes in one second are not shown`);
    }
    this.notesThisSecond.clear();
  }

  private write(line: string): void {
    const gap = this.droppedLines > 0 ? `${this.droppedLines} lines were dropped, as the log was not being read\n` : '';
    this.droppedLines = offerToStandardError(`${gap}${line}\n`) ? 0 : this.droppedLines + 1;
  }
}
