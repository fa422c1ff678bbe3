import { encodeCommand, GLOBAL_ADDRESS, groupOf } from '@vbus/proto-allmotion';
import type { Start } from '../motion/driver.js';
import { type BoardTargets, inTurn } from '../motion/together.js';
import { DtDriver } from './driver.js';
import { NOTHING } from './strings.js';

/** The address characters of the banks, smallest first. */
const BANKS = [...'ACEGIKMOQUY]', GLOBAL_ADDRESS];
/** Nobody acknowledges a command to a bank, so the one that must not be lost is sent this often. */
const SENDINGS = 3;

/** Has each DT board hold its move, and starts them all with one `R` to the smallest bank that holds them. */
export function startBank(boards: BoardTargets): Start | undefined {
  const members = [...boards].flatMap(([driver, targets]) => (driver instanceof DtDriver ? { driver, targets } : []));
  const [first] = members;
  const bank = BANKS.find((character) => {
    const [low = 0, high = 0] = groupOf(character) ?? [];
    return members.every(({ driver }) => driver.peer.address >= low && driver.peer.address <= high);
  });
  if (!first || !bank || members.length < Math.max(2, boards.size)) return undefined;
  const [low = 0, high = 0] = groupOf(bank) ?? [];
  const { peer, channel } = first.driver;
  const broadcast = (text: string, signal: AbortSignal): Promise<void> =>
    channel.transport.broadcast(peer, encodeCommand({ framing: 'dt', address: bank, text }), signal);
  const direct = (some: typeof members): Start => inTurn(some.map(({ driver, targets }) => driver.move(targets)));
  let rest: Start | undefined;

  return async (signal) => {
    if (rest) return rest(signal);
    for (const { driver } of members) if (!(await driver.channel.status()).ready) rest = direct(members);
    if (rest) return rest(signal);
    // Any other board of the bank would run its last string again.
    const hasBystanders = high - low + 1 > members.length;
    for (let count = 0; hasBystanders && count < SENDINGS; count++) await broadcast(NOTHING, signal);
    for (const { driver, targets } of members) {
      await driver.apply(driver.moveString(targets), '');
      driver.expectMotion([...targets.keys()]);
    }
    await broadcast('R', signal);
    const behind: typeof members = [];
    for (const member of members) if (!(await hasStarted(member.driver, member.targets))) behind.push(member);
    rest = direct(behind);
    return rest(signal);
  };
}

async function hasStarted(driver: DtDriver, targets: ReadonlyMap<number, number>): Promise<boolean> {
  for (const [axis, target] of targets) {
    for (const { moving, position } of [await driver.sample(axis), await driver.sample(axis)]) {
      if (moving === false && position !== target) return false;
    }
  }
  return true;
}
