import type { Framing, Line, Port } from '../../src/ports/port.js';

/** A bus that records what its port tells it, and answers each chunk in upper case once `echoTo` is set. */
export class RecordingLine implements Line {
  writes: { text: string; baudRate: number | undefined; alsoHeardAt: number | undefined; framing?: Framing }[] = [];
  notes: string[] = [];
  changeCount = 0;
  speed = 9600;
  echoTo: Port | undefined;

  get heard(): string {
    return this.writes.map(({ text }) => text).join('');
  }

  write(bytes: Uint8Array, baudRate: number | undefined, alsoHeardAt?: number, framing?: Framing): void {
    const text = Buffer.from(bytes).toString('latin1');
    this.writes.push({ text, baudRate, alsoHeardAt, framing });
    this.echoTo?.send(latin1(text.replace(/[a-z]/g, (letter) => letter.toUpperCase())));
  }

  baudRate(): number {
    return this.speed;
  }

  note(text: string): void {
    this.notes.push(text);
  }

  changed(): void {
    this.changeCount++;
  }
}

export function latin1(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}
