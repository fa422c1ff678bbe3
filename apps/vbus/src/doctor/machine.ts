import { spawnSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readFileSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { preloadLibrary } from '../exec/preload.js';
import { wineCommand } from '../exec/wine/shell.js';
import { openPty, ptyUnavailable } from '../ports/pty/index.js';
import { errorSummary } from '../ports/system-error.js';
import { type Finding, fromMessage, ok, problem, warning } from './finding.js';

const OLDEST_NODE = '20.20.0';
/** With room for fewer buses than this, a limit is worth a warning. */
const FEW_BUSES = 64;
/** About what Node and the control API need for themselves. */
const RESERVED_DESCRIPTORS = 32;

function checkNode(): Finding {
  const { node } = process.versions;
  return node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) >= 0
    ? ok(`Node ${node} on ${process.platform} ${process.arch}`)
    : problem(`Node ${node} is too old`, `Install Node ${OLDEST_NODE} or later`);
}

async function echoThroughPty(link: string): Promise<boolean> {
  const sent = Buffer.from('/1\r\n\x03\xff', 'latin1');
  const port = openPty({ write: (bytes) => port.send(bytes), baudRate: () => 9600, note() {}, changed() {} }, [link]);
  let fd: number | undefined;
  try {
    fd = openSync(link, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    writeSync(fd, sent);
    await port.takeInput();
    await port.flush();
    const received = Buffer.alloc(2 * sent.length);
    return sent.equals(received.subarray(0, readSync(fd, received)));
  } finally {
    if (fd !== undefined) closeSync(fd);
    await port.close();
  }
}

async function checkPtys(scratchFolder: string): Promise<Finding> {
  const reason = ptyUnavailable();
  if (reason) return fromMessage(process.platform === 'win32' ? 'warning' : 'problem', 'pseudo-terminals', reason);
  try {
    if (await echoThroughPty(join(scratchFolder, 'port'))) return ok('a pseudo-terminal carries bytes both ways');
    return problem('a pseudo-terminal changes the bytes that it carries', 'Give each bus `tcp:` or `rfc2217:`');
  } catch (error) {
    return fromMessage('problem', 'pseudo-terminals', errorSummary(error));
  }
}

function numberIn(path: string, pattern = /(\d+)/): number {
  try {
    return Number(pattern.exec(readFileSync(path, 'utf8'))?.[1]);
  } catch {
    return Number.NaN;
  }
}

function checkRoom(): Finding[] {
  const descriptors = numberIn('/proc/self/limits', /^Max open files +(\d+)/m);
  const [tightest] = [
    { name: 'ulimit -n', buses: Math.max(Math.floor((descriptors - RESERVED_DESCRIPTORS) / 2), 0) },
    {
      name: 'sysctl kernel.pty.max',
      buses: numberIn('/proc/sys/kernel/pty/max') - numberIn('/proc/sys/kernel/pty/nr'),
    },
  ]
    .filter(({ buses }) => !Number.isNaN(buses))
    .sort((one, other) => one.buses - other.buses);
  if (!tightest) return [];
  const text = `there is room for about ${tightest.buses} buses`;
  return [tightest.buses < FEW_BUSES ? warning(text, `For more, raise \`${tightest.name}\``) : ok(text)];
}

async function checkSerialport(): Promise<Finding> {
  try {
    await import('@serialport/bindings-cpp');
    return ok('serialport loads, for `serial:` buses and real boards');
  } catch (error) {
    return warning(`serialport does not load: ${errorSummary(error)}`, 'For real ports, install vbus again');
  }
}

async function checkPreload(scratchFolder: string): Promise<Finding> {
  const library = await preloadLibrary('uart', scratchFolder);
  return library.kind === 'ready'
    ? ok('the library for modem lines under `vbus exec` is built')
    : fromMessage('warning', 'no modem lines or --as under `vbus exec`', library.problem);
}

function checkWine(): Finding {
  const { stdout } = spawnSync(wineCommand(), ['--version'], { encoding: 'utf8', timeout: 10_000 });
  return ok(stdout ? `${stdout.trim()} is there for --wine` : 'Wine is not installed, and only --wine needs it');
}

/** Tries what vbus needs from this machine. */
export async function checkMachine(): Promise<Finding[]> {
  let scratchFolder: string;
  try {
    scratchFolder = mkdtempSync(join(tmpdir(), 'vbus-doctor-'));
  } catch (error) {
    return [problem(`no temporary folder: ${errorSummary(error)}`, 'Set TMPDIR to a folder that you can write to')];
  }
  try {
    const ptys = await checkPtys(scratchFolder);
    return [checkNode(), ptys, ...checkRoom(), await checkSerialport(), await checkPreload(scratchFolder), checkWine()];
  } finally {
    rmSync(scratchFolder, { recursive: true, force: true });
  }
}
