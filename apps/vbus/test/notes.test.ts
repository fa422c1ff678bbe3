import { describe, expect, test } from 'vitest';
import { up } from '../src/up.js';
import { Descriptor } from './clients/descriptor.js';
import { client, ROOT, user } from './command-line.js';

describe('GET /api/notes', () => {
  test('answers after what was just written, by id, until a reset', async () => {
    await using rig = await up('ezhr17en');
    const { call } = client(rig);
    const notes = async (query = '') => (await call('GET', `/api/notes${query}`)).body.notes;
    const port = new Descriptor(rig.path());
    port.write('/2Q\r/3Q\r');
    expect(await notes()).toMatchObject([{ id: 1, kind: 'no-board', level: 'error', count: 1 }, { id: 2 }]);
    expect(await notes('?since=2')).toEqual([]);
    port.write('/2Q\r/2');
    expect(await notes('?since=2')).toMatchObject([{ id: 3, count: 2 }]);
    expect(await notes('?since=3&ended=true')).toMatchObject([{ kind: 'unfinished-command' }]);
    const heard = [];
    rig.on('note', ({ kind }) => heard.push(kind));
    port.write('Q\r');
    await call('POST', '/api/reset');
    expect([heard, await notes()]).toEqual([['no-board'], []]);
  });

  test.each(['GET /api/notes', 'POST /api/reset'])('%s misses no command at the end of a long write', async (route) => {
    await using rig = await up('ezhr17en');
    const heard = [];
    rig.on('note', ({ kind }) => heard.push(kind));
    // 2,200 bytes take 2.3 s at 9600 baud.
    new Descriptor(rig.path()).write(`${'/_T\r'.repeat(549)}/2Q\r`);
    await client(rig).call(...route.split(' '));
    expect(heard).toContain('no-board');
  });

  test.each(['since=x', 'since=-1', 'since=', 'ended=1'])('refuses %s', async (query) => {
    await using rig = await up('ezhr17en');
    const answer = await client(rig).call('GET', `/api/notes?${query}`);
    expect(answer).toEqual({ status: 400, body: { error: expect.stringContaining(query.slice(0, 5)) } });
  });
});

test('up() has notes and listeners, and its notes are whole once it is closed', async () => {
  await using rig = await up('ezhr17en', { clock: 'manual' });
  const counts = [];
  const stop = rig.on('note', ({ count }) => counts.push(count));
  await client(rig).ask('/2Q\r/2Q\r/1A5\r');
  expect([counts, rig.notes]).toMatchObject([[1, 2], [{ kind: 'no-board', count: 2 }]]);
  stop();
  await rig.close();
  expect([counts, rig.notes.at(-1).kind]).toEqual([[1, 2], 'missing-run']);
});

describe('vbus exec --strict', () => {
  const send = (text) => `printf '${text}' > "$VBUS_PORT_B"`;
  const exec = (flags, script) => {
    const { vbus, write } = user();
    write(
      'vbus.yaml',
      'buses: [{ name: b, devices: [{ id: x, model: ezhr17en, axes: [{ stops: [-1000, 130000] }] }] }]',
    );
    return vbus('exec', '--no-preload', ...flags.split(' '), '--', 'sh', '-c', script);
  };

  test.each([
    ['a last word that is refused', send('/1Y\\r'), 'command-refused  b  x  refused "Y"'],
    ['a last word with no line end', send('/1A5R'), 'unfinished-command'],
    ['a move that is left running into a stop', send('/1V10000A200000R\\r'), /hard-stop .* at 130000;/],
    [
      'an error before a reset',
      `${send('/2Q\\r')}; sleep 0.2; "${process.execPath}" "${ROOT}apps/vbus/bin/vbus.js" reset`,
      'no-board',
    ],
  ])('fails a program that passed, for %s', async (_, script, listed) => {
    const { status, stderr } = await exec('--strict', script);
    expect(status).toBe(1);
    expect(stderr.split('--strict found')[1]).toMatch(listed);
  });

  test.each([
    ['--strict', send('/1A5R\\r'), 0],
    ['--strict', `${send('/2Q\\r')}; exit 7`, 7],
    ['--strict --allow no-board --allow hard-stop,collision', send('/2Q\\r/1A200000R\\r'), 0],
    ['--strict --allow no-board', send('/2Q\\r/1Y\\r'), 1],
    ['--trace', send('/2Q\\r'), 0],
  ])('%s, around %s, exits with %i', async (flags, script, status) => {
    expect(await exec(flags, script)).toMatchObject({ status });
  });

  test.each([
    ['--strict --allow hardstop', 'did you mean "hard-stop"'],
    ['--allow hard-stop', 'give both'],
  ])('refuses %s before the program runs', async (flags, cause) => {
    expect(await exec(flags, 'echo ran')).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
  });
});
