import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeEach, describe, expect, test } from 'vitest';
import { need } from '../clients/programs.js';
import { Workbench } from '../clients/workbench.js';

const CHECKS = fileURLToPath(new URL('port_checks.py', import.meta.url));
/** What an EZHR17EN at rest answers to `/1?0`. */
const REPLY = '\xff/0`0\x03\r\n';
/** Root ignores exclusive mode, until it gives up its powers. */
const AS_USER = process.getuid() === 0 ? 'setpriv --bounding-set=-all --inh-caps=-all' : '';

beforeEach((context) => need(context, 'cc', 'python:serial', 'setpriv'));

async function check(flags, checks) {
  const { status, stdout, stderr } = await new Workbench()
    .forClients()
    .shell(`${AS_USER} vbus exec ezhr17en ${flags} -- python3 '${CHECKS}' ${checks}`);
  expect(status, stderr).toBe(0);
  return { found: JSON.parse(stdout), notes: stderr };
}

describe.each([
  ['the library', ''],
  ['the supervisor', '--syscalls'],
])('through %s', (_, flag) => {
  test('framing, the queue, modem lines and counters are those of an adapter', async () => {
    const checks = 'framing old_framing queue discard lines latency custom_divisor replug';
    const { found, notes } = await check(`${flag} --clock manual`, checks);
    expect(found).toEqual({
      framing: {
        '7E1': ['7E1', ''],
        '8O1': ['8O1', ''],
        '7N2': ['7N2', ''],
        '5M1': ['5M1', ''],
        '8N2': ['8N2', REPLY],
        '7S1': ['7S1', REPLY.replace('\xff', '\x7f')],
        '8N1': ['8N1', REPLY],
      },
      old_framing: [
        [true, ''],
        [true, REPLY],
      ],
      // 96 bytes take 100 ms at 9600 baud. Each step has the bytes waiting, whether it is empty, and the bytes sent.
      queue: {
        steps: [
          [96, 0, 0],
          [48, 0, 48],
          [0, 1, 96],
        ],
        afterDrain: 0,
      },
      discard: 256,
      lines: { inputs: [true, true, true, false], outputs: [4, 6], counted: [8, 8], baudBase: 24_000_000 },
      latency: ['16\n', '1\n', '4\n'],
      custom_divisor: ['', REPLY],
      replug: [true, 'Input/output error', 'Inappropriate ioctl for device'],
    });
    expect(notes).toContain('did not hear "/1?0\\r": host at 7E1, board at 8N1');
    expect(notes).toContain('discarded 544 bytes');
  });

  test('a drain waits for the wire, and a client that reopens at once finds the port free and empty', async () => {
    const { found } = await check(flag, 'drain restarted_setting reopen own_link ended_drain');
    expect(found).toEqual({
      drain: { tookWireTime: true, left: 0, replies: 20 },
      reopen: { stale: 0, whileHeld: 'Device or resource busy' },
      restarted_setting: 0,
      own_link: 'opened',
      ended_drain: [null, 'Input/output error'],
    });
  });

  test('a drain fails when vbus is killed', async () => {
    const command = `vbus exec ezhr17en ${flag} -- python3 '${CHECKS}' killed_drain | cat`;
    const { stdout, stderr } = await new Workbench().forClients().shell(command);
    expect(stdout, stderr).toBe('{"killed_drain": "Input/output error"}\n');
  });
});

test('a signal ends a drain', async () => {
  expect((await check('', 'interrupted_drain')).found).toEqual({ interrupted_drain: 'Interrupted system call' });
});

test.runIf(process.getuid() === 0)('a program that changes its user is still served', async () => {
  const bench = new Workbench().forClients();
  for (const folder of [bench.folder, bench.path('tmp')]) chmodSync(folder, 0o711);
  const { stdout, stderr } = await bench.vbus('exec', 'ezhr17en', '--', 'python3', CHECKS, 'other_user');
  expect(stdout, stderr).toBe('{"other_user": {"stale": 0, "whileHeld": "Device or resource busy"}}\n');
});

test('no family answers at 7E1, by a port or by RFC 2217, and each then answers at 8N1', async () => {
  const bench = new Workbench().forClients();
  const boards = { ezhr17en: '/1Q\r', pmc005b4: '/1Q\r', kta290: '@01 PSTT\r\n', gen2: 'read productid\n' };
  const buses = Object.keys(boards).map((model) => ({ name: model, rfc2217: 0, devices: [{ model }] }));
  writeFileSync(bench.path('rig.yaml'), JSON.stringify({ buses }));
  writeFileSync(
    bench.path('ask.py'),
    `
import os, serial
from concurrent.futures import ThreadPoolExecutor
def ask(model, command):
    name = model.upper()
    found = []
    for url in [os.environ['VBUS_PORT_' + name], 'rfc2217://127.0.0.1:' + os.environ['VBUS_RFC2217_' + name]]:
        with serial.serial_for_url(url, {'kta290': 57600, 'gen2': 38400}.get(model, 9600), 7, 'E', timeout=0.2) as port:
            port.write(command.encode())
            found.append(len(port.read(1)))
            port.apply_settings({'bytesize': 8, 'parity': 'N', 'timeout': 20})
            port.write(command.encode())
            found.append(len(port.read(1)))
    return found
boards = ${JSON.stringify(boards)}
print(*ThreadPoolExecutor(4).map(ask, boards, boards.values()))`,
  );
  const { stdout, stderr } = await bench.vbus('exec', 'rig.yaml', '--', 'python3', 'ask.py');
  expect(stdout, stderr).toBe('[0, 1, 0, 1] [0, 1, 0, 1] [0, 1, 0, 1] [0, 1, 0, 1]\n');
  for (const model of Object.keys(boards)) expect(stderr).toMatch(new RegExp(`${model}.*host at 7E1`));
});

test('framing holds from one program to the next, and a program without the library can end it', async () => {
  const script = `
    stty -F $VBUS_PORT_EZHR17EN cs7 parenb cstopb
    show() { stty -F $VBUS_PORT_EZHR17EN -a | grep -oE -- '-?(parenb|cs[78]|cstopb)' | xargs; }
    show
    LD_PRELOAD= python3 -c 'import os, serial; serial.Serial(os.environ["VBUS_PORT_EZHR17EN"])'
    show`;
  expect(await new Workbench().forClients().vbus('exec', 'ezhr17en', '--', 'sh', '-c', script)).toMatchObject({
    stdout: 'parenb cs7 cstopb\n-parenb cs8 -cstopb\n',
    stderr: '',
  });
});

test('the example in docs/serial-ports.md prints what its comments say, and gets its note', async () => {
  const page = readFileSync(new URL('../../../../docs/serial-ports.md', import.meta.url), 'utf8');
  const [code, note] = ['python', 'text'].map(
    (kind) => new RegExp(`^\`\`\`${kind}\n(.*?)^\`\`\`$`, 'ms').exec(page)[1],
  );
  expect(await new Workbench().forClients().vbus('exec', 'ezhr17en', '--', 'python3', '-c', code)).toMatchObject({
    stdout: code.match(/(?<= {2}# ).*\n/g).join(''),
    stderr: expect.stringContaining(note),
  });
});
