import {
  closeSync,
  constants,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { ptyUnavailable } from '../ports/pty/index.js';
import { linkState } from '../ports/pty/links.js';
import { termios } from '../ports/pty/termios.js';
import { errorCode, errorSummary } from '../ports/system-error.js';
import { type Finding, ok, problem, warning } from './finding.js';

/** Other users' processes cannot be seen, and any process may end while it is looked at. */
function orElse<T>(fallback: T, look: () => T): T {
  try {
    return look();
  } catch {
    return fallback;
  }
}

/** The programs that have a device open, as "picocom (1234)". Whoever made a pseudo-terminal is left out. */
function holders(device: string): string[] {
  const pids = orElse([], () => readdirSync('/proc')).filter((name) => /^\d+$/.test(name) && +name !== process.pid);
  return pids.flatMap((pid) => {
    const fds = orElse([], () => readdirSync(`/proc/${pid}/fd`));
    if (!fds.some((fd) => orElse('', () => readlinkSync(`/proc/${pid}/fd/${fd}`)) === device)) return [];
    const isMaster = (fd: string): boolean =>
      orElse('', () => readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'utf8')).includes(`tty-index:\t${basename(device)}\n`);
    if (fds.some(isMaster)) return [];
    return `${orElse('a program', () => readFileSync(`/proc/${pid}/comm`, 'utf8').trim())} (${pid})`;
  });
}

function checkHolders(device: string): Finding[] {
  const fix = 'Close it before you start another client: each would get part of the replies';
  return holders(device).map((holder) => warning(`${holder} has it open`, fix));
}

function permissionFix(device: string): string {
  if (device.startsWith('/dev/pts/')) return 'Run the client as the user who runs vbus, or give the bus `tcp:`';
  const { gid } = statSync(device);
  if (gid === 0) return `Give your user access to ${device}, for example with a udev rule`;
  const groups = orElse('', () => readFileSync('/etc/group', 'utf8'));
  const group = new RegExp(`^([^:\n]+):[^:\n]*:${gid}:`, 'm').exec(groups)?.[1] ?? gid;
  return `Run \`sudo usermod -aG ${group} $USER\`, and log in again`;
}

function checkSpeed(baudRate: number, boardsBaudRate: number | undefined): Finding {
  if (boardsBaudRate === undefined || boardsBaudRate === baudRate) return ok(`it is set to ${baudRate} baud`);
  return problem(
    `it is set to ${baudRate} baud, and the boards listen at ${boardsBaudRate}`,
    `Set the client to ${boardsBaudRate} baud. A port keeps the speed that its last client set`,
  );
}

function checkOpening(path: string, device: string, boardsBaudRate: number | undefined): Finding[] {
  let fd: number;
  try {
    fd = openSync(device, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  } catch (error) {
    const code = errorCode(error);
    if (code === 'EACCES') return [problem(`you may not open ${path}`, permissionFix(device))];
    if (code === 'EBUSY') return [problem(`${path} is held exclusively`, 'Close its holder'), ...checkHolders(device)];
    return [problem(`${path} does not open: ${errorSummary(error)}`, 'Unplug the adapter and plug it in again')];
  }
  try {
    if (!isatty(fd)) return [problem(`${path} is a device, but not a serial port`, 'Check the path')];
    const opens = ok(`${path} opens${device === path ? '' : `, and leads to ${device}`}`);
    const speed = ptyUnavailable() ? [] : [checkSpeed(termios().baudRate(fd), boardsBaudRate)];
    return [opens, ...speed, ...checkHolders(device)];
  } finally {
    closeSync(fd);
  }
}

function checkLock(device: string): Finding[] {
  const lock = `/var/lock/LCK..${basename(device)}`;
  const pid = orElse(Number.NaN, () => Number.parseInt(readFileSync(lock, 'utf8'), 10));
  if (Number.isNaN(pid) || existsSync(`/proc/${pid}`)) return [];
  return [
    warning(`${lock} is left from a program that has ended`, 'Remove it if a client says that the port is locked'),
  ];
}

async function checkWindowsPort(path: string): Promise<Finding> {
  const { autoDetect } = await import('@serialport/bindings-cpp');
  try {
    await (await autoDetect().open({ path, baudRate: 9600 })).close();
    return ok(`${path} opens`);
  } catch (error) {
    return problem(errorSummary(error), 'Check its name in Device Manager, and close any program that has it open');
  }
}

/** Looks at a real or virtual port, and sends nothing. */
export async function checkPort(path: string, boardsBaudRate?: number): Promise<Finding[]> {
  if (process.platform === 'win32') return [await checkWindowsPort(path)];
  if (orElse(undefined, () => linkState(path).kind) === 'stale') {
    return [problem(`${path} is left from a vbus that has ended`, 'Run `vbus up` again, which replaces it')];
  }
  let device: string;
  try {
    device = realpathSync(path);
  } catch (error) {
    if (errorCode(error) === 'EACCES') return [problem(`you may not look at ${path}`, 'Run as the user who owns it')];
    return [problem(`${path} does not exist`, 'Plug the adapter in, or run `vbus up`. `vbus status` lists its ports')];
  }
  if (!statSync(device).isCharacterDevice()) {
    const fix = 'Check the path. A shell redirection makes a plain file where a port is missing: if so, remove it';
    return [problem(`${path} is not a serial port`, fix)];
  }
  return [...checkOpening(path, device, boardsBaudRate), ...checkLock(device)];
}
