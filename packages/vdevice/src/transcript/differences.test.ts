import { describe, expect, test } from 'vitest';
import { readTranscript, runCase, SimulatedStage, Simulation } from '../index.js';

const reply = (text) => `< \\xff/0${text}\\x03\\r\\n`;

describe.each(['instant', 'frame', 'byte'])('going on after a difference, with timing %s', (timing) => {
  /** Each difference as what was sent, and what was received. */
  async function differences(...steps) {
    const text = `timing: ${timing}\ndevices: [{ model: ezhr17en }]\n---\ncase one\n${steps.join('\n')}`;
    const { rig, cases } = readTranscript(text, 't.vbus');
    const found = [];
    const result = await runCase(cases[0], new SimulatedStage(new Simulation(rig.resolve())), (each) =>
      found.push(each),
    );
    expect(result).toMatchObject(found.length > 0 ? { kind: 'failed', line: found[0].line } : { kind: 'passed' });
    return found.map(({ sent, reason }) => [sent, /received (.*)/.exec(reason)?.[1] ?? reason]);
  }

  test('each wrong reply is listed, and the right ones between them are not', async () => {
    expect(
      await differences(
        '> /1?2\\r',
        reply('`1'),
        '> /1Q\\r',
        reply('`'),
        '> /1?0\\r',
        reply('`{5..9}'),
        '> /1Q\\r',
        reply('`'),
      ),
    ).toEqual([
      ['/1?2\\r', '\\xff/0`305064\\x03\\r\\n'],
      ['/1?0\\r', '\\xff/0`0\\x03\\r\\n'],
    ]);
  });

  test('a wrong reply takes no extra time, so a move under way is still where it was', async () => {
    const steps = [
      '> /1V1000P0R\\r',
      reply('@'),
      '> /1&\\r',
      reply('@Other'),
      'wait 100ms',
      '> /1?0\\r',
      reply('@{95..190}'),
    ];
    expect(await differences(...steps)).toHaveLength(1);
  });

  test('a missing reply is listed once, however many steps expected it', async () => {
    expect(await differences('> /2Q\\r', '< \\xff/0', '< `\\x03\\r\\n', '> /1Q\\r', reply('`'))).toEqual([
      ['/2Q\\r', 'nothing within 2000ms'],
    ]);
  });

  test('a reply too many is laid at the command that got it', async () => {
    const steps = [
      '> /1?0\\r',
      'wait 100ms',
      '> /1?2\\r',
      'wait 100ms',
      '> /1Q\\r',
      reply('`'),
      '> /1?6\\r',
      'wait 100ms',
    ];
    expect((await differences(...steps)).map(([sent]) => sent)).toEqual(['/1?0\\r', '/1?2\\r', '/1?6\\r']);
  });

  test('of commands sent ahead, only the one with the wrong reply differs', async () => {
    const steps = ['> /1?0\\r', '> /1?6\\r', 'wait 100ms', reply('`7'), reply('`256'), '> /1Q\\r', reply('`')];
    expect((await differences(...steps)).map(([, received]) => received)).toEqual(['\\xff/0`0\\x03\\r\\n']);
  });

  test('a failed check is listed too, and a step that cannot be taken ends the case', async () => {
    const steps = ['check bus-1 axes.0.position 1..2', 'power nobody off', '> /1?0\\r', reply('`7')];
    expect((await differences(...steps)).map(([, reason]) => reason)).toEqual([
      'axes.0.position is 0, not 1..2',
      expect.stringContaining('unknown device'),
    ]);
  });
});
