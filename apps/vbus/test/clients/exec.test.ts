import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { eventually } from './programs.js';
import { Workbench } from './workbench.js';

const exec = (bench, ...args) => bench.vbus('exec', 'ezhr17en', ...args);

describe('the program', () => {
  test('it gets the ports and the control API in its environment, and stdout to itself', async () => {
    const bench = new Workbench();
    writeFileSync(bench.path('vbus.yaml'), 'buses: [{ name: pump-2, tcp: 0, devices: [{ id: x, model: ezhr17en }] }]');
    const script = 'test -c "$VBUS_PORT_PUMP_2" && test "$VBUS_TCP_PUMP_2" -gt 0 && vbus status x --json';
    const { status, stdout, stderr } = await bench.vbus('exec', '--json', '--', 'sh', '-c', script);
    expect([status, JSON.parse(stdout).id]).toEqual([0, 'x']);
    expect(stderr).toContain('"name":"pump-2"');
  });

  test('its arguments and stdin arrive untouched', async () => {
    const { stdout } = await new Workbench().shell(
      `echo in | vbus exec gen2 -- sh -c 'cat; printf "[%s]" "$@"' sh --trace -- 'a b' '' '$HOME'`,
    );
    expect(stdout).toBe('in\n[--trace][--][a b][][$HOME]');
  });

  test.each([
    [['sh', '-c', 'exit 42'], 42],
    [['sh', '-c', 'kill -KILL $$'], 137],
    [['no-such-program'], 127],
    [['/dev/null'], 126],
  ])('%j gives status %i and leaves nothing behind', async (program, status) => {
    const bench = new Workbench();
    expect(await exec(bench, '--', ...program)).toMatchObject({ status, stdout: '' });
    expect(readdirSync(bench.path('tmp'))).toEqual([]);
  });

  test('a note on its last command still comes out', async () => {
    const { stderr } = await new Workbench().shell(
      `printf 'buses: [{ name: a, timing: instant, devices: [{ model: ezhr17en }] }]' > vbus.yaml
       vbus exec -- sh -c 'printf "/1?0\\n" > "$VBUS_PORT_A"'`,
    );
    expect(stderr).toContain('LF');
  });

  test('without a compiler it runs anyway, and vbus says what is missing', async () => {
    const bench = new Workbench().withoutCompiler();
    const { status, stdout, stderr } = await exec(bench, '--', 'echo', 'ran');
    expect([status, stdout]).toEqual([0, 'ran\n']);
    expect(stderr).toMatch(/without modem lines.*no C compiler/);
  });

  test('without a compiler it is not run if an alias would lead to a real device', async () => {
    const bench = new Workbench().withoutCompiler();
    writeFileSync(bench.path('real'), '');
    expect(await exec(bench, '--as', 'free', '--', 'echo', 'ran')).toMatchObject({ status: 0, stdout: 'ran\n' });
    expect(await exec(bench, '--as', 'real', '--', 'echo', 'ran')).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/was not run.*the real real.*no C compiler/),
    });
  });

  test('--no-preload leaves the library out', async () => {
    expect(await exec(new Workbench(), '--no-preload', '--', 'printenv', 'LD_PRELOAD')).toMatchObject({ stdout: '' });
  });
});

describe('signals', () => {
  /** Prints each signal that it gets, and ends on SIGTERM. */
  async function startListener(bench) {
    const listener = `
      for (const name of ['SIGINT', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2']) process.on(name, () => console.log(name));
      process.on('SIGTERM', () => setTimeout(() => process.exit(7), 200));
      process.stdin.resume().on('end', () => process.exit());
      console.log('ready');`;
    const running = bench.start('exec', 'gen2', '--', process.execPath, '-e', listener);
    await eventually(() => expect(running.stdout).toBe('ready\n'));
    return running;
  }

  test('each is passed on, and the rig stays up until the program has ended', async () => {
    const bench = new Workbench();
    const running = await startListener(bench);
    for (const signal of ['SIGINT', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2', 'SIGINT']) {
      running.stdout = '';
      running.child.kill(signal);
      await eventually(() => expect(running.stdout).toBe(`${signal}\n`));
    }
    running.child.kill('SIGTERM');
    expect([await running.status, readdirSync(bench.path('tmp'))]).toEqual([7, []]);
  });

  test('Ctrl-C, which goes to the whole process group, reaches the program once', async () => {
    const running = await startListener(new Workbench());
    process.kill(-running.child.pid, 'SIGINT');
    await eventually(() => expect(running.stdout).toContain('SIGINT'));
    running.child.kill('SIGTERM');
    await running.status;
    expect(running.stdout).toBe('ready\nSIGINT\n');
  });
});

describe('bad calls', () => {
  test.each([
    [['true'], 'name the program after --'],
    [['--'], 'name the program after --'],
    [['--as', '/dev/ttyUSB0=gantry', '--', 'true'], 'gantry'],
    [['--as', '=ezhr17en', '--', 'true'], '/dev/ttyUSB0=BUS'],
    [['--as', '/dev/a', '--as', '/dev/a', '--', 'true'], '/dev/a twice'],
    [['--as', '/dev/a', '--as', '/dev/a/b', '--', 'true'], 'cannot both be ports'],
    [['--as', '/dev/a', '--no-preload', '--', 'true'], '--no-preload'],
    [['--wine', '../c:=ezhr17en', '--', 'true'], 'COM3=BUS'],
  ])('%j exits 2 and mentions %s', async (args, cause) => {
    const bench = new Workbench();
    expect(await exec(bench, ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
    expect(readdirSync(bench.path('tmp'))).toEqual([]);
  });

  test('two buses cannot share a variable', async () => {
    const bench = new Workbench();
    const bus = (name) => ({ name, devices: [{ model: 'gen2' }] });
    writeFileSync(bench.path('vbus.yaml'), JSON.stringify({ buses: [bus('a-b'), bus('a_b')] }));
    expect(await bench.vbus('exec', '--', 'true')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would share VBUS_PORT_A_B'),
    });
  });
});

describe('--wine', () => {
  test('without Wine it says so, and runs nothing', async () => {
    const bench = new Workbench();
    bench.env.WINE = 'no-such-wine';
    const { status, stderr } = await exec(bench, '--wine', 'COM3', '--', 'touch', 'ran');
    expect([status, existsSync(bench.path('ran'))]).toEqual([1, false]);
    expect(stderr).toContain('Install Wine');
  });
});
