import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { errorCode } from '../../src/ports/system-error.js';

/** The barest client: it opens a port, sets nothing, and never yields to the event loop. */
export class Descriptor {
  private readonly fd: number;
  private closed = false;

  constructor(path: string) {
    this.fd = openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    onTestFinished(() => this.close());
  }

  write(text: string): void {
    writeSync(this.fd, Buffer.from(text, 'latin1'));
  }

  /** All that is waiting now. */
  read(): string {
    const buffer = Buffer.alloc(4096);
    let text = '';
    try {
      for (let count = readSync(this.fd, buffer); count > 0; count = readSync(this.fd, buffer)) {
        text += buffer.toString('latin1', 0, count);
      }
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
    }
    return text;
  }

  close(): void {
    if (!this.closed) closeSync(this.fd);
    this.closed = true;
  }
}
