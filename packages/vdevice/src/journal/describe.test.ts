import { expect, test } from 'vitest';
import { builtInModels } from '../boards/models.js';
import { defineRig } from '../rig/source.js';
import { Simulation } from '../simulation.js';
import { bytesOf } from '../text/bytes.js';
import { briefOf, panelOf } from './describe.js';

function bench(keys) {
  const simulation = new Simulation(defineRig({ buses: [{ name: 'bus', devices: [{ id: 'x', ...keys }] }] }).resolve());
  const device = simulation.device('x');
  let received = '';
  simulation.bus().attach({ receive: (bytes) => (received += Buffer.from(bytes).toString('latin1')) });
  const send = (line, waitMs = 100) => {
    received = '';
    simulation.bus().write(bytesOf(line + device.spec.model.protocol.lineEnd));
    simulation.clock.advance(waitMs);
    return received;
  };
  return { simulation, device, send, panel: () => panelOf(device, device.state().settings) };
}

const models = builtInModels.map(({ name, addresses }) => [name, addresses.at(-1)]);

test.each(models)('the buttons of the %s move, jog, stop and home each axis, with no error', (model, address) => {
  const { simulation, device, send, panel } = bench({ model, address });
  expect(panel().drive).toHaveLength(device.spec.axes.length);
  for (const [index, { home, move, forwards, backwards, stop }] of panel().drive.entries()) {
    const after = (template, number, waitMs = 60_000) => {
      send(template.replace('{n}', number), waitMs);
      return device.state().axes[index];
    };
    expect([after(move, 900), after(forwards, 50), after(backwards, 200)].map(({ position }) => position)).toEqual([
      900, 950, 750,
    ]);
    expect(after(forwards, model === 'gen2' ? 2000 : 1_000_000, 50).moving).toBe(true);
    expect(after(stop, '').position).toBeLessThan(model === 'gen2' ? 2750 : 500_000);
    if (home && device.spec.axes[index].lower !== null) expect(after(home, '', 600_000).position).toBe(0);
  }
  expect(simulation.notes.filter(({ level }) => level === 'error')).toEqual([]);
});

test.each(models)('every setting of a fresh %s has a meaning, and is at its default', (model) => {
  const { device, panel } = bench({ model });
  for (const [name, value] of Object.entries(device.state().settings)) {
    const { summary, default: usual = value } = panel().settings[name] ?? {};
    expect([name, typeof summary, value]).toEqual([name, 'string', usual]);
  }
});

test.each([
  ['ezhr17en', ['/1Q', '/1?0', '/1', '/1&', '/1?4R'], ['/1T', '/1R', '/1A5R', '/1V5', '/1X']],
  ['pmc005b4', ['/1?aS', '/1aM2?0'], ['/1T2', '/1B5R']],
  ['kta290', ['@1 STAT', '@1 POSN', '@2 RDAN 1'], ['@1 POSN 5', '@1 STOP', '@1 SAVE']],
  ['gen2', ['read status_1'], ['write target_1 5', 'stopall']],
])('the %s tells commands that only read from the others', (model, queries, others) => {
  const { panel } = builtInModels.find(({ name }) => name === model);
  expect([...queries, ...others].filter((line) => panel.isQuery(bytesOf(`${line}\r`)))).toEqual(queries);
});

test.each([
  ['ezhr17en', 'switch1', '/1?4', undefined],
  ['ezhr17en', 'switch1', '/1?4', '/1at110000R'],
  ['ezquad-servo', 'axis1.adc1', '/1?4', undefined],
  ['pmc005b4', 'gpio', '/1?4', undefined],
  ['kta290', 'an1', '@1 RDIO', undefined],
])("on the %s, %s changes the board's answer at the threshold that the page is told", (model, input, query, setup) => {
  const { device, send, panel } = bench({ model });
  if (setup) send(setup);
  const volts = panel().thresholds[input];
  const [low, below, above, high] = ['low', volts - 0.001, volts + 0.001, 'high'].map((level) => {
    device.setInputs({ [input]: level });
    return send(query);
  });
  expect([below, above]).toEqual([low, high]);
  expect(low).not.toBe(high);
});

test.each([
  ['/1H01A5R', 'switch1 to go low, or for R'],
  ['/1H13A5R', 'opto1 to go high, or for R'],
  ['/1ap1H11A5R', 'switch1 to go low, or for R'],
  ['/1M2000R', '2000 ms to pass'],
  ['/1V10A500R', 'the motion to end'],
  ['/1gS11e1G0R', 'an input to change'],
  ['/1V10R', undefined],
])('after %s the program waits for %s', (line, words) => {
  const { device, send } = bench({ model: 'ezhr17en' });
  send(line);
  expect(device.state().waitsFor).toBe(words);
});

test('a board is stalled while its carriage is held, has lost steps afterwards, and is well once homed', () => {
  const { device, send } = bench({ model: 'ezhr17en', axes: [{ motor: { maxRpm: 60 } }] });
  const troubles = ['/1P0R', '/1T', '/1V20000Z9000000R'].map((line) => {
    send(line, 10_000);
    return briefOf(device).trouble;
  });
  device.setJammed(1, true);
  expect([...troubles, briefOf(device).trouble]).toEqual(['stalled', 'lost steps', undefined, 'jammed']);
});
