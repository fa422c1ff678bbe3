import { expect, test } from 'vitest';
import { machine, machineRig } from '../../test/machine.js';
import { probe } from '../../test/probe.js';
import { readTranscript, transcriptHeader } from '../index.js';

const EZHR = 'model: ezhr17en';

test('positions in a unit become steps, and defaults stay in steps', () => {
  const keys = 'unit: µm, perTurn: 1000/2, microsteps: 16, upper: [10, "20.1"], stops: [-5, 1e3], backlash: 2.5';
  expect(machineRig(`${EZHR}, axes: [{ ${keys} }]`).buses[0].devices[0].axes[0]).toMatchObject({
    unit: 'µm',
    stepsPerTurn: 3200,
    start: 5000,
    lower: 0,
    upper: 64,
    upperBand: [64, 129],
    stops: [-32, 6400],
    backlash: 16,
  });
});

test.each([
  ['ezhr17en', 'stepsPerMm: 100', 'stepsPerMm: unknown key "stepsPerMm"; did you mean "unit"?'],
  ['ezhr17en', 'microstep: 16', 'did you mean "microsteps"?'],
  ['ezhr17en', 'maxRpm: 16', 'it belongs inside "motor"'],
  ['ezhr17en', 'motor: { maxRPS: 1 }', 'motor.maxRPS: unknown key "maxRPS"; did you mean "maxRpm"?'],
  ['ezhr17en', 'motor: { maxRpm: 0 }', 'motor.maxRpm: expected more than 0, got 0'],
  ['ezhr17en', 'motor: { minCurrent: 101 }', 'expected at most 100'],
  ['ezhr17en', 'unit: mm', 'unit: a unit needs "perTurn"'],
  ['ezhr17en', 'perTurn: 2', 'perTurn: this needs a "unit"'],
  ['ezhr17en', 'unit: mm, perTurn: 0', 'perTurn: expected more than 0'],
  ['ezhr17en', 'unit: two words, perTurn: 1', 'expected one short word'],
  ['ezhr17en', 'start: 1.5', 'start: expected a whole number, got 1.5'],
  ['ezhr17en', 'unit: mm, perTurn: 2, stops: [1, 9]', 'starts at 0.1953125 mm, the default of 5000 steps, outside'],
  ['ezhr17en', 'backlash: -1', 'backlash: expected at least 0'],
  ['ezhr17en', 'reversed: 2', 'reversed: expected true or false'],
  ['ezhr17en', 'period: 0', 'period: a period must be at least 2 steps'],
  ['ezhr17en', 'period: 100, lower: [0, 100]', 'lower: the lower sensor would be tripped all the way round'],
  ['ezhr17en', 'lower: [5, 1]', 'lower: the low end of a band must come first'],
  ['ezhr17en', 'lower: [5]', 'expected a band of two numbers'],
  ['ezhr17en', 'upper: opne', 'did you mean "open"?'],
  ['kta290', 'microsteps: 16', 'microsteps: a kta290 has no microstep setting'],
  ['gen2', 'microsteps: 16', 'a gen2 has no microstep setting'],
  ['ezquad-servo', 'microsteps: 16', 'a servo has no microstep setting'],
  ['kta290', 'unit: mm, perTurn: 2', 'give "stepsPerTurn" too'],
  ['gen2', 'unit: mm, perTurn: 2', 'give "stepsPerTurn" too'],
  ['gen2', 'upper: open', 'give both lower and upper'],
  ['ezquad-servo', 'reversed: true', 'reversed: a servo that is wired the other way round'],
])('a %s with the axis { %s } is refused: %s', (model, keys, message) => {
  const read = () => machineRig(`model: ${model}, axes: [{ ${keys} }]`);
  expect(read).toThrow(/^rig\.yaml:2: buses\[0\]\.devices\[0\]\.axes\[0\]/);
  expect(read).toThrow(message);
});

test.each([
  [`${EZHR}, baud: 1200`, 'baud: the EZHR17EN takes 9600'],
  [`${EZHR}, baud: fast`, 'baud: expected a number, got "fast"'],
  [`${EZHR}, buad: 9600`, 'did you mean "baud"?'],
  [`${EZHR}, backlash: 5`, 'it belongs to an axis'],
  [`${EZHR}, stepsPerMm: 5`, 'did you mean "unit"?'],
  ['model: ez4axis, programs: { 0: A1,2 }', 'put a program that holds commas in quotes'],
  ['model: kta290, baud: 3', 'give the rate itself, 9600'],
  ['model: gen2, interface: rs232, baud: 9600', 'fixed at 38400'],
  [`${EZHR}, programs: { 16: V1 }`, 'programs.16: the slots of the ezhr17en are 0 to 15'],
  [`${EZHR}, programs: { 0: V1Y2 }`, 'programs.0: program0 cannot run'],
  ['model: kta290, programs: { 0: V1 }', 'programs: a kta290 stores no programs'],
  [`${EZHR}, inputs: { swich1: low }`, 'inputs.swich1: unknown input "swich1"; did you mean "switch1"?'],
  [`${EZHR}, inputs: { switch1: on }`, 'expected "low", "high", "auto" or a number'],
  [`${EZHR}, inputs: { opto1: low, axis1.lower: high }`, 'the same input as opto1'],
])('the device { %s } is refused: %s', (keys, message) => {
  expect(() => machineRig(keys)).toThrow(/^rig\.yaml:2: /);
  expect(() => machineRig(keys)).toThrow(message);
});

test.each([
  ['from: a.drivr1, to: a.switch2', '.from: a: unknown output or axis "drivr1"; did you mean "driver1"?'],
  ['from: a.axis2, to: a.switch2', '.from: a: unknown output or axis "axis2"; did you mean "axis1"?'],
  ['from: a.driver1, to: stag.switch2', '.to: unknown device "stag"; did you mean "stage"?'],
  ['from: a.driver1, to: a.swich2', '.to: a: unknown input "swich2"; did you mean "switch2"?'],
  ['from: a, to: a.switch2', '.from: expected a device and its pin'],
  ['from: a.driver2, to: a.axis1.lower', '.to: a.opto1 already has a wire, from a.driver1'],
  ['from: a.axis1, to: a.switch2', '.from: a wire from an axis needs "points"'],
  ['from: a.driver1, to: a.stepCount', '.to: stepCount takes a count'],
  ['from: a.axis1, to: a.switch2, points: [[2, 0], [1, 3]]', '.points[1]: the points are out of order'],
  ['from: a.axis1, to: a.switch2, points: [[1, 0], [2, 3]], invert: true', '.invert: a wire with points cannot'],
  ['from: a.driver1, to: a.switch2, inverted: true', '.inverted: unknown key "inverted"; did you mean "invert"?'],
])('the wire { %s } is refused: %s', (wire, message) => {
  const read = () => machineRig([EZHR, `id: stage, ${EZHR}`], ['from: a.driver1, to: a.opto1', wire]);
  expect(read).toThrow(`rig.yaml:6: wires[1]${message}`);
});

test('where ids hold dots, the longest that has the pin wins', () => {
  const devices = ['id: q, model: ezquad-servo', `id: q.axis1, ${EZHR}`];
  const [quad, ezhr] = machineRig(devices, ['from: q.axis1.driver1, to: q.axis1.adc1']).buses.map(
    (bus) => bus.devices[0],
  );
  expect([quad.wires[0].from.device, quad.wires[0].input, ezhr.wires]).toEqual(['q.axis1', 'axis1.adc1', undefined]);
});

test.each([
  ['ezhr17en', '/1b19200R', undefined],
  ['pmc005b3', '/1b19200R', '/1!R'],
  ['kta290', '@1 BAUD 19200', '@1 SAVE'],
])("a %s starts at the rig's baud until it has saved another", (model, change, save) => {
  const { send, state, device, simulation } = machine(`model: ${model}, baud: 115200`);
  const afterCut = (...commands) => {
    for (const command of commands) if (command) send(command, 2000);
    device.setPower('cycle');
    return state().baudRate;
  };
  expect([afterCut(change), afterCut(save), afterCut(change, save)]).toEqual([
    115_200,
    115_200,
    save ? 19_200 : 115_200,
  ]);
  simulation.reset();
  expect(state().baudRate).toBe(115_200);
});

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b4'])(
  "a reset restores a %s's programs and inputs",
  (model) => {
    const { send, state, device, simulation, clock } = machine(
      `model: ${model}, programs: { 0: P7R, 1: P2 }, inputs: { axis1.upper: 1.5 }`,
    );
    clock.advance(1000);
    const before = state();
    expect([before.programs, before.axes[0].position, before.driven.length]).toEqual([{ 0: 'P7', 1: 'P2' }, 7, 1]);
    send('/1s0P9R', 2000);
    device.setInputs({ 'axis1.upper': 'auto' });
    simulation.reset();
    clock.advance(1000);
    expect(state()).toEqual(before);
  },
);

test('a program may be given as the string that stores it', () => {
  const { state } = machine(`${EZHR}, programs: { 0: s0V5, 1: /1s1P1R, 12: /1s12P12R }`);
  expect(state().programs).toEqual({ 0: 'V5', 1: 'P1', 12: 'P12' });
});

test("what a state folder holds wins over the rig's programs, and so does having erased one", () => {
  let file = { program1: 'P11' };
  const store = { load: () => file, save: (_, contents) => (file = contents) };
  const start = () => machine(`${EZHR}, programs: { 0: V5, 1: P1 }`, [], { store });
  const first = start();
  expect(first.state().programs).toEqual({ 0: 'V5', 1: 'P11' });
  expect(first.notes).toMatchObject([{ level: 'info', text: expect.stringContaining('program1') }]);
  first.send('/1s0R', 2000);
  expect(first.device.spec.model.checkEeprom(file)).toBeUndefined();
  expect(start().state().programs).toEqual({ 1: 'P11' });
  expect(machine(EZHR, [], { store }).state()).toMatchObject({ programs: { 1: 'P11' }, ready: true });
});

test("an option of a user's own model wins over the key of the same name", () => {
  const option = (...values) => ({ summary: '', values, default: values[0] });
  const own = { ...probe, options: { baud: option('slow', 300), inputs: option(1, 2), programs: option(false, true) } };
  const [device] = machineRig('model: probe, baud: 300, inputs: 2, programs: true', [], [own]).buses[0].devices;
  expect([device.options, device.hardware.baudRate]).toEqual([{ baud: 300, inputs: 2, programs: true }, 10_000]);
  expect(machine('model: probe, baud: 300', [], { models: [probe] }).state().baudRate).toBe(300);
});

test("a transcript's header keeps the machine, and its wires are refused by line", () => {
  const keys =
    'baud: 19200, programs: { 0: V5 }, inputs: { switch2: low }, axes: [{ unit: mm, perTurn: 2, upper: [3, 4] }]';
  const [bus] = machineRig(`${EZHR}, ${keys}`, ['from: a.axis1, to: a.switch1, points: [[1, 0], [2, 3]]']).buses;
  const text = `${transcriptHeader(bus, 'a case')}wait 1ms\n`;
  expect(readTranscript(text, 'a.vbus').rig.resolve().buses[0].devices).toEqual(bus.devices);
  const line = text.split('\n').findIndex((each) => each.includes('a.switch1')) + 1;
  expect(() => readTranscript(text.replace('a.switch1', 'a.x'), 'a.vbus').rig.resolve()).toThrow(
    `a.vbus:${line}: wires[0].to`,
  );
});
