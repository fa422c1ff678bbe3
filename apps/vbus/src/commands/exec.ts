import { printable, UsageError } from '@vbus/vdevice';
import { parseAliases, portNames } from '../exec/aliases.js';
import { rigVariables } from '../exec/environment.js';
import { Supervisor } from '../exec/program.js';
import { bypassesLibrary, findWrapped, is32Bit } from '../exec/program-kind.js';
import { arrangeReach, type Reach } from '../exec/reach.js';
import { type StrictFlags, Verdict } from '../exec/strict.js';
import { refusal } from '../exec/syscalls/index.js';
import type { TrialOrders } from '../hunt/trial.js';
import type { StartedRig } from '../live/start.js';
import { untilCrashed } from './ending.js';
import type { RigFlags } from './flags.js';
import { readyLine, startLogged } from './up.js';

export interface ExecFlags extends RigFlags, StrictFlags {
  readonly as?: readonly string[];
  readonly wine?: readonly string[];
  readonly preload: boolean;
  readonly syscalls?: boolean;
  readonly trial?: TrialOrders;
}

function complain(text: string): void {
  console.error(`vbus: ${printable(text)}`);
}

/** Commander drops the `--` that parts the rig from the program, so its place comes from the original arguments. */
export function splitWords(
  words: readonly string[],
  command: string,
): { rig: string[]; program: string; args: string[] } {
  const divider = process.argv.indexOf('--');
  const [program, ...args] = divider < 0 ? [] : process.argv.slice(divider + 1);
  if (!program) throw new UsageError(`name the program after --, as in: vbus ${command} rig.yaml -- pytest`);
  return { rig: words.slice(0, -1 - args.length), program, args };
}

function reachOf({ live }: StartedRig, flags: ExecFlags, program: string, args: readonly string[]): Reach {
  const names = portNames(flags.as, live, flags.preload || flags.syscalls === true);
  const syscalls = flags.syscalls ?? (names.length > 0 && bypassesLibrary(program));
  if (syscalls && is32Bit(program))
    throw refusal(`${program} is a 32-bit program. Give it the port's own path, with no alias and no --syscalls`);
  const wrapped = names.length > 0 && !syscalls && findWrapped(args);
  if (wrapped)
    complain(`${wrapped} is a Go or static program, and has no alias if ${program} starts it. Add --syscalls`);
  return { names, comPorts: parseAliases('wine', flags.wine, live), preload: flags.preload, syscalls };
}

export async function execCommand(words: readonly string[], flags: ExecFlags): Promise<void> {
  const { rig, program, args } = splitWords(words, 'exec');
  if (flags.as && !flags.preload && !flags.syscalls)
    throw new UsageError('--as works by preloading, so it cannot go with --no-preload, unless you add --syscalls');
  const verdict = new Verdict(flags);
  const supervisor = new Supervisor(complain);
  const crashed = untilCrashed();
  const trial = flags.trial && new (await import('../hunt/trial.js')).Trial(flags.trial);
  const boardTime =
    flags.clock === 'auto'
      ? new (await import('../board-time/prepare.js')).BoardTime(program, flags.preload)
      : undefined;
  const started = await startLogged(
    rig,
    boardTime ? { ...flags, clock: 'manual' } : flags,
    [...rig, '--', program].join(' '),
  );
  let undoReach: (() => Promise<void>) | undefined;
  try {
    const { live, control, token } = started;
    const addresses = live.buses.map(({ address }) => address);
    const ofRig = rigVariables(addresses, control, token);
    const { variables, launcher, undo } = await arrangeReach(
      reachOf(started, flags, program, args),
      supervisor.signal,
      complain,
    );
    undoReach = undo;
    if (flags.json) console.error(readyLine(started));
    // The link holds the token, which must stay out of a CI log.
    else if (process.stderr.isTTY) console.error(`vbus: dashboard at ${started.dashboard}`);
    const env = { ...process.env, ...ofRig, ...variables };
    const [first = program, ...rest] = [...launcher, program, ...args];
    const sharedClock = await boardTime?.share(started, env, flags.speed);
    if (sharedClock) trial?.watch(live, sharedClock);
    const run = async (): Promise<number> => {
      const ended = supervisor.run(first, rest, env);
      const { programId } = supervisor;
      if (programId !== undefined) sharedClock?.start(programId);
      try {
        return await Promise.race([ended, crashed]);
      } finally {
        for (const line of sharedClock?.stop() ?? []) complain(line);
      }
    };
    const status = supervisor.earlyStatus() ?? (await run());
    process.exitCode = await verdict.judge(live, status);
    await trial?.conclude(live, status);
  } catch (error) {
    process.exitCode = supervisor.earlyStatus();
    if (process.exitCode === undefined) throw error;
  } finally {
    supervisor.endProgram();
    await started.close();
    await undoReach?.();
    boardTime?.close();
  }
}
