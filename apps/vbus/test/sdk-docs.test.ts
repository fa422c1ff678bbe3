import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { up } from '../src/index.js';
import { run, scratchFolder } from './clients/programs.js';
import { ROOT } from './command-line.js';

const examplesIn = (page) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^(?:<!-- rig: (\S+) -->\n)?```js\n(.*?)^```$/gms)].map(
    ([, rig, code]) => ({ rig, code }),
  );

/** A user's project, with the built packages installed. */
function project() {
  const cwd = scratchFolder();
  const folders = {
    '@vbus/cli': 'apps/vbus',
    '@vbus/sdk': 'packages/sdk',
    '@vbus/testing': 'packages/testing',
    serialport: 'packages/sdk/node_modules/serialport',
    vitest: 'node_modules/vitest',
    '@types/node': 'node_modules/@types/node',
  };
  for (const [name, folder] of Object.entries(folders)) {
    const link = join(cwd, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, folder), link);
  }
  return {
    write: (name, text) => writeFileSync(join(cwd, name), text),
    node: (...args) => run(process.execPath, args, { cwd, env: { PATH: process.env.PATH, NO_COLOR: '1' } }),
  };
}

test.each(examplesIn('docs/sdk.md'))(
  'example %$ of docs/sdk.md prints what it says, on a $rig',
  async ({ rig, code }) => {
    const running = await up(rig, { speed: 10 });
    onTestFinished(() => running.close());
    const { write, node } = project();
    const opening = "import { connect } from '@vbus/sdk';\nconst bus = await connect('/dev/ttyUSB0');\n";
    const whole = code.startsWith('import') ? code : `${opening}${code}await bus.close();`;
    write('example.mjs', whole.replace('/dev/ttyUSB0', running.path()));
    const stdout = [...code.matchAll(/^console\.log.* \/\/ (.*\n)/gm)].map(([, line]) => line).join('');
    expect(await node('example.mjs')).toMatchObject({ status: 0, stdout, stderr: '' });
  },
);

test('the tests in docs/testing.md pass, and one that fails shows the notes', async () => {
  const { write, node } = project();
  for (const [index, { code }] of examplesIn('docs/testing.md').entries()) write(`example${index}.test.mjs`, code);
  write(
    'failing.test.mjs',
    `import { rigTest } from '@vbus/testing/vitest';
    rigTest('ezhr17en')('no reply', async ({ rig }) => {
      rig.port().write('/1?0\\n');
      await rig.advance(100);
      throw new Error('silence');
    });`,
  );
  const { stdout, stderr } = await node(
    'node_modules/vitest/vitest.mjs',
    'run',
    '--testTimeout=50000',
    '--maxWorkers=1',
  );
  expect(stdout, stderr).toMatch(/Tests +1 failed \| 4 passed/);
  expect(stderr).toMatch(/FAIL +failing/);
  expect(stderr).toContain('it ended with LF');
}, 120_000);

test('each model has the types of its own table', async () => {
  const { write, node } = project();
  write(
    'types.mts',
    `import { connect } from '@vbus/sdk';
    import { createRig } from '@vbus/testing';
    import { SerialPort } from 'serialport';
    await using bus = await connect(createRig('gen2', { serialport: SerialPort }).port());
    await bus.device('ez4axis', { framing: 'oem' }).axis(1).set('aL', 1);
    await bus.device('ezhr17en').set('aP', 1);
    await bus.device('pmc005b4').axis(1).get('L');
    await bus.device('ezhr17en').run((p) => p.add('J', 3).waitUntil({ input: 1, is: 'low' }));
    bus.on('traffic', ({ bytes }) => bytes.length);
    await bus.device('ezhr17en').axis(1, { unit: 'mm', min: 0 }).set('moveCurrent', 50);
    await bus.device('pmc005b3').axis(1).get('holdCurrent');
    await bus.device('kta290').axis(1).set('topSpeed', 100);
    await bus.device('gen2').axis(1).get('startSpeed');
    await bus.device('ezquad-servo').setOutput('axis2.driver4', true);
    for (const device of await bus.detect()) await device.axis(1).home();
    // @ts-expect-error
    bus.device('ezquad-servo').axis(1).set('holdCurrent', 1);
    // @ts-expect-error
    bus.device('pmc005b3').axis(1).get('modes');
    // @ts-expect-error
    bus.device('ezhr17en').setOutput('driver3', true);
    // @ts-expect-error
    bus.device('ezhr17en').axis(1).set('aL', 1);
    // @ts-expect-error
    bus.device('pmc005b3').axis(1).get('n');
    // @ts-expect-error
    bus.device('pmc005b3').run((p) => p.waitUntil({ input: 1, is: 'low' }));
    // @ts-expect-error
    bus.device('pmc005b3', { framing: 'oem' });
    // @ts-expect-error
    bus.device('gen2').write('current_1', 1);
    // @ts-expect-error
    bus.device('gen2', { address: 1 });`,
  );
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target esnext --types node'.split(' ');
  const checked = await node(join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'types.mts');
  expect(checked).toMatchObject({ status: 0, stdout: '' });
});
