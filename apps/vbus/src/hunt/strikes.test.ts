import { parseFault, Simulation, shorthandRig } from '@vbus/vdevice';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameLog } from './frames.js';
import { parseKinds, planStrikes } from './strikes.js';

/** Sends each command to the last bus. Returns the frames, and the commands during which a fault struck. */
function play(words, commands, fault = undefined) {
  const rig = shorthandRig(words).resolve();
  const simulation = new Simulation(rig, { faults: fault ? [parseFault(fault.split(' '))] : [] });
  const { frames } = new FrameLog(simulation);
  const struck = [];
  let index = 0;
  simulation.on('note', ({ kind }) => kind === 'fault-struck' && struck.push(index));
  simulation.clock.advance(2000);
  for (; index < commands.length; index++) {
    simulation.buses.at(-1).write(Buffer.from(commands[index], 'latin1'));
    simulation.clock.advance(2000);
  }
  return { rig, frames, struck };
}

/** Which of the commands each planned strike hits. */
function hits(words, commands, kinds) {
  const { rig, frames } = play(words, commands);
  return planStrikes(frames, parseKinds(kinds), rig).map(
    (strike) => play(words, commands, strike.describe().fault).struck,
  );
}

const lines = (...commands) => commands.map((command) => `${command}\r`);

test('the first and the last use of a command are struck, numbers aside, on each board', () => {
  const commands = lines('/1A10R', '/1A100R', '/2A10R', '/1A10R', '/1Q', '/9Q');
  expect(hits(['kta290', 'ezhr17en@1,2'], commands, 'lost-reply')).toEqual([[0], [2], [4], [3]]);
});

test('a command to a bank has no reply to strike', () => {
  expect(hits(['ezhr17en@1,2'], lines('/_A10R'), 'lost-reply,lost-command,power-loss')).toEqual([[0], [0]]);
});

test('commands with spaces are struck', () => {
  expect(hits(['kta290'], lines('@1 RMOV -10', '@1 RMOV 5', '@1 RMOV 5'), 'delay')).toEqual([[0], [2]]);
  expect(hits(['gen2'], lines('read a', 'read a'), 'lost-reply')).toEqual([[0], [1]]);
});

test('a checksum and a sequence number do not make a command distinct', () => {
  const oem = (sequence, text) => {
    const frame = `\x021${sequence}${text}\x03`;
    return frame + String.fromCharCode([...frame].reduce((sum, character) => sum ^ character.charCodeAt(0), 0));
  };
  expect(hits(['ezhr17en'], [oem(1, 'A10R'), oem(2, 'A20R'), oem(3, 'A999R')], 'lost-command')).toEqual([[0], [2]]);
});

test('every strike hits its own command and no other, even where one command contains another', () => {
  const command = fc.constantFrom(...lines('/1?0', '/1?', '/2?0', '/1Q', '/_V100R', '/1V100', '/1V1000R', '/3Q'));
  const kind = fc.constantFrom('lost-command', 'lost-reply', 'delay', 'corrupt-reply', 'power-loss', 'unplug');
  fc.assert(
    fc.property(fc.array(command, { maxLength: 10 }), kind, (commands, kind) => {
      const { rig, frames } = play(['ezhr17en@1,2'], commands);
      for (const strike of planStrikes(frames, parseKinds(kind), rig)) {
        const { fault, story } = strike.describe();
        const [index, ...others] = play(['ezhr17en@1,2'], commands, fault).struck;
        const time = commands.slice(0, index + 1).filter((each) => each === commands[index]).length;
        expect([commands[index], others, time]).toEqual([
          `${strike.command}\r`,
          [],
          Number(/\((\d+)/.exec(story)?.[1] ?? 1),
        ]);
      }
    }),
    { numRuns: 40 },
  );
});
