// Sets `--clock auto` up for one run of `vbus exec`, or says why it cannot work here.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import { type LibraryName, preloadLibrary, preloadVariables } from '../exec/preload.js';
import { programKind } from '../exec/program-kind.js';
import type { StartedRig } from '../live/start.js';
import { ptyUnavailable } from '../ports/pty/index.js';
import { loadLibrary } from '../ports/pty/native.js';
import { errorSummary } from '../ports/system-error.js';
import { NO_CEILING } from './ceiling.js';
import { Keeper } from './keeper.js';
import { OwnChildren } from './own-children.js';
import { SharedClock } from './shared-clock.js';

const ARCHITECTURES = ['x64', 'arm64'];
const INSTEAD =
  'Leave --clock out to run in real time, or use --clock manual and step the clock through the control API';

function refusal(cause: string, instead = INSTEAD): UsageError {
  return new UsageError(`--clock auto cannot work: ${cause}. ${instead}`);
}

function obstacle(program: string, preload: boolean): string | undefined {
  const { platform, arch, env } = process;
  if (platform !== 'linux' || !ARCHITECTURES.includes(arch))
    return `it needs Linux on x86-64 or ARM64, and this is ${platform} on ${arch}`;
  if (!preload) return 'it needs a preloaded library, which --no-preload leaves out';
  if (env.VBUS_CLOCK && existsSync(env.VBUS_CLOCK)) return 'this vbus is itself on the board time of another';
  const kind = programKind(program);
  if (kind === 'static') return `${program} is a static program, which loads no library`;
  if (kind === 'go') return `${program} is a Go program, which reads the clock and sleeps without the C library`;
  return ptyUnavailable();
}

/** Throws if this program cannot run on board time here. */
export function checkBoardTime(program: string, preload: boolean, instead?: string): void {
  const cause = obstacle(program, preload);
  if (cause) throw refusal(cause, instead);
}

/** The libraries and the keeper of one run. It must be made before vbus starts any child of its own. */
export class BoardTime {
  private readonly ownChildren = new OwnChildren();
  private scratchFolder: string | undefined;

  constructor(program: string, preload: boolean) {
    checkBoardTime(program, preload);
  }

  /**
   * Takes over the rig's clock, which must be standing still. `env` gets what the program needs; the library comes last,
   * so that the waits of the other libraries are on board time too.
   */
  async share(rig: StartedRig, env: NodeJS.ProcessEnv, speed: number = NO_CEILING): Promise<SharedClock> {
    const [library, keeperLibrary] = await Promise.all([this.build('clock'), this.build('keeper')]);
    let keeper: Keeper;
    try {
      keeper = new Keeper(loadLibrary(keeperLibrary));
    } catch (error) {
      throw refusal(errorSummary(error));
    }
    const { live, unansweredCalls } = rig;
    const busPorts = live.buses.flatMap(({ address: { tcp, rfc2217 } }) => [tcp ?? [], rfc2217 ?? []].flat());
    for (const port of [Number(new URL(rig.control).port), ...busPorts]) keeper.addTcpPort(port);
    Object.assign(env, preloadVariables([library], env), { VBUS_CLOCK: keeper.channel });
    return new SharedClock(keeper, { live, unansweredCalls, ownChildren: this.ownChildren }, speed);
  }

  close(): void {
    if (this.scratchFolder) rmSync(this.scratchFolder, { recursive: true, force: true });
  }

  private async build(name: LibraryName): Promise<string> {
    this.scratchFolder ??= mkdtempSync(join(tmpdir(), 'vbus-clock-'));
    const library = await preloadLibrary(name, this.scratchFolder);
    if (library.kind !== 'ready') throw refusal(`its library could not be built, as ${library.problem}`);
    return library.path;
  }
}
