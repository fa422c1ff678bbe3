import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { run } from '../clients/programs.js';
import { Workbench } from '../clients/workbench.js';

/** Root may look into any process, until it gives up its powers. */
const AS_USER = process.getuid() === 0 ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [];

/** A user who runs programs under `--clock auto`. */
export class Bench extends Workbench {
  readonly port = this.path('ports/ezhr17en');

  write(name, text) {
    writeFileSync(this.path(name), text);
  }

  async build([program, ...args]) {
    expect(await run(program, args, { cwd: this.folder })).toMatchObject({ status: 0 });
  }

  /** Starts `vbus exec`. `rig` has the rig and any further flags. */
  begin(program, rig = ['ezhr17en']) {
    const [first, ...rest] = [
      ...AS_USER,
      'vbus',
      'exec',
      ...rig,
      '--dir',
      'ports',
      '--clock',
      'auto',
      '--',
      ...program,
    ];
    return this.launch(first, ...rest);
  }

  async exec(program, rig = undefined) {
    const running = this.begin(program, rig);
    running.child.stdin.end();
    return { status: await running.status, stdout: running.stdout, stderr: running.stderr };
  }

  /** Runs a program that must succeed, and returns the numbers that it prints. */
  async numbers(program, rig = undefined) {
    const { status, stdout, stderr } = await this.exec(program, rig);
    expect(status, stdout + stderr).toBe(0);
    return stdout.trim().split(/\s+/).map(Number);
  }
}

export const between = (least, most) =>
  expect.toSatisfy((value) => value >= least && value <= most, `${least} to ${most}`);
