import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { errorSummary } from '../../ports/system-error.js';

const DONE = 'vbus-done';
/** Long enough for Wine to make a new prefix on a slow machine. */
const MAX_COMMAND_MS = 180_000;

export const wineCommand = (): string => process.env.WINE || 'wine';

/** A Windows shell that keeps Wine running. Wine rewrites the COM links each time it starts, so it must start first. */
export class WineShell {
  // In a process group of its own it survives Ctrl-C, and can still undo its work. It ends with its input.
  private readonly child = spawn(wineCommand(), ['cmd', '/q', '/k'], {
    detached: true,
    env: { ...process.env, WINEDEBUG: '-all' },
  });
  private readonly lines = createInterface(this.child.stdout);
  private readonly ended: Promise<string>;

  constructor() {
    let complaint = '';
    this.child.stdin.on('error', () => this.child.stdin.destroy());
    this.child.stderr.on('data', (chunk) => {
      complaint = String(chunk).trim();
    });
    this.ended = once(this.child, 'exit').then(() => complaint || 'it ended early', errorSummary);
  }

  /** Resolves to what went wrong, if anything. */
  async run(commands: readonly string[], signal: AbortSignal): Promise<string | undefined> {
    let finish: (problem?: string) => void = () => undefined;
    const done = new Promise<string | undefined>((resolve) => {
      finish = resolve;
    });
    const onLine = (line: string): unknown => line.includes(DONE) && finish();
    const onAbort = (): void => finish('interrupted');
    const timer = setTimeout(finish, MAX_COMMAND_MS, 'it does not answer').unref();
    this.lines.on('line', onLine);
    signal.addEventListener('abort', onAbort);
    // Wine's shell takes the first line of what it reads from a pipe, and loses the rest.
    this.child.stdin.write(`${[...commands, `echo ${DONE}`].join(' & ')}\n`);
    try {
      return await Promise.race([done, this.ended]);
    } finally {
      clearTimeout(timer);
      this.lines.off('line', onLine);
      signal.removeEventListener('abort', onAbort);
    }
  }

  close(): void {
    this.child.stdin.end('exit\n');
    // Wine's services hold these pipes for some seconds more.
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    this.child.unref();
  }
}
