import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import crossSpawn from 'cross-spawn';
import { errorCode, errorSummary } from '../ports/system-error.js';
import { processStatus } from './process-status.js';

const SIGNALS: NodeJS.Signals[] =
  process.platform === 'win32'
    ? ['SIGINT', 'SIGHUP']
    : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** As in a shell. */
const STATUS = { notRunnable: 126, notFound: 127, signalBase: 128 };

/**
 * Ctrl-C goes to a whole process group, the program included, and many programs skip their clean-up on a second one.
 * Node cannot tell who sent a signal, so an idle process in the group bears witness: Ctrl-C kills it too.
 */
class Witness {
  private readonly child = spawn('cat', { stdio: ['pipe', 'ignore', 'ignore'] });
  private readonly interrupted = once(this.child, 'exit').then(
    ([, signal]) => signal === 'SIGINT',
    () => process.platform === 'win32',
  );

  /** Ends the witness, and tells whether it got a SIGINT first. */
  dismiss(): Promise<boolean> {
    this.child.stdin?.destroy();
    return this.interrupted;
  }
}

/** Catches signals from its making on, so that vbus always lives to clean up, and passes them on. */
export class Supervisor {
  private readonly early = new AbortController();
  /** Aborted by a signal that comes before the program starts. */
  readonly signal: AbortSignal = this.early.signal;
  private running: { child: ChildProcess; witness: Witness } | undefined;

  constructor(private readonly complain: (text: string) => void) {
    for (const signal of SIGNALS) process.on(signal, () => this.pass(signal));
  }

  /** The exit status to give, if a signal came before the program could start. */
  earlyStatus(): number | undefined {
    return this.signal.aborted ? statusOf(this.signal.reason) : undefined;
  }

  /** While the program runs. */
  get programId(): number | undefined {
    return this.running?.child.pid;
  }

  /** Runs the program on vbus's own stdin, stdout and stderr, and resolves to its exit status. */
  async run(program: string, args: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
    const witness = new Witness();
    try {
      // Node's own spawn refuses the .cmd and .bat files of Windows, such as npm.
      this.running = { witness, child: crossSpawn(program, args, { env, stdio: 'inherit' }) };
      const [code, signal] = await once(this.running.child, 'exit');
      return code ?? statusOf(signal);
    } catch (error) {
      const missing = errorCode(error) === 'ENOENT';
      const reasons: Record<string, string> = { ENOENT: 'no such program', EACCES: 'it is not executable' };
      this.complain(`cannot run ${program}: ${reasons[errorCode(error) ?? ''] ?? errorSummary(error)}`);
      return missing ? STATUS.notFound : STATUS.notRunnable;
    } finally {
      await (this.running?.witness ?? witness).dismiss();
      this.running = undefined;
    }
  }

  /** For when the rig has failed under a program that still runs. */
  endProgram(): void {
    this.running?.child.kill('SIGTERM');
  }

  private async pass(signal: NodeJS.Signals): Promise<void> {
    const { running } = this;
    if (!running) return this.early.abort(signal);
    if (signal === 'SIGINT' && running.child.exitCode === null && running.child.signalCode === null) {
      const { witness, child } = running;
      running.witness = new Witness();
      if ((await witness.dismiss()) && processStatus(child.pid)?.group === processStatus(process.pid)?.group) return;
    }
    running.child.kill(signal);
  }
}

function statusOf(signal: NodeJS.Signals): number {
  return STATUS.signalBase + constants.signals[signal];
}
