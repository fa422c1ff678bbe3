import { connect, VbusError } from '@vbus/sdk';
import { createRig } from '@vbus/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CALLS, SPEED, START } from './calls.js';

const FRAME_FAULTS = [
  'lost-command',
  'lost-reply',
  'corrupt-command',
  'corrupt-reply',
  'noise',
  'delay',
  'split',
  'echo',
];
const LASTING_FAULTS = ['unplug', 'power-loss', 'stuck-sensor', 'jam'];
/** Longer than the ten minutes after which the SDK gives up a wait. */
const HANG_MS = 700_000;
const HOME_INPUT = { ezhr17en: 'opto1', ezhr23enhc: 'opto1', kta290: 'axis1.limit' };

const pairs = Object.entries(CALLS).flatMap(([call, { models }]) => models.map((model) => [call, model]));

const scenarios = fc.noBias(
  fc.record({
    pair: fc.constantFrom(...pairs.filter((pair) => `${pair}`.match(process.env.FUZZ_CALL ?? ''))),
    n: fc.integer({ min: 1, max: 400 }),
    hasChecksum: fc.boolean(),
    isBank: fc.boolean(),
    seed: fc.nat(),
    kind: fc.constantFrom(...FRAME_FAULTS, ...LASTING_FAULTS, 'power-loss', 'power-loss', 'corrupt-command'),
    /** The fault comes this many milliseconds after this frame of the call. */
    frame: fc.oneof(fc.nat(6), fc.nat(20), fc.nat(70)),
    delayMs: fc.nat(40),
    /** No board restarts in less time than a frame takes. */
    durationMs: fc.oneof(fc.integer({ min: 40, max: 400 }), fc.integer({ min: 40, max: 5000 })),
    hitsAll: fc.boolean(),
  }),
);

/** The board under test, another that some calls name, and a bystander. No flipped bit turns one DT address into another. */
function addressesOf({ pair: [, model], isBank }) {
  if (model === 'gen2') return { tested: undefined };
  return model === 'kta290'
    ? { tested: 1, other: 13, bystander: 5 }
    : { tested: 1, other: isBank ? 2 : 4, bystander: isBank ? 4 : 2 };
}

async function setUp(rig, scenario) {
  const { pair, n, hasChecksum } = scenario;
  const [call, model] = [CALLS[pair[0]], pair[1]];
  const bus = await connect(rig.port());
  const isOem = hasChecksum && model.startsWith('ez');
  const [device, second, bystander] = Object.values(addressesOf(scenario)).map((address) =>
    bus.device(model, { address, ...(isOem && { framing: 'oem' }) }),
  );
  const isOnOneBoard = call.hasOther === 'axis' || !second;
  const [axis, other] = [device.axis(1), isOnOneBoard && call.hasOther ? device.axis(2) : second?.axis(1)];
  for (const card of hasChecksum && model === 'kta290' ? [device, second, bystander] : []) {
    await card.setOptions({ checksum: true });
    await card.save();
  }
  // Its last string is a move by a distance, which any R that reaches it would repeat.
  await bystander?.run?.((p) => p.moveBy(10));
  for (const each of call.hasOther ? [other, axis] : [axis]) {
    await each.setSpeed(SPEED);
    if (model === 'kta290') await each.set('ACCI', 100);
    await each.moveTo(START);
  }

  const state = (id = 'tested') => rig.device(id).state();
  const otherState = () => (isOnOneBoard ? state().axes[1] : state('other').axes[0]);
  const zeros = [state().axes[0], call.hasOther && otherState()].map((each) => each?.physical - START);
  const stage = {
    ...{ rig, bus, device, axis, other, model, n, state, hasRestarted: false, seesCarriage: true },
    setting: (name) => state().settings[name] ?? state().settings[`axis1.${name}`],
    outputs: (pattern) => Object.entries(state().outputs).flatMap(([name, value]) => (pattern.test(name) ? value : [])),
    travelled: () => (stage.seesCarriage ? state().axes[0].physical - zeros[0] : state().axes[0].position) - START,
    restsAt: (target) => restsAt(state().axes[0], zeros[0], target),
    otherRestsAt: (target) => restsAt(otherState(), zeros[1], target),
  };
  function restsAt({ position, physical, moving }, zero, target) {
    const off = (stage.seesCarriage ? physical - zero : position) - target;
    expect([position, moving]).toEqual([target, false]);
    expect(Math.abs(off)).toBeLessThanOrEqual(model === 'ezquad-servo' ? 20 : 0);
  }
  await call.prepare?.(stage);
  return stage;
}

function faultOf({ pair: [, model], kind, delayMs, durationMs, hitsAll }) {
  if (FRAME_FAULTS.includes(kind)) return { kind, count: 1, ...(kind === 'delay' && { delayMs: durationMs }) };
  const device = kind === 'unplug' || (kind === 'power-loss' && hitsAll) ? {} : { device: 'tested' };
  return {
    kind,
    delayMs,
    durationMs,
    ...device,
    ...(kind === 'stuck-sensor' && { input: HOME_INPUT[model] ?? 'axis1.lower' }),
  };
}

/** What the wire cannot show, as docs/sdk.md lists it. */
function isBeyondTheWire({ pair: [name, model], kind, hasChecksum }, strike, sent) {
  if (!strike) return false;
  if (kind === 'jam' || kind === 'stuck-sensor')
    return CALLS[name].needsSensors || (kind === 'jam' && name === 'command');
  if (kind === 'power-loss') {
    const toTested = sent.filter(({ text }) => model === 'gen2' || /^([^@]1|@[1-4] )/.test(text));
    return strike.timeMs >= toTested.at(-1).timeMs;
  }
  if (kind !== 'corrupt-command' || (hasChecksum && /^(ez|kta)/.test(model))) return false;
  const { text } = sent.findLast(({ timeMs }) => timeMs <= strike.timeMs);
  // These cannot be read back: a KTA-290's moves, the poll Q, a bank's address, and a long string on an EZQUAD.
  if (model === 'kta290') return /MO?V /.test(text);
  return /^\/(\dQ|AR)\r/.test(text) || (model === 'ezquad-servo' && text.length > 68);
}

async function check(scenario) {
  const [name, model] = scenario.pair;
  const call = CALLS[name];
  const devices = Object.entries(addressesOf(scenario)).map(([id, address]) => ({
    id,
    model,
    ...(address && { address, axes: [{ start: 1500, lower: 0 }] }),
  }));
  using rig = createRig({ buses: [{ name: 'bus', devices }] }, { seed: scenario.seed });
  const stage = await setUp(rig, scenario);
  const unnamed = devices.filter(({ id }) => id === 'bystander' || (id === 'other' && call.hasOther !== true));
  const places = () => unnamed.map(({ id }) => stage.state(id).axes.map(({ physical, moving }) => [physical, moving]));
  const placesBefore = places();

  const sent = [];
  const log = [];
  let strike: { timeMs: number } | undefined;
  let isOver = false;
  rig.on('note', ({ text, timeMs }) => {
    if (/^fault \d+ struck/.test(text)) strike ??= { timeMs };
    log.push(`${timeMs.toFixed(0)} ${text}`);
  });
  stage.bus.on('traffic', ({ direction, bytes, timeMs }) => {
    const text = Buffer.from(bytes).toString('latin1');
    log.push(`${timeMs.toFixed(0)} ${direction} ${JSON.stringify(text)}`);
    if (direction === 'sent' && sent.push({ text, timeMs }) === scenario.frame + 1 && !isOver)
      rig.addFault(faultOf(scenario));
  });
  let alarm: { cancel(): void };
  const hang = new Promise((resolve) => {
    alarm = rig.clock.after(HANG_MS, () => resolve(new Error('the call hangs')));
  });
  const error = await Promise.race([
    hang,
    call.run(stage).then(
      () => undefined,
      (thrown) => thrown,
    ),
  ]);
  alarm.cancel();
  isOver = true;

  try {
    if (error && !(error instanceof VbusError && strike)) throw error;
    if (error) expect(error.stack).toContain('calls.ts');
    const exemption = isBeyondTheWire(scenario, strike, sent);
    if (!exemption) expect(places()).toEqual(placesBefore);
    if (!strike) rig.clearFaults();
    stage.hasRestarted = scenario.kind === 'power-loss' && strike !== undefined;
    stage.seesCarriage = scenario.kind !== 'jam' || model === 'ezquad-servo';
    // A board that cannot be reached cannot be stopped either.
    const isStopped = error?.name === 'MoveError' && error.reason !== 'no-reply' && !exemption;
    if (isStopped) expect(stage.state().axes[0].moving).toBe(false);
    if (!error && !exemption) await call.holds(stage);
  } catch (failure) {
    failure.message += `\n${error ?? 'It resolved'}\n${log.slice(-120).join('\n')}`;
    throw failure;
  }
}

test('whatever goes wrong, a call that resolves has done what it says, no other board moves, and no call hangs', async () => {
  await fc.assert(fc.asyncProperty(scenarios, check), { endOnFailure: true });
}, 0);
