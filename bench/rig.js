// Runs the built `vbus up` as a user does, in a process of its own.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Child } from './processes.js';

const PROGRAM = fileURLToPath(new URL('../apps/vbus/bin/vbus.js', import.meta.url));
const CALL_LIMIT_MS = 120_000;
/** The characters that address boards 1 to 16. */
export const ADDRESSES = [...'123456789:;<=>?@'];

const scratch = mkdtempSync(join(tmpdir(), 'vbus-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function scratchFolder() {
  return mkdtempSync(`${scratch}/`);
}

/** Ceilings that the default speed and ramp keep within, and backlash. */
const LOADED_AXIS = '{ backlash: 100, motor: { maxRpm: 600, maxRpmPerSecond: 40000, minCurrent: 10 } }';
/** High where the carriage starts, and low 10,000 steps on. */
const FALLING_POINTS = '[[5000, 3.3], [15000, 0]]';

/**
 * Writes a rig of EZHR17EN boards, and returns its path. In a `machine` each has ceilings and backlash, and a wire from
 * its carriage to the next board's switch 1.
 */
export function rigFile({ buses = 1, boards = 1, timing = 'frame', machine = false }) {
  const each = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('');
  const axes = machine ? `        axes: [${LOADED_AXIS}]\n` : '';
  const devices = each(boards, (at) => `      - model: ezhr17en\n        address: ${at + 1}\n${axes}`);
  const bus = (at) => `  - name: bus${at}\n    timing: ${timing}\n    devices:\n${devices}`;
  const id = (at) => `bus${Math.floor(at / boards) % buses}-${(at % boards) + 1}`;
  const wire = (at) => `  - { from: ${id(at)}.axis1, to: ${id(at + 1)}.switch1, points: ${FALLING_POINTS} }\n`;
  const path = join(scratchFolder(), 'rig.yaml');
  writeFileSync(path, `buses:\n${each(buses, bus)}${machine ? `wires:\n${each(buses * boards, wire)}` : ''}`);
  return path;
}

class Rig extends Child {
  async ready() {
    const { control, token, buses } = JSON.parse(await this.firstLine());
    this.readyMs = performance.now() - this.startedMs;
    Object.assign(this, { control, token, paths: buses.map(({ path }) => path) });
  }

  async call(method, path, body) {
    const response = await fetch(`${this.control}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${this.token}` },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(CALL_LIMIT_MS),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${method} ${path} failed: ${answer.error}`);
    return answer;
  }

  advance(advanceMs) {
    return this.call('POST', 'clock', { advanceMs });
  }
}

/** Runs `work` on a fresh `vbus up` with these arguments and environment variables. */
export async function withRig(args, work, variables) {
  const rig = new Rig(process.execPath, [PROGRAM, 'up', ...args, '--json', '--dir', scratchFolder()], variables);
  try {
    await rig.ready();
    return await work(rig);
  } finally {
    await rig.stop();
  }
}
