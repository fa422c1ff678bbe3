import { describe, expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

/** A step is bytes to send, milliseconds to wait, or something done to the device. */
function notesAfter(device, steps) {
  const rig = bench([device]);
  for (const step of steps) {
    if (typeof step === 'string') rig.ask(step);
    else if (typeof step === 'number') rig.wait(step);
    else step(rig.device);
  }
  rig.wait(0);
  return rig.notes;
}

const set = (inputs) => (device) => device.setInputs(inputs);
const jam = (device) => device.setJammed(1, true);
const ezhr = { model: 'ezhr17en' };
const quad = { model: 'ezquad-servo' };
const pmc = { model: 'pmc005b4' };

describe('a note gives the cause and the remedy of', () => {
  test.each([
    ['LF in place of CR', ezhr, ['/1?0\n'], /ignored "\/1\?0": it ended with LF, and this board waits for CR/],
    ['a command with no end', ezhr, ['/1?0', '/1Q\r'], /another command began.*end each command with CR/],
    ['a missing R', ezhr, ['/1A100\r', '/1A200R\r'], /holds "A100".*no R.*add one/],
    ['a busy board', ezhr, ['/1P0R\r', '/1Z9R\r'], /error 15: the board is busy running "P0"; poll Q/],
    [
      'a query that takes a running string to another axis',
      { model: 'ez4axis' },
      ['/1aM1A100A200R\r', '/1aM2?0\r'],
      /"A200" in the running string will now go to axis 2.*put an aM before it/,
    ],
    ['an R that ends no halt', ezhr, ['/1P0R\r', '/1R\r'], /busy and not halted/],
    ['an R with nothing held', ezhr, ['/1R\r'], /nothing to run/],
    ['an empty slot', ezhr, ['/1e3R\r'], /program 3 is empty; store it with s3/],
    ['a command during a store', ezhr, ['/1s1P1R\r', 999, '/1Q\r'], /storing.*1 s; wait/],
    ['a command begun during a store', ezhr, ['/1s1P1R\r', 999, '/1Q', 2, '\r'], /ignored "\/1Q".*storing/],
    ['too many commands to store', ezhr, [`/1s1${'P1'.repeat(26)}R\r`], /stores 26 commands, and a slot holds 25/],
    ['a string that is too long', pmc, [`/1${'P1'.repeat(130)}R\r`], /261 characters, and the board holds 256; split/],
    ['a string that is cut short', quad, [`/1${'M0'.repeat(130)}R\r`], /cut a string short.*261 characters/],
    ['a bad operand', ezhr, ['/1m999R\r'], /stopped at "m999".*error 3: m takes 0 to 100, not 999/],
    ['an unknown command', ezhr, ['/1Y5R\r'], /error 2: the EZHR17EN has no command "Y"/],
    ['a query to a group', ezhr, ['/_?0\r'], /no board answers a group address/],
    ['a bad checksum', ezhr, ['\x0211A12345R\x03$'], /bad checksum.*is 0x23/],
    ['a missing sequence byte', ezhr, ['\x021Q\x03a'], /0x51 follows the address, where a sequence byte/],
    ['a repeated OEM frame', ezhr, ['\x0213P100R\x030', '\x021;P100R\x038'], /repeat bit.*a new number/],
    ['OEM on a PMC005', pmc, ['\x0211Q\x03P'], /only takes DT frames/],
    ['replies that are turned off', ezhr, ['/1n256R\r', '/1Q\r'], /n256 has turned replies off/],
    ['the wrong sensor polarity', ezhr, ['/1f1Z9999R\r', 1000], /still reads as tripped.*polarity \(f\)/],
    ['a home that is too far', ezhr, ['/1Z100R\r', 1000], /no home sensor within 500 steps; give Z a larger/],
    ['an index passed too fast', ezhr, ['/1N2Z9999R\r', 1000], /can miss it above 10000; lower V/],
    ['a limit that is hit', ezhr, ['/1n2D9000R\r', 1000], /axis 1 stopped: its lower limit is active; move the other/],
    ['a limit that is active already', ezhr, ['/1f1n2P1R\r'], /does not move: its upper limit.*polarity/],
    ['a kill switch', ezhr, ['/1n16384P0R\r', 9, set({ switch1: 'low' }), 9], /switch1 is low.*kill any move/],
    ['switch 2 ending a move', ezhr, ['/1P0R\r', 9, set({ switch2: 'low' })], /falling edge on switch2/],
    ['a jog with correction on', ezhr, ['/1n12R\r', set({ switch1: 'low' })], /does not jog.*take 8 out of n/],
    ['a stalled stepper', ezhr, [jam, '/1n8P999R\r', 1000], /overload \(error 9\).*10 retries.*free the axis/],
    ['an empty recovery program', ezhr, [jam, '/1n528P999R\r', 1000], /program 13 is empty; store it with s13/],
    ['a scan with no frequency', ezhr, ['/1aA100R\r'], /frequency is 0; set it with aW/],
    ['a scan that is too fast', ezhr, ['/1aW2000000000aA100R\r'], /scans at 200 Hz.*lower aW/],
    ['a change during an S-curve', ezhr, ['/1aj1P999R\r', '/1V9\r'], /S-curve move, which cannot change/],
    ['a missing second axis', ezhr, ['/1aM2P9R\r'], /axis 2 has no motor; give this board a daughterCard/],
    ['an operand for a missing axis', ezhr, ['/1A1,2R\r'], /ignored operand 2 of "A1,2"/],
    ['a missing drive card', ezhr, ['/1O1R\r'], /"O1" has no effect.*daughterCard/],
    ['a DC motor without N8', { ...ezhr, daughterCard: 'dc-servo' }, ['/1aM2P9R\r'], /DC motor; send N8/],
    ['a held servo', quad, [jam, '/1u50P999R\r', 1000], /overload \(error 9\).*50 ms.*free it/],
    ['a servo that is off', quad, ['/1r0P9R\r'], /r0 has switched its servo off; send r1/],
    ['homing with limits on', quad, ['/1n2Z9R\r'], /limits on.*send n0 first/],
    ['several changes on the fly', quad, ['/1P0R\r', '/1V9L9\r'], /ran only "V9".*one at a time/],
    ['an arc with no diameter', quad, ['/1aaC256R\r'], /diameter is 0; set it with aaA/],
    ['a PMC005 home that finds nothing', pmc, ['/1Z100R\r', 1000], /zeroed, with no error, but not homed/],
    ['a home that a move cuts short', pmc, ['/1Z9999B9R\r'], /gives up homing.*W or \?aS/],
    ['a speed of 0', pmc, ['/1V0P9R\r'], /speed is 0/],
    ['a motor that is off', pmc, ['/1O0P9R\r'], /motor is off; send O1/],
    ['a drive fault', pmc, [set({ 'axis2.fault': 3 })], /axis 2.*over temperature.*U1 and U0/],
    ['an emergency stop that is off', pmc, [set({ estop: 'low' })], /not enabled; send I12/],
    ['a latched emergency stop', pmc, ['/1I12R\r', set({ estop: 'low' }), '/1P9R\r'], /latched; clear it with X1/],
    ['a solenoid with no duty', pmc, ['/1J3R\r'], /0% duty/],
    ['the four-axis rate', pmc, ['/1V64000C0aM2C0aM3C0aM4C0R\r'], /axis 1 is held to 32000 steps\/s/],
  ])('%s', (_what, device, steps, note) => {
    expect(notesAfter(device, steps)).toContainEqual(expect.stringMatching(note));
  });
});

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3'])('ordinary use of the %s gets no note', (model) => {
  const steps = ['/1&\r\n', '/1V5000Z10000R\r', 9000, '/1A1000R\r', '/1?0\r', 9000, '/1s1P5R\r', 1000, '/1e1R\r', 1000];
  expect(notesAfter({ model }, steps)).toEqual([]);
});

test('starting and stopping a PMC005 axis in speed mode gets no note', () => {
  const steps = ['/1V900C0O1R\r', 100, '/1V0E0O0R\r', 100, '/1V900E0O1R\r', 100];
  expect(notesAfter(pmc, steps)).toEqual([]);
});

test('only the board that was addressed explains itself', () => {
  const { ask, notes } = bench([1, 2, 3].map((address) => ({ model: 'ezhr17en', address })));
  ask('/2Y\r');
  expect(notes).toHaveLength(1);
});

test.each('F1 aE2000 aC9 ac9 au9 u9 x9 d9 ao9 am9 ad9 ap1 aP9'.split(' '))(
  'an EZ4AXIS takes %s with a warning, and an EZHR with none',
  (command) => {
    const kinds = ['ez4axis', 'ezhr17en'].map((model) => {
      const { ask, simulation } = bench([{ model }]);
      ask(`/1${command}R\r`);
      expect(ask('/1Q\r')).toBe('\xff/0`\x03\r\n');
      return simulation.notes.map(({ kind, level }) => [kind, level]);
    });
    expect(kinds).toEqual([[['unlisted-command', 'warning']], []]);
  },
);

test.each(['ez4axis', 'ezquad-servo'])('in a line of the %s, K and a new V have no effect, and get notes', (model) => {
  const { ask, notes, device } = bench([{ model }]);
  ask('/1K50V1000,1000L999,999an65536A1000,500R\r', 500);
  ask('/1V9000\r', 400);
  expect(device.state().axes[0].position).toBeCloseTo(900, -1);
  expect(notes).toEqual([expect.stringContaining('K has no effect'), expect.stringContaining('keeps the speed')]);
});
