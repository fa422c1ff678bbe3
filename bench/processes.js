// Starts the programs that are measured, and reads what they cost from /proc.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const MAX_KEPT_LOG = 4000;
const running = new Set();

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

/** A child process that never outlives this one. */
export class Child {
  /** The end of its standard error. */
  log = '';

  constructor(program, args, variables = {}) {
    this.startedMs = performance.now();
    // Variables such as NODE_EXTRA_CA_CERTS slow Node's own start, which would flatter vbus.
    this.process = spawn(program, args, {
      env: { PATH: process.env.PATH, ...variables },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    running.add(this.process);
    this.ended = once(this.process, 'close').finally(() => running.delete(this.process));
    this.process.stderr.on('data', (text) => {
      this.log = `${this.log}${text}`.slice(-MAX_KEPT_LOG);
    });
  }

  async firstLine() {
    for await (const line of createInterface({ input: this.process.stdout })) return line;
    await this.ended;
    throw new Error(`${this.process.spawnargs.join(' ')} ended before it was ready: ${this.log}`);
  }

  /** Of all its threads. `stat` counts in hundredths of a second, which is too coarse for an idle process. */
  cpuMs() {
    const tasks = `/proc/${this.process.pid}/task`;
    const nanoseconds = readdirSync(tasks).map((id) => Number.parseInt(readFileSync(`${tasks}/${id}/schedstat`), 10));
    return nanoseconds.reduce((sum, each) => sum + each) / 1e6;
  }

  /** The share of one core that it uses while `work` runs. */
  async coreShareDuring(work) {
    const [cpuMs, wallMs] = [this.cpuMs(), performance.now()];
    await work();
    return (this.cpuMs() - cpuMs) / (performance.now() - wallMs);
  }

  residentMiB() {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${this.process.pid}/status`, 'utf8'))[1]) / 1024;
  }

  descriptorCount() {
    return readdirSync(`/proc/${this.process.pid}/fd`).length;
  }

  async stop(signal = 'SIGTERM') {
    this.process.kill(signal);
    await this.ended;
  }
}
