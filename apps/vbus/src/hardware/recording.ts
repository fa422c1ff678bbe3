import { appendFileSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { type BusSpec, MAX_TRANSCRIPT_BYTES, StepWriter, transcriptHeader, UsageError } from '@vbus/vdevice';
import { wallClock } from '../live/wall-clock.js';
import { errorCode, errorSummary } from '../ports/system-error.js';
import { modulesOf } from '../rig/own-models.js';
import { BoardGuesser } from './board-guesser.js';

const TITLE = 'recording';
const FLUSH_MS = 100;
const ROOM_FOR_HEADER_BYTES = 64 * 1024;

/** A transcript that grows on disk as traffic passes, so that a killed recorder leaves a usable file. */
export class Recording {
  private readonly guesser: BoardGuesser | undefined;
  private readonly steps = new StepWriter((line) => this.append(line));
  private readonly flushing = setTimeout(() => this.steps.flush(), FLUSH_MS);
  private header: string;
  private stepBytes = 0;

  /** With no `bus`, the boards are told from the traffic. */
  constructor(
    private readonly path: string,
    bus: BusSpec | undefined,
    private baudRate: number,
  ) {
    const guesser = new BoardGuesser();
    this.guesser = bus ? undefined : guesser;
    const modules = bus && modulesOf(bus).map((module) => relative(dirname(path), module));
    this.header = transcriptHeader(bus ?? guesser.bus, TITLE, modules);
    try {
      writeFileSync(path, this.header, { flag: 'wx' });
    } catch (error) {
      const exists = errorCode(error) === 'EEXIST';
      throw new UsageError(
        `cannot record to ${path}: ${exists ? 'it exists; choose another --output' : errorSummary(error)}`,
      );
    }
  }

  hostSent(bytes: Uint8Array, baudRate: number): void {
    if (baudRate !== this.baudRate) this.steps.baudRateChanged(baudRate);
    this.baudRate = baudRate;
    this.guesser?.hostSent(bytes);
    this.steps.hostSent(wallClock.nowMs(), bytes);
  }

  boardSent(bytes: Uint8Array): void {
    this.steps.boardSent(wallClock.nowMs(), bytes);
    this.flushing.refresh();
    if (this.guesser?.boardSent(bytes)) this.replaceHeader(transcriptHeader(this.guesser.bus, TITLE));
  }

  /** Returns false, and leaves no file, if nothing passed. */
  close(): boolean {
    clearTimeout(this.flushing);
    this.steps.flush();
    if (this.stepBytes === 0) rmSync(this.path);
    return this.stepBytes > 0;
  }

  private append(line: string): void {
    if (this.stepBytes > MAX_TRANSCRIPT_BYTES - ROOM_FOR_HEADER_BYTES)
      throw new Error(`${this.path} has reached the limit of ${MAX_TRANSCRIPT_BYTES} bytes for a transcript`);
    appendFileSync(this.path, line);
    this.stepBytes += line.length;
  }

  private replaceHeader(header: string): void {
    const draft = `${this.path}.${process.pid}.draft`;
    writeFileSync(draft, header + readFileSync(this.path, 'utf8').slice(this.header.length), { flag: 'wx' });
    renameSync(draft, this.path);
    this.header = header;
  }
}
