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
  /** The board turned a command away only because it was busy. */
  readonly busy?: boolean;
  /** An input blocked the move. */
  readonly byInput?: boolean;
  /** A command that would have prevented it, had the board got one since that time. */
  readonly lacks?: { readonly command: RegExp; readonly sinceMs?: number };
  /** The board lacks what it keeps only while it has power, or what it may have been storing. */
  readonly keptIn?: 'ram' | 'eeprom';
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
  /** The axes that sound commands have started meanwhile. */
  readonly ownAxes = new Set<number>();
  /** The axes that were at rest when the present command came. */
  restingAxes: number[] = [];
  /** When it has lately heard damaged commands. */
  damagedAtMs: number[] = [];
  /** Commands for this board that did not reach it whole, and when. */
  readonly missed = new Map<string, number>();
  /** It has lost power while it was busy and at rest, as it is during a store. */
  mayHaveLostStore = false;
  /** Its firmware and speed when it last lost power. */
  beforeCut: { readonly board: Board; readonly baudRate: number } | undefined;
  /** Axes whose carriage a jam or a push has put out of step with the counter. */
  readonly displaced = new Set<number>();
}

// What each trouble with a mechanism can do to a move.
const FROM_JAM: readonly NoteKind[] = ['home-failed', 'not-homed', 'overload'];
const FROM_STUCK_SENSOR: readonly NoteKind[] = ['hard-stop', 'home-failed', 'not-homed'];
/** A host that missed a reply is taken to be retrying if it sends the same command within this time. */
const RETRY_MS = 30_000;
const MAX_REMEMBERED_COMMANDS = 64;
const FIRST_PRINTABLE = 0x20;

/** A command whose reply a fault struck. */
interface StruckReply {
  readonly device: Device;
  readonly atMs: number;
  /** The reply is only late, and the host is still waiting for it. */
  isAwaited: boolean;
}

function remember<Value>(commands: Map<string, Value>, command: Uint8Array, value: Value): void {
  const text = textOf(command);
  commands.delete(text);
  commands.set(text, value);
  const [oldest = ''] = commands.keys();
  if (commands.size > MAX_REMEMBERED_COMMANDS) commands.delete(oldest);
}

function restingAxesOf(device: Device): number[] {
  return device.state().axes.flatMap(({ moving }, index) => (moving ? [] : index + 1));
}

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
  private readonly struckReplies = new Map<string, StruckReply>();
  private isArriving = false;
  private isDamaged = false;
  /** The board whose reply to the arriving command was struck the last time. */
  private retried: Device | undefined;

  constructor(private readonly wire: Wire) {}

  /** The last byte of a command has crossed the wire. */
  commandArrives(command: Uint8Array, isGarbled: boolean): void {
    this.isArriving = true;
    this.retried = this.takeRetry(command);
    for (const [device, harm] of this.harms) {
      harm.runsDamage &&= !isIdle(device);
      if (harm.runsDamage) harm.restingAxes = restingAxesOf(device);
      harm.hearsDamage ||= harm.holdsRemains;
      harm.holdsRemains &&= isGarbled;
      if (harm.hearsDamage || device.condition === 'off') this.miss(device, command);
    }
  }

  /** The boards have had it. */
  commandEnds(): void {
    this.isArriving = false;
    this.isDamaged = false;
    this.retried = undefined;
    for (const [device, harm] of this.harms) {
      if (harm.runsDamage && !harm.hearsDamage) {
        const resting = restingAxesOf(device);
        for (const axis of harm.restingAxes) if (!resting.includes(axis)) harm.ownAxes.add(axis);
      }
      if (harm.hearsDamage)
        harm.damagedAtMs = [...harm.damagedAtMs.slice(1 - MAX_REMEMBERED_COMMANDS), this.wire.clock.nowMs];
      harm.hearsDamage = false;
    }
  }

  /** The command is undefined if it is still on the wire. */
  commandLost(command: Uint8Array | undefined, devices: readonly Device[], leavesRemains: boolean): void {
    for (const device of devices) {
      this.harmTo(device).holdsRemains ||= leavesRemains;
      if (command) this.miss(device, command);
    }
  }

  /** Every board hears a damaged command, as the damage may be to its address. */
  commandDamaged(command: Uint8Array, sent: Uint8Array, heard: Uint8Array): void {
    this.isDamaged = true;
    // Frames begin and end with control characters, or end with a checksum.
    const spoilsFraming = (byte: number, index: number): boolean =>
      byte !== heard[index] && (Math.min(byte, heard[index] ?? 0) < FIRST_PRINTABLE || index === sent.length - 1);
    this.commandLost(command, this.wire.devices, sent.some(spoilsFraming));
    for (const device of this.wire.devices) {
      const harm = this.harmTo(device);
      harm.hearsDamage = true;
      if (!isIdle(device)) continue;
      harm.runsDamage = true;
      harm.ownAxes.clear();
    }
  }

  /** The host may miss this board's reply to a command, and send the command again. */
  replyStruck(command: Uint8Array | undefined, device: Device, isOnlyLate = false): void {
    if (command) remember(this.struckReplies, command, { device, atMs: this.wire.clock.nowMs, isAwaited: isOnlyLate });
  }

  /** A host that has waited for a late reply has no cause to ask again. */
  replyArrived(command: Uint8Array | undefined): void {
    if (!command || this.struckReplies.size === 0) return;
    const text = textOf(command);
    if (this.struckReplies.get(text)?.isAwaited) this.struckReplies.delete(text);
  }

  powerCut(device: Device, board: Board): void {
    const harm = this.harmTo(device);
    const { ready, axes } = device.state();
    harm.beforeCut = { board, baudRate: device.baudRate };
    harm.mayHaveLostStore ||= !ready && !axes.some(({ moving }) => moving);
  }

  /** Whether a power cut has taken the board from the speed that the host is at. */
  hasLostBaudRate(device: Device, hostBaudRate: number | undefined): boolean {
    const beforeCut = this.harms.get(device)?.beforeCut;
    return beforeCut !== undefined && speedsAgree(hostBaudRate, beforeCut.baudRate);
  }

  isForUnpoweredBoard(command: Uint8Array): boolean {
    return this.wire.devices.some((device) => device.condition === 'off' && this.isMeantFor(device, command));
  }

  /** Whether the board is hearing a damaged command, whose reply the host cannot expect. */
  isMisled(device: Device): boolean {
    return this.harms.get(device)?.hearsDamage === true && this.isDamaged;
  }

  carriageDisplaced(device: Device, axis: number): void {
    this.harmTo(device).displaced.add(axis);
  }

  /** Whether a requested fault is the cause of a note. */
  isRequested(kind: NoteKind, device: Device | undefined, cause: Cause): boolean {
    const { requested, axis, busy, byInput, lacks, keptIn } = cause;
    if (requested) return true;
    if (!device) return false;
    if (this.retried === device && (kind === 'command-refused' || kind === 'command-ignored')) return true;
    if ((byInput || FROM_STUCK_SENSOR.includes(kind)) && device.inputs.misleads(axis, byInput)) return true;
    if (this.isHindered(kind, device, axis)) return true;
    const harm = this.harms.get(device);
    if (!harm || kind === 'board-crashed') return false;
    if (keptIn === 'ram' ? harm.beforeCut : keptIn && harm.mayHaveLostStore) return true;
    // The wait began with a damaged command, as when its own `R` was hit.
    if (lacks?.sinceMs !== undefined && harm.damagedAtMs.includes(lacks.sinceMs)) return true;
    if (lacks && [...harm.missed].some(([text, atMs]) => atMs >= (lacks.sinceMs ?? 0) && lacks.command.test(text)))
      return true;
    if (harm.hearsDamage || (kind === 'unfinished-command' && harm.holdsRemains)) return true;
    if (!harm.runsDamage) return false;
    if (this.isArriving) return busy === true;
    return kind !== 'unfinished-command' && (axis === undefined || !harm.ownAxes.has(axis));
  }

  private isHindered(kind: NoteKind, device: Device, only: number | undefined): boolean {
    const axes = device.axes.filter(({ number }) => only === undefined || number === only);
    if (FROM_JAM.includes(kind) && axes.some(({ jammed }) => jammed)) return true;
    const displaced = this.harms.get(device)?.displaced;
    if (!displaced || (kind !== 'overload' && kind !== 'hard-stop')) return false;
    for (const { number, lost } of axes) if (lost === 0) displaced.delete(number);
    return axes.some((axis) => displaced.has(axis.number) && (kind === 'overload' || aimsWithinStops(axis)));
  }

  /** If this command is a retry, the board whose reply was struck. */
  private takeRetry(command: Uint8Array): Device | undefined {
    if (this.struckReplies.size === 0) return undefined;
    const text = textOf(command);
    const struck = this.struckReplies.get(text);
    this.struckReplies.delete(text);
    for (const [other, reply] of this.struckReplies) {
      reply.isAwaited = false;
      // The board is done with that command, so whatever makes it refuse the same one later is no work of the fault's.
      if (reply.device.isAddressedBy(command) && isIdle(reply.device)) this.struckReplies.delete(other);
    }
    return struck && this.wire.clock.nowMs - struck.atMs <= RETRY_MS ? struck.device : undefined;
  }

  private isMeantFor(device: Device, command: Uint8Array): boolean {
    if (device.condition !== 'off') return device.isAddressedBy(command);
    const board = this.harms.get(device)?.beforeCut?.board;
    return board !== undefined && attempt(() => board.isAddressedBy?.(command) ?? true) === true;
  }

  private miss(device: Device, command: Uint8Array): void {
    if (this.isMeantFor(device, command)) remember(this.harmTo(device).missed, command, this.wire.clock.nowMs);
  }

  private harmTo(device: Device): Harm {
    const harm = this.harms.get(device) ?? new Harm();
    this.harms.set(device, harm);
    return harm;
  }
}
