// Starts the moves of several boards as nearly together as the wire allows.
import { encodeCommand, groupOf } from '@vbus/proto-allmotion';
import { DtDriver } from './dt/driver.js';
import type { Driver, Start, Targets } from './motion/driver.js';
import { type BoardTargets, inTurn, type JointStart } from './motion/together.js';
import { wireMs } from './wire/transceiver.js';

/** The address characters of the banks, those of four boards first. */
const BANKS = [...'QUY]ACEGIKMO'];
/** About the most that one start and its reply take: on the wire, and in the board and the adapter. */
const START_BYTES = 30;
const START_DELAY_MS = 10;

interface Member<Own extends Driver> {
  readonly driver: Own;
  readonly targets: Targets;
}

/** DT boards that one `R` starts. `bank` is undefined for a board by itself. */
interface Group {
  readonly bank: string | undefined;
  readonly first: DtDriver;
}

/** Each DT board holds its move until an `R`, and the others are made ready first, so that only short commands remain. */
export function startTogether(boards: BoardTargets): JointStart {
  const all = [...boards].map(([driver, targets]) => ({ driver, targets }));
  const holders = all.filter((member): member is Member<DtDriver> => member.driver instanceof DtDriver);
  const others = all.filter(({ driver }) => !(driver instanceof DtDriver));
  const groups = groupsOf(holders.map(({ driver }) => driver));
  const starts = [
    ...groups.map(({ first }) => first),
    ...others.flatMap(({ driver, targets }) => [...targets].map(() => driver)),
  ];
  const gapsMs = starts.map(({ peer }) => wireMs(peer, START_BYTES) + START_DELAY_MS);
  const skewMs = Math.max(0, ...gapsMs) * (starts.length - 1);
  if (all.length === 1) return { start: inTurn(all.map(moveOf)), skewMs };

  let rest: Start | undefined;
  const start: Start = async (signal) => {
    for (const { driver } of rest ? [] : holders) if (!(await driver.isReady())) rest = inTurn(all.map(moveOf));
    if (rest) return rest(signal);
    const restarts = (): number => all.reduce((sum, { driver }) => sum + driver.restartsSeen, 0);
    const restartsBefore = restarts();
    const prepared: Start[] = [];
    for (const member of others)
      prepared.push((await member.driver.prepareMove?.(member.targets, signal)) ?? moveOf(member));
    for (const { driver, targets } of holders) {
      await driver.apply(driver.moveString(targets), '');
      driver.expectMotion([...targets.keys()]);
    }
    if (restarts() !== restartsBefore) return { taken: false, context: { address: all[0]?.driver.peer.address } };
    for (const group of groups) await release(group, signal);
    // Nobody acknowledges an R to a bank, so each board is then asked whether it has started.
    rest = inTurn([...prepared, ...holders.map(catchUp)]);
    return rest(signal);
  };
  return { start, skewMs };
}

function moveOf({ driver, targets }: Member<Driver>): Start {
  return driver.move(targets);
}

/** An `R` runs the last string of every board that hears it, so a bank serves only if each of its addresses is named. */
function groupsOf(drivers: readonly DtDriver[]): Group[] {
  const groups: Group[] = [];
  let left = drivers;
  for (const bank of BANKS) {
    const [low = 0, high = 0] = groupOf(bank) ?? [];
    const members = left.filter(({ peer }) => peer.address >= low && peer.address <= high);
    const [first] = members;
    const hearAlike = members.every(
      ({ peer }) => peer.baudRate === first?.peer.baudRate && peer.framing === first?.peer.framing,
    );
    if (!first || members.length <= high - low || !hearAlike) continue;
    groups.push({ bank, first });
    left = left.filter((driver) => !members.includes(driver));
  }
  return [...groups, ...left.map((first) => ({ bank: undefined, first }))];
}

async function release({ bank, first: { channel, peer } }: Group, signal: AbortSignal): Promise<void> {
  if (bank === undefined) await channel.send('R', { signal });
  else {
    const frame = { address: bank, text: 'R' };
    const bytes = encodeCommand(
      peer.framing === 'oem' ? { ...frame, framing: 'oem', sequence: 1, repeat: false } : { ...frame, framing: 'dt' },
    );
    await channel.transport.broadcast(peer, bytes, signal);
  }
}

/** Sends a board its move again if it has missed the `R`. */
function catchUp(member: Member<DtDriver>): Start {
  const { driver, targets } = member;
  return async (signal) => {
    for (const [axis, target] of targets) {
      for (const { moving, position } of [await driver.sample(axis), await driver.sample(axis)]) {
        if (moving === false && Math.abs(position - target) > driver.tolerance.steps) return moveOf(member)(signal);
      }
    }
    return { taken: true, context: { address: driver.peer.address } };
  };
}
