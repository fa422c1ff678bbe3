// The TypeScript side of native/keeper/. Its times are the program's, in nanoseconds from the start of the run.
import { getSystemErrorName } from 'node:util';
import type { LibraryHandle } from 'koffi';
import { native } from '../ports/pty/native.js';

const FLAG = { hasWork: 1, isAnswering: 2, isAdvancing: 4 };
const STATES = ['waiting', 'working', 'in-doubt', 'idle'] as const;
const AT = { state: 0, now: 1, allowed: 2, deadline: 3, input: 4, end: 5 };
/** Bits for what vbus has yet to read. */
export const INPUT = { port: 1, other: 2 };

export interface Look {
  /** Only `waiting` allows a jump. `idle` is waiting with nothing due. */
  readonly state: (typeof STATES)[number];
  readonly nowNs: number;
  /** How far time may go, by the rules in native/keeper/rules.c. */
  readonly allowedNs: number;
  /** The first at which a thread must be woken. */
  readonly deadlineNs: number;
  readonly input: number;
}

/** Watches the program through the kernel, and holds the memory that it shares. A process can have only one. */
export class Keeper {
  /** The path by which the program's library finds that memory. */
  readonly channel: string;
  /** Moves the program's time. It may move on by itself as far as `horizonNs`, if it computes for that long. */
  readonly setTime: (nowNs: number, horizonNs: number) => void;
  /** Wakes the threads whose deadlines have come, and returns how many. */
  readonly wake: () => number;
  /** Blocks until vbus has input, or for at most this long in real time. */
  readonly poll: (timeoutNs: number) => number;
  /** Nothing more is owed for the work and the real time that have gone by. */
  readonly forgive: () => void;
  /** The first port must be the control API's. */
  readonly addTcpPort: (port: number) => void;
  readonly clearPorts: () => void;
  readonly addPort: (master: number, path: string) => void;
  /** Kills every process of the program. */
  readonly kill: () => void;
  readonly close: () => void;
  private readonly lookInto: (flags: number, result: Float64Array) => void;
  private readonly reasonText: () => string;
  private readonly setChildIds: (program: number, ids: Int32Array, count: number) => void;
  private readonly result = new Float64Array(AT.end);

  /** The library stays loaded while this holds it. */
  constructor(private readonly library: LibraryHandle) {
    const fd: number = this.library.func('int keeper_open()')();
    if (fd === 0)
      throw new Error("this system's /proc does not show each thread's children and system call, as Linux's does");
    if (fd < 0) throw new Error(`no memory could be shared with the program (${getSystemErrorName(fd)})`);
    this.channel = `/proc/${process.pid}/fd/${fd}`;
    this.setTime = library.func('void keeper_set_time(double, double)');
    this.wake = library.func('int keeper_wake()');
    this.poll = library.func('int keeper_poll(double)');
    this.forgive = library.func('void keeper_forgive()');
    this.addTcpPort = library.func('void keeper_add_tcp_port(int)');
    this.clearPorts = library.func('void keeper_clear_ports()');
    this.addPort = library.func('void keeper_add_port(int, const char *)');
    this.kill = library.func('void keeper_kill()');
    this.close = library.func('void keeper_close()');
    this.lookInto = library.func('void keeper_look(int, void *)');
    this.reasonText = library.func('const char *keeper_reason()');
    this.setChildIds = library.func('void keeper_set_children(int, const void *, size_t)');
    const { libc } = native();
    const loop = libc.func('void *uv_default_loop()')();
    library.func('void keeper_set_event_loop(int)')(libc.func('int uv_backend_fd(void *)')(loop));
  }

  /** Waits up to a millisecond for the program to come to rest. */
  look(hasWork: boolean, isAnswering: boolean, isAdvancing: boolean): Look {
    const { result } = this;
    this.lookInto(
      (hasWork ? FLAG.hasWork : 0) | (isAnswering ? FLAG.isAnswering : 0) | (isAdvancing ? FLAG.isAdvancing : 0),
      result,
    );
    return {
      state: STATES[result[AT.state] as number] as Look['state'],
      nowNs: result[AT.now] as number,
      allowedNs: result[AT.allowed] as number,
      deadlineNs: result[AT.deadline] as number,
      input: result[AT.input] as number,
    };
  }

  /** Why the last look allowed no jump, such as "python3 computed". */
  reason(): string {
    const [name, rest] = this.reasonText().split('\n');
    return `${name || 'the program'} ${rest}`;
  }

  /** All that descends from vbus is the program's, except for the other children that vbus has started itself. */
  setChildren(program: number, ownChildren: readonly number[]): void {
    this.setChildIds(program, new Int32Array([program, ...ownChildren]), ownChildren.length + 1);
  }
}
