import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Uart, uartNamed } from '../ports/pty/uart.js';

const USUAL_MS = '16\n';
const LOW_MS = '1\n';
const SYS_PATH = /^\/sys\/(?:bus\/usb-serial\/devices\/([^/]+)|class\/tty\/([^/]+)\/device)\/latency_timer$/;

/** The plain files that stand in for each port's `latency_timer` in /sys. */
export class LatencyTimers {
  /** What each file held before the low-latency flag was set. */
  private readonly usual = new WeakMap<Uart, string>();

  /** `ofAdapters` has the files that ports with an alias have already, by the bus's link. */
  constructor(
    private readonly folder: string,
    private readonly ofAdapters: ReadonlyMap<string, string>,
  ) {}

  /** The file for a path under /sys, in which a port goes by the name of a link to it or of its terminal. */
  resolve(path: string): string | undefined {
    const name = SYS_PATH.exec(path)?.slice(1).join('');
    const uart = name === undefined ? undefined : uartNamed(name);
    return uart && this.fileOf(uart);
  }

  /** Linux shows 1 ms while a port's low-latency flag is set. */
  follow(uart: Uart): void {
    const usual = this.usual.get(uart);
    if (uart.lowLatency === (usual !== undefined)) return;
    const file = this.fileOf(uart);
    if (usual === undefined) this.usual.set(uart, readFileSync(file, 'latin1'));
    else this.usual.delete(uart);
    writeFileSync(file, usual ?? LOW_MS, 'latin1');
  }

  private fileOf({ terminal: { path, links } }: Uart): string {
    const [link = path] = links;
    const file = this.ofAdapters.get(link) ?? join(this.folder, 'latency-timers', basename(link));
    if (!existsSync(file)) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, USUAL_MS);
    }
    return file;
  }
}
