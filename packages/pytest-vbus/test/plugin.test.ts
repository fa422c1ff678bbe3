import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually, need } from '../../../apps/vbus/test/clients/programs.js';
import { PACKAGE, pythonBench } from './python-bench.js';

const ini = (rig) => `[pytest]\nvbus_rig = ${rig}\n`;
const passed = (count) => ({ status: 0, stdout: expect.stringContaining(` ${count} passed`) });

test("pip installs it, and the manual's example then passes with no more set-up", async (context) => {
  need(context, 'python:pip', 'python:setuptools', 'python:wheel');
  const manual = readFileSync(new URL('../../../docs/pytest.md', import.meta.url), 'utf8');
  const block = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(manual)[1];
  const workbench = pythonBench(context, { 'pytest.ini': block('ini'), 'test_manual.py': block('python') });
  cpSync(PACKAGE, workbench.path('.source'), { recursive: true });
  Object.assign(workbench.env, { PYTHONPATH: workbench.path('.site'), PYTEST_PLUGINS: undefined });
  const install = 'python3 -m pip install --no-index --no-build-isolation --target .site ./.source';
  expect(await workbench.shell(`${install} && pytest`)).toMatchObject(passed(2));
  expect(existsSync(workbench.path('.site/pytest_vbus/py.typed'))).toBe(true);
});

test('each member of the fixture acts on the rig, which leaves nothing behind', async (context) => {
  const workbench = pythonBench(context, {
    'pytest.ini': ini('ezhr17en@1,2 kta290 --clock manual'),
    'test_suite.py': readFileSync(new URL('suite.py', import.meta.url)),
  });
  expect(await workbench.shell('pytest')).toMatchObject(passed(11));
  expect(readdirSync(workbench.path('tmp')).filter((name) => name.startsWith('vbus'))).toEqual([]);
});

test.for(['short', 'line'])(
  'with --tb=%s, a failure in a test or its teardown shows its own notes and a report',
  async (style, context) => {
    const workbench = pythonBench(context, {
      'vbus.yaml': 'buses: [{ name: b, devices: [{ model: ezhr17en }] }]',
      'test_it.py': `
import pytest, serial

@pytest.fixture
def broken(rig):
    yield
    raise RuntimeError

def test_passes(rig):
    serial.Serial(rig.port()).write(b"/7Q\\r")

@pytest.mark.parametrize("name", ["../a", "..:a"])
def test_fails(rig, name):
    serial.Serial(rig.port()).write(b"/1A500\\r")
    assert False

def test_teardown(broken):
    pass
`,
    });
    const { status, stdout } = await workbench.shell(`pytest --show-capture=no --tb=${style}`);
    expect(status).toBe(1);
    expect(stdout).toMatch(/vbus notes.*error {2}missing-run {2}b {2}b-1 {2}holds "A500"/s);
    expect(stdout).not.toContain('/7Q');
    const reports = [...stdout.matchAll(/^Report: (.*)$/gm)].map(([, path]) => path);
    expect(reports.map((path) => readFileSync(path, 'utf8').slice(0, 15).toLowerCase())).toEqual(
      Array(3).fill('<!doctype html>'),
    );
    expect(readdirSync(workbench.path('vbus-reports'))).toHaveLength(4);
  },
);

const PARALLEL = `
import pathlib, pytest, serial

@pytest.mark.parametrize("steps", range(1, 7))
def test_move(rig, steps, worker_id):
    pathlib.Path(worker_id).write_text(rig.port())
    with serial.Serial(rig.port()) as port:
        port.write(b"/1P%dR\\r" % steps)
        for _ in range(10):
            rig.advance(10)
    assert rig.device().state()["axes"][0]["position"] == steps
`;

test.for([
  ['each start a rig', 'pytest -n 2', 2],
  ['take turns on the rig of vbus exec', 'vbus exec ezhr17en --strict -- pytest -n 2 -o vbus_rig=unused', 1],
])('parallel workers %s', async ([, command, rigCount], context) => {
  need(context, 'python:xdist');
  const workbench = pythonBench(context, { 'pytest.ini': ini('ezhr17en'), 'test_it.py': PARALLEL });
  expect(await workbench.shell(command)).toMatchObject(passed(6));
  expect(new Set(['gw0', 'gw1'].map((name) => readFileSync(workbench.path(name), 'utf8'))).size).toBe(rigCount);
});

test('the rig ends when pytest is killed', async (context) => {
  const workbench = pythonBench(context, {
    'pytest.ini': ini('ezhr17en'),
    'test_it.py': 'import os\ndef test_dies(rig):\n    os.symlink(rig.port(), "port")\n    os.kill(os.getpid(), 9)\n',
  });
  await workbench.shell('pytest');
  expect(readdirSync(workbench.folder)).toContain('port');
  await eventually(() => expect(existsSync(workbench.path('port'))).toBe(false));
});

test.for([
  ['no rig', 'pytest', 'Put `vbus_rig = rig.yaml` in pytest.ini'],
  ['a wrong rig', 'pytest -o vbus_rig=ezhr17', 'did you mean "ezhr17en"'],
  ['no vbus', 'rm bin/vbus; PATH=bin pytest -o vbus_rig=ezhr17en', 'vbus is not on the PATH'],
])('with %s, the tests that need one say so and the others pass', async ([, command, cause], context) => {
  const workbench = pythonBench(context, { 'test_it.py': 'def test_a(rig): pass\ndef test_b(): pass\n' });
  const { stdout } = await workbench.shell(command);
  expect(stdout).toContain(cause);
  expect(stdout).toContain('1 passed, 1 error');
});
