import type { Board } from '../board/board.js';
import type { Device } from '../device/device.js';
import type { Axis } from '../mechanism/axis.js';
import { textOf } from '../text/bytes.js';
import { attempt } from '../wire/attempt.js';
import { speedsAgree } from '../wire/signal.js';
import type { Wire } from '../wire/wire.js';
import type { NoteKind } from './kinds.js';

/** What the writer of a note knows of its cause. */
export interface Cause {
  /** The axis, from 1, that the note is about. Default: it may be any. */
  readonly axis?: number;
  /** The board has waited since then for a command that never came. */
  readonly waitedSinceMs?: number;
  /** A requested fault is known to be the cause. */
  readonly requested?: boolean;
}

/** What requested faults have done to one board. */
class Harm {
  /** The command that is arriving is damaged, or runs into the remains of one. */
  hearsDamage = false;
  /** A damaged command lacks its end, so the next one will run into it. */
  holdsRemains = false;
  /** It was idle when a damaged command came, and has been busy since. */
  runsDamage = false;
  missedCommandAtMs = Number.NEGATIVE_INFINITY;
  /** Its firmware and speed when it last lost power. */
  beforeCut: { readonly board: Board; readonly baudRate: number } | undefined;
  /** Axes whose carriage a jam or a push has put out of step with the counter. */
  readonly displaced = new Set<number>();
}

// What each trouble with a mechanism can do to a move.
const FROM_JAM: readonly NoteKind[] = ['home-failed', 'not-homed', 'overload'];
const FROM_STUCK_SENSOR: readonly NoteKind[] = ['hard-stop', 'home-failed', 'move-blocked', 'not-homed'];
/** A host that missed a reply is taken to be retrying if it sends the same command within this time. */
const RETRY_MS = 30_000;
const MAX_AWAITED_RETRIES = 64;
const FIRST_PRINTABLE = 0x20;

function isIdle(device: Device): boolean {
  const { ready, axes } = device.state();
  return ready && !axes.some(({ moving }) => moving);
}

/** Whether the present move would end clear of the stops, if the carriage were where the counter has it. */
function aimsWithinStops({ counter: { trajectory, offset }, transmission, carriage }: Axis): boolean {
  if (!trajectory) return true;
  if (!Number.isFinite(trajectory.durationSeconds)) return false;
  const count = trajectory.to + offset;
  const aim = transmission.coupling.carriageAt(count) + transmission.coupling.lostAt(count);
  return carriage.withinStops(aim) === aim;
}

/** Follows what requested faults do on one bus, to tell the notes that they cause from those that the program does. */
export class Blame {
  private readonly harms = new Map<Device, Harm>();
  /** Commands whose replies a fault struck, and when. */
  private readonly awaitedRetries = new Map<string, number>();
  private arrival: 'command' | 'retry' | undefined;

  constructor(private readonly wire: Wire) {}

  /** The last byte of a command has crossed the wire. */
  commandArrives(command: Uint8Array, isGarbled: boolean): void {
    this.arrival = this.isRetry(command) ? 'retry' : 'command';
    for (const [device, harm] of this.harms) {
      harm.runsDamage &&= !isIdle(device);
      harm.hearsDamage ||= harm.holdsRemains;
      harm.holdsRemains &&= isGarbled;
    }
  }

  /** The boards have had it. */
  commandEnds(): void {
    this.arrival = undefined;
    for (const harm of this.harms.values()) harm.hearsDamage = false;
  }

  commandLost(devices: readonly Device[], leavesRemains: boolean): void {
    for (const device of devices) {
      const harm = this.harmTo(device);
      harm.missedCommandAtMs = this.wire.clock.nowMs;
      harm.holdsRemains ||= leavesRemains;
    }
  }

  /** Every board hears a damaged command, as the damage may be to its address. */
  commandDamaged(sent: Uint8Array, heard: Uint8Array): void {
    // Frames begin and end with control characters, or end with a checksum.
    const spoilsFraming = (byte: number, index: number): boolean =>
      byte !== heard[index] && (Math.min(byte, heard[index] ?? 0) < FIRST_PRINTABLE || index === sent.length - 1);
    this.commandLost(this.wire.devices, sent.some(spoilsFraming));
    for (const device of this.wire.devices) {
      const harm = this.harmTo(device);
      harm.hearsDamage = true;
      harm.runsDamage ||= isIdle(device);
    }
  }

  /** The host may miss the reply to this command, and send it again. */
  replyStruck(command: Uint8Array | undefined): void {
    if (!command) return;
    const text = textOf(command);
    this.awaitedRetries.delete(text);
    this.awaitedRetries.set(text, this.wire.clock.nowMs);
    const [oldest = ''] = this.awaitedRetries.keys();
    if (this.awaitedRetries.size > MAX_AWAITED_RETRIES) this.awaitedRetries.delete(oldest);
  }

  powerCut(device: Device, board: Board): void {
    this.harmTo(device).beforeCut = { board, baudRate: device.baudRate };
    this.commandLost([device], false);
  }

  /** Whether a power cut has taken the board from the speed that the host is at. */
  hasLostBaudRate(device: Device, hostBaudRate: number | undefined): boolean {
    const beforeCut = this.harms.get(device)?.beforeCut;
    return beforeCut !== undefined && speedsAgree(hostBaudRate, beforeCut.baudRate);
  }

  isForUnpoweredBoard(command: Uint8Array): boolean {
    return [...this.harms].some(
      ([{ condition }, { beforeCut }]) =>
        condition === 'off' && beforeCut && attempt(() => beforeCut.board.isAddressedBy?.(command) ?? true),
    );
  }

  /** Whether the board is hearing a damaged command, whose reply the host cannot expect. */
  isMisled(device: Device): boolean {
    const harm = this.harms.get(device);
    return harm?.hearsDamage === true && harm.missedCommandAtMs === this.wire.clock.nowMs;
  }

  carriageDisplaced(device: Device, axis: number): void {
    this.harmTo(device).displaced.add(axis);
  }

  /** Whether a requested fault is the cause of a note. */
  isRequested(kind: NoteKind, device: Device | undefined, { requested, axis, waitedSinceMs }: Cause): boolean {
    if (requested) return true;
    if (!device) return false;
    const isTurnedAway = kind === 'command-refused' || kind === 'command-ignored';
    if (this.arrival === 'retry' && isTurnedAway) return true;
    if (this.isHindered(kind, device, axis)) return true;
    const harm = this.harms.get(device);
    if (!harm || kind === 'board-crashed') return false;
    if (waitedSinceMs !== undefined) return harm.missedCommandAtMs >= waitedSinceMs;
    if (kind === 'nothing-to-run' && harm.missedCommandAtMs >= 0) return true;
    if (kind === 'unfinished-command' && harm.holdsRemains) return true;
    return harm.hearsDamage || (harm.runsDamage && (this.arrival === undefined || isTurnedAway));
  }

  private isHindered(kind: NoteKind, device: Device, only: number | undefined): boolean {
    if (FROM_STUCK_SENSOR.includes(kind) && this.wire.faults.sticksSensorOf(device)) return true;
    const axes = device.axes.filter(({ number }) => only === undefined || number === only);
    if (FROM_JAM.includes(kind) && axes.some(({ jammed }) => jammed)) return true;
    const displaced = this.harms.get(device)?.displaced;
    if (!displaced || (kind !== 'overload' && kind !== 'hard-stop')) return false;
    for (const { number, lost } of axes) if (lost === 0) displaced.delete(number);
    return axes.some((axis) => displaced.has(axis.number) && (kind === 'overload' || aimsWithinStops(axis)));
  }

  private isRetry(command: Uint8Array): boolean {
    if (this.awaitedRetries.size === 0) return false;
    const text = textOf(command);
    const struckAtMs = this.awaitedRetries.get(text);
    this.awaitedRetries.delete(text);
    return struckAtMs !== undefined && this.wire.clock.nowMs - struckAtMs <= RETRY_MS;
  }

  private harmTo(device: Device): Harm {
    const harm = this.harms.get(device) ?? new Harm();
    this.harms.set(device, harm);
    return harm;
  }
}
