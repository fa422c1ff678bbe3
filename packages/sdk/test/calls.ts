// Every public call that moves or sets something, with what must be true of the machine once it has resolved.
// A call is given the devices under test, their first axes, and `n`, a number from 1 to 400.
import { expect } from 'vitest';
import { MODELS } from './behaviour.js';

const STEPPERS = ['ezhr17en', 'ezhr23enhc', 'ez4axis'];
const PMC = ['pmc005b3', 'pmc005b4'];
const QUAD = ['ezquad-servo'];
const DT = [...STEPPERS, ...QUAD, ...PMC];
const KTA = ['kta290'];
const GEN2 = ['gen2'];
const SEVERAL_AXES = ['ez4axis', ...QUAD, ...PMC, ...KTA, ...GEN2];

/** Where the first axis of each board is, and how fast it runs, when a call is made. */
export const START = 700;
export const SPEED = 2000;

const SPEED_SETTING = { kta290: 'ACCF', gen2: 'setup_maxv_1' };
const speedOf = ({ model, setting }) => setting(SPEED_SETTING[model] ?? 'V');
const line = (options) => ({
  run: ({ bus, axis, other, n }) =>
    bus.moveTogether(
      [
        [axis, START + 200 + n],
        [other, START + 300],
      ],
      options,
    ),
  holds(stage) {
    stage.restsAt(START + 200 + stage.n);
    stage.otherRestsAt(START + 300);
    expect(speedOf(stage)).toBe(SPEED);
  },
});
const stopping = (stop, prepare = ({ axis }) => axis.jog(300)) => ({
  prepare,
  run: stop,
  holds: ({ state }) => expect(state().axes[0].moving).toBe(false),
});
const twoMoves = (n) => (p) =>
  p
    .moveBy(n)
    .wait(60)
    .moveTo(START + 2 * n);
const longProgram = (n) => (p) =>
  [...Array(14)].reduce((q) => q.moveBy(1000 + n).moveBy(-1000), p.add('V', 50_000).add('L', 1000));

export const CALLS = {
  moveTo: {
    models: MODELS,
    run: ({ axis, n }) => axis.moveTo(START + n),
    holds: ({ restsAt, n }) => restsAt(START + n),
  },
  'moveTo 0': { models: MODELS, run: ({ axis }) => axis.moveTo(0), holds: ({ restsAt }) => restsAt(0) },
  moveBy: { models: MODELS, run: ({ axis, n }) => axis.moveBy(-n), holds: ({ restsAt, n }) => restsAt(START - n) },
  'moveBy, then waitUntilIdle': {
    models: MODELS,
    run: ({ axis, n }) =>
      axis.moveBy(n, { wait: false, timeoutMs: n % 2 ? 60_000 : undefined }).then(() => axis.waitUntilIdle()),
    holds: ({ restsAt, n }) => restsAt(START + n),
  },
  home: {
    models: MODELS,
    needsSensors: true,
    prepare: ({ axis }) => axis.enableLimits(),
    run: ({ axis }) => axis.home({ maxTravel: 20_000 }),
    holds({ state, model, setting }) {
      const [{ position, physical, moving }] = state().axes;
      expect([position, moving]).toEqual([0, false]);
      // A stepper goes on to the next full cycle of its coils.
      expect(Math.abs(physical)).toBeLessThanOrEqual(model.startsWith('ezhr') ? 1024 : 64);
      if (DT.includes(model)) expect(setting('n')).toBe(2);
    },
  },
  jog: {
    models: MODELS,
    run: ({ axis, n }) => axis.jog(100 + n),
    holds: (stage) => expect([stage.state().axes[0].moving, speedOf(stage)]).toEqual([true, 100 + stage.n]),
  },
  'axis.stop': { models: MODELS, ...stopping(({ axis }) => axis.stop()) },
  'device.stop': { models: MODELS, ...stopping(({ device }) => device.stop()) },
  'device.stop of a program': {
    models: DT,
    prepare: ({ device }) => device.run((p) => p.forever((lap) => lap.moveBy(5).wait(900)), { wait: false }),
    run: ({ device }) => device.stop(),
    holds: ({ state }) => expect([state().running, state().axes[0].moving]).toEqual([undefined, false]),
  },
  stopAll: { models: MODELS, ...stopping(({ bus }) => bus.stopAll()) },
  moveTogether: { models: MODELS, hasOther: true, ...line({}) },
  'moveTogether on a line': { models: MODELS, hasOther: true, ...line({ interpolate: true }) },
  'moveTogether on one board': { models: SEVERAL_AXES, hasOther: 'axis', ...line({}) },
  'moveTogether on a line of one board': { models: SEVERAL_AXES, hasOther: 'axis', ...line({ interpolate: true }) },
  setSpeed: {
    models: MODELS,
    run: ({ axis, n }) => axis.setSpeed(1000 + n),
    holds: (stage) => expect(speedOf(stage)).toBe(1000 + stage.n),
  },
  'setSpeed during a move': {
    models: MODELS,
    prepare: ({ axis }) => axis.moveTo(15_000, { wait: false }),
    run: ({ axis, n }) => axis.setSpeed(1000 + n),
    holds: (stage) => expect(speedOf(stage)).toBe(1000 + stage.n),
  },
  setAcceleration: {
    models: [...DT, ...GEN2],
    run: ({ axis, model }) =>
      axis.setAcceleration(7 * (model === 'gen2' ? 1000 : /^ez[4q]/.test(model) ? 1525.88 : 6103.5)),
    holds: ({ setting, model }) => expect(setting(model === 'gen2' ? 'setup_accel_1' : 'L')).toBe(7),
  },
  'setAcceleration of a KTA-290': {
    models: KTA,
    run: ({ axis }) => axis.setAcceleration(70_000),
    holds: ({ setting }) => expect(setting('ACCI')).toBe(Math.round(140_000 / (setting('ACCS') + setting('ACCF')))),
  },
  setPosition: {
    models: [...DT, ...KTA],
    run: ({ axis, n }) => axis.setPosition(n),
    holds: ({ state, n }) => expect(state().axes[0]).toMatchObject({ position: n, physical: 1500 + START }),
  },
  'axis.set': {
    models: MODELS,
    run: ({ axis, model, n }) => axis.set(DT.includes(model) ? 'moveCurrent' : 'startSpeed', 30 + (n % 50)),
    holds({ setting, model, n, travelled, hasRestarted }) {
      expect(setting({ kta290: 'ACCS', gen2: 'setup_initv_1' }[model] ?? 'm')).toBe(30 + (n % 50));
      if (!hasRestarted) expect(travelled()).toBe(0);
    },
  },
  'device.set': {
    models: DT,
    run: ({ device, model }) => device.set(PMC.includes(model) ? 'K' : 'ap', 1),
    holds: ({ setting, model }) => expect(setting(PMC.includes(model) ? 'K' : 'ap')).toBe(1),
  },
  enableLimits: {
    models: DT,
    run: ({ axis }) => axis.enableLimits(),
    holds: ({ setting }) => expect(setting('n')).toBe(2),
  },
  setOutputs: {
    models: [...STEPPERS, ...QUAD, ...KTA],
    run: ({ device, model }) =>
      model === 'ezquad-servo'
        ? device.setOutputs(1, { driver2: true })
        : device.setOutputs({ driver2: true, io2: true }),
    holds: ({ outputs }) => expect(outputs(/^(axis1.)?(driver|io)[12]$/)).toEqual([0, 1]),
  },
  setOutput: {
    models: [...DT, ...KTA],
    prepare: ({ device, model }) => device.setOutput(outputOf(model, 1), true),
    run: ({ device, model }) => device.setOutput(outputOf(model, 2), true),
    // A restart turns the first one off, and the call does not say that it turns it on again.
    holds: ({ outputs, hasRestarted }) =>
      expect(outputs(/^(axis1.)?(driver|io|solenoid)[12]$/).map(Boolean)).toEqual([
        hasRestarted ? expect.anything() : true,
        true,
      ]),
  },
  setSolenoids: {
    models: PMC,
    run: ({ device }) => device.setSolenoids(30, 70),
    holds: ({ outputs }) => expect(outputs(/solenoid/)).toEqual([30, 70]),
  },
  setRelay: {
    models: KTA,
    run: ({ device }) => device.setRelay(2, true),
    holds: ({ outputs }) => expect(outputs(/relay2/)).toEqual([1]),
  },
  setDirectionOutput: {
    models: KTA,
    run: ({ device, n }) => device.axis(4).setDirectionOutput(n % 2 ? true : { tenths: 600 }),
    holds: ({ outputs }) => expect(outputs(/direction4/)).toEqual([1]),
  },
  setOptions: {
    models: KTA,
    run: ({ device, n }) => device.setOptions({ individual: true, checksum: n % 2 === 1 }),
    holds: ({ setting, n }) => expect(setting('OPTN')).toBe(n % 2 ? 7 : 5),
  },
  leaveLimit: {
    models: KTA,
    needsSensors: true,
    prepare: ({ rig, state }) => rig.device('tested').push(1, -state().axes[0].physical - 5),
    run: ({ axis }) => axis.leaveLimit(1),
    holds: ({ state }) => expect(state().axes[0]).toMatchObject({ physical: 1, moving: false }),
  },
  setBaudRate: {
    models: [...DT, ...KTA],
    run: ({ device }) => device.setBaudRate(19_200),
    async holds({ state, device }) {
      expect(state().baudRate / 19_200).toBeCloseTo(1, 2);
      await device.status();
    },
  },
  save: {
    models: [...PMC, ...KTA, ...GEN2],
    prepare: ({ axis, model }) => axis.set(model === 'kta290' ? 'ACCI' : 'accelerationFactor', 77),
    run: ({ device }) => (device.saveSettings ?? device.save ?? device.saveSetup).call(device),
    holds({ rig, setting, model }) {
      rig.device('tested').setPower('cycle');
      expect(setting({ kta290: 'ACCI', gen2: 'setup_accel_1' }[model] ?? 'L')).toBe(77);
    },
  },
  defaultSetup: {
    models: GEN2,
    run: ({ device }) => device.defaultSetup(),
    holds: (stage) => expect(speedOf(stage)).toBe(8000),
  },
  write: {
    models: GEN2,
    run: ({ device, n }) => device.write('setup_fwdbacklash_1', n),
    holds: ({ setting, n }) => expect(setting('setup_fwdbacklash_1')).toBe(n),
  },
  clearEmergencyStop: {
    models: PMC,
    async prepare({ device, rig }) {
      await device.set('emergencyStopMode', 12);
      rig.device('tested').setInputs({ estop: 'low' });
    },
    run: ({ device }) => device.clearEmergencyStop(),
    holds: ({ state }) => expect(state().error).toBeUndefined(),
  },
  run: {
    models: DT,
    run: ({ device, n }) => device.run(twoMoves(n)),
    holds: ({ restsAt, n }) => restsAt(START + 2 * n),
  },
  'run of a loop': {
    models: DT,
    run: ({ device, n }) => device.run((p) => p.repeat(4, (lap) => lap.moveBy(n))),
    holds: ({ restsAt, n }) => restsAt(START + 4 * n),
  },
  'run of a long string': {
    models: DT,
    run: ({ device, n }) => device.run(longProgram(n % 9)),
    holds: ({ restsAt, n }) => restsAt(START + 14 * (n % 9)),
  },
  'run, then waitUntilIdle': {
    models: DT,
    run: ({ device, axis, n }) =>
      device
        .run((p) => p.moveBy(n), { wait: false, timeoutMs: n % 2 ? 60_000 : undefined })
        .then(() => axis.waitUntilIdle()),
    holds: ({ restsAt, n }) => restsAt(START + n),
  },
  runStored: {
    models: DT,
    async prepare({ device, n }) {
      await device.store(1, (p) => p.moveBy(n).jump(2));
      await device.store(2, twoMoves(n));
    },
    run: ({ device }) => device.runStored(1),
    holds: ({ restsAt, n }) => restsAt(START + 2 * n),
  },
  store: {
    models: DT,
    run: ({ device, n }) => device.store(3, (p) => p.moveBy(n)),
    holds: ({ state, n, travelled }) => expect([state().programs, travelled()]).toEqual([{ 3: `P${n}` }, 0]),
  },
  erase: {
    models: DT,
    prepare: ({ device }) => device.store(3, (p) => p.moveBy(1)),
    run: ({ device }) => device.erase(3),
    holds: ({ state }) => expect(state().programs).toEqual({}),
  },
  arc: {
    models: QUAD,
    run: ({ device }) => device.arc({ diameter: 400, startDegrees: 0, sweepDegrees: 90, speed: 2000 }),
    holds: ({ restsAt }) => restsAt(START + 200),
  },
  // A raw command says only that it was carried out once.
  command: {
    models: MODELS,
    run: ({ device, model, n }) =>
      device.command({ kta290: `RMOV ${n}`, gen2: `write increment_1 ${n}` }[model] ?? `P${n}R`),
    async holds({ rig, travelled, n, hasRestarted }) {
      await rig.advance(5000);
      if (!hasRestarted) expect(travelled()).toBe(n);
    },
  },
};

function outputOf(model, number) {
  if (model === 'ezquad-servo') return `axis1.driver${number}`;
  return `${model === 'kta290' ? 'io' : PMC.includes(model) ? 'solenoid' : 'driver'}${number}`;
}
