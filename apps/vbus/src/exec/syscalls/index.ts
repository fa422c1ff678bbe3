// The seccomp supervisor, for programs that make their own system calls. It lives in vbus's event loop, because
// Linux may let only an ancestor read a program's memory.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { constants } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import { errorCode } from '../../ports/system-error.js';
import { adapterFileFinder } from '../adapters/lookup.js';
import type { LatencyTimers } from '../latency-timers.js';
import { buildLauncher } from '../preload.js';
import { claimSocketPath } from '../socket-path.js';
import type { Call } from './call.js';
import { ARCHITECTURES, buildFilter, type CallName } from './filter.js';
import { awaitListener } from './listener.js';
import { type Name, Names } from './names.js';
import { PathCalls } from './path-calls.js';
import { serveIoctl } from './terminal-calls.js';

const { EIO, EPERM } = constants.errno;
const CALLS_PER_REPORT = 1024n;

export interface Supervision {
  /** The words that go before the program's own. */
  readonly launcher: readonly string[];
  close(): void;
}

export function refusal(reason: string): UsageError {
  return new UsageError(`the program was not run, as its system calls cannot be supervised: ${reason}`);
}

/**
 * Starts the process that serves what is left of the program once vbus has gone, however that comes about.
 * Returns what must see each call first, so that the process knows which ones may be left unanswered.
 */
function standBy(launcher: string, listener: number): (call: Call) => void {
  const child = spawn(launcher, { stdio: ['pipe', 'ignore', 'ignore', listener], detached: true, cwd: '/', env: {} });
  // Without it, only processes that outlive vbus are affected.
  child.on('error', () => undefined).unref();
  const input = child.stdin as Socket | undefined;
  input?.on('error', () => undefined).unref();
  let reportedId: bigint | undefined;
  return ({ id }) => {
    if (reportedId !== undefined && BigInt.asUintN(64, id - reportedId) < CALLS_PER_REPORT) return;
    reportedId = id;
    input?.write(new Uint8Array(BigUint64Array.of(id).buffer));
  };
}

/** Gets ready to serve one program and its children, which the launcher starts. */
export async function superviseCalls(
  aliases: readonly Name[],
  adapterTable: string | undefined,
  timers: LatencyTimers,
  scratchFolder: string,
  complain: (text: string) => void,
): Promise<Supervision> {
  const architecture = process.platform === 'linux' ? ARCHITECTURES[process.arch] : undefined;
  if (!architecture) throw refusal(`that needs Linux on ${Object.keys(ARCHITECTURES).join(', ')}`);
  const launcher = await buildLauncher(scratchFolder);
  if (launcher.kind === 'unavailable') throw refusal(launcher.problem);

  const socket = claimSocketPath();
  try {
    const check = { name: `${socket.path}.check`, path: '/dev/null' };
    const names = new Names([...aliases, check], join(scratchFolder, 'names'));
    const paths = new PathCalls(architecture, names, timers, adapterFileFinder(adapterTable));
    const kinds = new Map(Object.entries(architecture.numbers).map(([name, number]) => [number, name as CallName]));
    let callCount = 0;
    let mayComplain = aliases.length > 0;
    const serve = (call: Call): void => {
      const kind = kinds.get(call.number);
      try {
        if (kind === undefined) call.pass();
        else if (kind === 'ioctl') serveIoctl(call, timers);
        else if (kind === 'getdents64') paths.list(call);
        else paths.serve(kind, call);
      } catch (error) {
        // The thread has gone, or the program has spoilt one of vbus's own files.
        if (errorCode(error) === undefined) throw error;
        call.finish(EIO);
      }
      // The first call is the launcher's check, which reports for itself.
      if (callCount++ === 0 || call.memoryError !== EPERM || !mayComplain) return;
      mayComplain = false;
      complain(
        `process ${call.thread} runs without the aliases, as the kernel keeps its memory from vbus. Give it the port's own path`,
      );
    };
    const stop = awaitListener(socket.path, (listener) => {
      const report = standBy(launcher.path, listener);
      return (call) => {
        report(call);
        serve(call);
      };
    });
    return {
      launcher: [launcher.path, socket.path, buildFilter(architecture, aliases.length > 0).toString('hex')],
      close(): void {
        stop();
        socket.remove();
      },
    };
  } catch (error) {
    socket.remove();
    throw error;
  }
}
