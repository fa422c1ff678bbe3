import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { lstatSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { UsageError } from '@vbus/vdevice';
import { linkState } from '../ports/pty/links.js';
import { errorSummary } from '../ports/system-error.js';
import type { Alias } from './aliases.js';

/** Where Windows programs find their list of ports. Wine forgets it when its last program ends. */
const PORT_LIST = 'HKLM\\HARDWARE\\DEVICEMAP\\SERIALCOMM';
const DONE = 'vbus-done';
/** Long enough for Wine to make a new prefix on a slow machine. */
const MAX_COMMAND_MS = 180_000;
const MAX_UNDO_MS = 10_000;

export const wineCommand = (): string => process.env.WINE || 'wine';

/** A Windows shell that keeps Wine running. Wine rewrites the COM links each time it starts, so it must start first. */
class WineShell {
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
    const done = new Promise<string | undefined>((resolve) => {
      this.lines.on('line', (line) => line.includes(DONE) && resolve(undefined));
      signal.addEventListener('abort', () => resolve('interrupted'));
      setTimeout(resolve, MAX_COMMAND_MS, 'it does not answer').unref();
    });
    // Wine's shell takes the first line of what it reads from a pipe, and loses the rest.
    this.child.stdin.write(`${[...commands, `echo ${DONE}`].join(' & ')}\n`);
    return Promise.race([done, this.ended]);
  }

  close(): void {
    this.child.stdin.end('exit\n');
    // Wine's services hold these pipes for some seconds more.
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    this.child.unref();
  }
}

interface ComLink extends Alias {
  link: string;
  /** Where the link led before. */
  earlier: string | undefined;
}

function currentTarget(link: string): string | undefined {
  return lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(link) : undefined;
}

function takeLink(alias: Alias): ComLink {
  const link = join(process.env.WINEPREFIX || join(homedir(), '.wine'), 'dosdevices', alias.name.toLowerCase());
  const earlier = currentTarget(link);
  if (earlier === undefined && linkState(link).kind !== 'absent') {
    throw new UsageError(`${link} is not a link. Move it, or choose another COM port`);
  }
  if (earlier !== undefined && earlier !== alias.path && linkState(earlier).kind === 'live') {
    throw new UsageError(`${link} leads to ${earlier}, which is in use. Choose another COM port`);
  }
  rmSync(link, { force: true });
  symlinkSync(alias.path, link);
  return { ...alias, link, earlier };
}

function restoreLink({ link, path, earlier }: ComLink): void {
  if (currentTarget(link) !== path) return;
  rmSync(link);
  if (earlier !== undefined) symlinkSync(earlier, link);
}

/** Gives the Wine prefix these COM ports. The returned function undoes it. */
export async function addComPorts(aliases: readonly Alias[], signal: AbortSignal): Promise<() => Promise<void>> {
  const shell = new WineShell();
  const taken: ComLink[] = [];
  const entry = ({ name }: Alias): string => `${PORT_LIST} /v \\Device\\vbus${name} /f`;
  const run = async (commands: string[]): Promise<void> => {
    const problem = await shell.run(commands, signal);
    if (problem) throw new Error(`--wine cannot run ${wineCommand()}: ${problem}. Install Wine, or set WINE`);
  };
  const undo = async (): Promise<void> => {
    taken.forEach(restoreLink);
    const deletions = taken.map((port) => `reg delete ${entry(port)}`);
    if (deletions.length > 0) await shell.run(deletions, AbortSignal.timeout(MAX_UNDO_MS));
    shell.close();
  };
  try {
    await run([]);
    for (const alias of aliases) taken.push(takeLink(alias));
    // Wine has listed its own ports already.
    const unlisted = taken.filter(({ earlier }) => !earlier?.startsWith('/dev/'));
    await run(unlisted.map((port) => `reg add ${entry(port)} /d ${port.name}`));
    return undo;
  } catch (error) {
    await undo();
    throw error;
  }
}
