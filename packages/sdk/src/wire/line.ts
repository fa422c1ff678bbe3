import { EventEmitter } from 'node:events';
import { type Clock, wallClock } from '../clock.js';
import { type CommandError, ConnectionError, requirePositive, requireWhole } from '../errors.js';
import type { Port } from '../ports/port.js';
import { Mutex } from './mutex.js';

export interface ConnectOptions {
  /** Default: the usual rate of each model. A stream keeps the rate that it has. */
  readonly baudRate?: number | undefined;
  /** How long to wait for a reply, on top of its time on the wire. Default: 200. */
  readonly replyTimeoutMs?: number | undefined;
  /** How often to ask again when a board is silent. Default: 9, or 15 on a line that has lately lost replies. */
  readonly retries?: number | undefined;
  /** Default: real time, or board time on a port of `@vbus/testing`. */
  readonly clock?: Clock | undefined;
}

export interface BusEvents {
  traffic: [{ readonly direction: 'sent' | 'received'; readonly bytes: Uint8Array; readonly timeMs: number }];
  /** A DT program has reached a `p`. The frame does not say which board sent it. */
  ping: [value: number];
  /** A KTA-290 has sent `!` for the axis with this address. */
  done: [address: number];
  /** A reply carried the error of an earlier command. */
  lateError: [error: CommandError];
  /** The port was lost. `close()` does not raise it. */
  disconnect: [error: ConnectionError];
}

const MAX_BAUD_RATE = 10_000_000;
const RETRIES = 9;
const LOSSY_RETRIES = 15;
/** For how many replies a line counts as lossy after it has lost or damaged one. */
const LOSSY_EXCHANGES = 200;

export function checkOptions({ baudRate, replyTimeoutMs, retries }: ConnectOptions): void {
  if (baudRate !== undefined) requireWhole('baudRate', baudRate, 1, MAX_BAUD_RATE);
  if (replyTimeoutMs !== undefined) requirePositive('replyTimeoutMs', replyTimeoutMs);
  if (retries !== undefined) requireWhole('retries', retries, 0, 1000);
}

/** An open port: who may write to it, what time it is, and the end of every wait once the port is gone. */
export class Line {
  readonly events = new EventEmitter<BusEvents>();
  readonly mutex = new Mutex();
  readonly clock: Clock;
  readonly replyTimeoutMs: number;
  readonly #retries: number | undefined;
  readonly #listeners: ((bytes: Uint8Array) => void)[] = [];
  readonly #waiting = new Set<(error: unknown) => void>();
  #lossyExchanges = 0;
  #hasSetBaudRate = false;
  #ended: ConnectionError | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    readonly port: Port,
    { clock, replyTimeoutMs = 200, retries }: ConnectOptions,
  ) {
    this.clock = clock ?? port.clock ?? wallClock;
    this.replyTimeoutMs = replyTimeoutMs;
    this.#retries = retries;
    port.start(
      (bytes) => this.#receive(bytes),
      (cause) => this.#lose(cause),
    );
  }

  get isOpen(): boolean {
    return !this.#ended;
  }

  get canSetBaudRate(): boolean {
    return this.port.setBaudRate !== undefined;
  }

  get attempts(): number {
    return 1 + (this.#retries ?? (this.#lossyExchanges > 0 ? LOSSY_RETRIES : RETRIES));
  }

  /** How many readings must agree for a value to be believed. */
  get agreeingReadings(): number {
    return this.#lossyExchanges > 0 ? 3 : 2;
  }

  /** A board that answers after a silence was there all along, so the line is at fault. */
  noteReply(afterSilence: boolean): void {
    this.#lossyExchanges = afterSilence ? LOSSY_EXCHANGES : Math.max(0, this.#lossyExchanges - 1);
  }

  listen(listener: (bytes: Uint8Array) => void): void {
    this.#listeners.push(listener);
  }

  /** A listener that throws does so outside the exchange that set it off. */
  notify(emit: (events: EventEmitter<BusEvents>) => void): void {
    queueMicrotask(() => emit(this.events));
  }

  /** Undefined is the rate that the port came with. */
  async setBaudRate(baudRate: number | undefined): Promise<void> {
    if (this.#ended) throw this.#ended;
    if (!this.port.setBaudRate || (baudRate === undefined && !this.#hasSetBaudRate)) return;
    this.#hasSetBaudRate = baudRate !== undefined;
    await this.race(
      this.port.setBaudRate(baudRate).catch((cause: Error) => {
        throw new ConnectionError(`Cannot set ${this.port.name} to ${baudRate} baud: ${cause.message}`, { cause });
      }),
    );
  }

  write(bytes: Uint8Array): void {
    if (this.#ended) throw this.#ended;
    this.#report('sent', bytes);
    this.port.write(bytes);
  }

  /** Settles as `work` does, unless the signal or the end of the port comes first. */
  race<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => {
      const abort = (): void => fail(signal?.reason);
      const release = (): void => {
        this.#waiting.delete(fail);
        signal?.removeEventListener('abort', abort);
      };
      const fail = (error: unknown): void => {
        release();
        reject(error);
      };
      this.#waiting.add(fail);
      signal?.addEventListener('abort', abort);
      work.then((result) => {
        release();
        resolve(result);
      }, fail);
      if (this.#ended) fail(this.#ended);
      else if (signal?.aborted) abort();
    });
  }

  async sleep(durationMs: number, signal?: AbortSignal): Promise<void> {
    let timer: { cancel(): void } | undefined;
    const elapsed = new Promise<void>((resolve) => {
      timer = this.clock.after(durationMs, resolve);
    });
    await this.race(elapsed, signal).finally(() => timer?.cancel());
  }

  close(): Promise<void> {
    this.#end(new ConnectionError(`The connection to ${this.port.name} is closed`));
    this.#closing ??= this.port.close();
    return this.#closing;
  }

  #receive(bytes: Uint8Array): void {
    if (this.#ended) return;
    this.#report('received', bytes);
    for (const listener of this.#listeners) listener(bytes);
  }

  #report(direction: 'sent' | 'received', bytes: Uint8Array): void {
    if (this.events.listenerCount('traffic') === 0) return;
    const traffic = { direction, bytes, timeMs: this.clock.nowMs() };
    this.notify((events) => events.emit('traffic', traffic));
  }

  #lose(cause: Error | undefined): void {
    if (this.#ended) return;
    const why = cause?.message ?? 'it was closed at the other end';
    const error = new ConnectionError(`Lost the connection to ${this.port.name}: ${why}`, { cause });
    this.#end(error);
    void this.close();
    this.notify((events) => events.emit('disconnect', error));
  }

  #end(error: ConnectionError): void {
    this.#ended ??= error;
    for (const fail of [...this.#waiting]) fail(error);
  }
}
