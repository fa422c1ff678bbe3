import { type RigView, rigView } from '../control/views.js';
import { runtimeFolder } from '../live/folders.js';
import { type StartedRig, startRig } from '../live/start.js';
import { reportingOnClose } from '../report/on-close.js';
import { ReportFile } from '../report/report-file.js';
import { Log } from '../terminal/log.js';
import { busTable } from '../terminal/rig-table.js';
import { shellWord } from '../terminal/shell.js';
import { untilEnded } from './ending.js';
import type { RigFlags } from './flags.js';

/** Starts a rig as the command line asks, with its log on standard error. `title` heads its report. */
export async function startLogged(
  words: readonly string[],
  flags: RigFlags,
  title = words.join(' '),
): Promise<StartedRig> {
  const report = flags.report === undefined ? undefined : new ReportFile(flags.report);
  const log = new Log();
  // A token on the command line would show in the list of processes.
  const token = process.env.VBUS_CONTROL_TOKEN || undefined;
  const onTraffic = flags.trace ? log.traffic : undefined;
  const started = await startRig(words, { ...flags, token, onNote: log.note, onTraffic, isReported: !!report });
  return report ? reportingOnClose(started, report, title || 'vbus') : started;
}

/** The line of `--json`. */
export function readyLine({ live, control, token, dashboard }: StartedRig): string {
  return JSON.stringify({ control, token, dashboard, buses: live.buses.map(({ address }) => address) });
}

function invitation({ buses: [bus] }: RigView, { dir }: RigFlags): string[] {
  if (!bus) return [];
  const vbus = process.env.npm_lifecycle_event ? 'npx vbus' : 'vbus';
  return [
    `Try it: open a terminal on the first bus, type ${bus.devices[0]?.example} and press Enter.`,
    `  ${vbus} console ${bus.name}${dir === undefined ? '' : ` --dir ${shellWord(dir)}`}`,
    ...(bus.path === null ? [] : [`  picocom --baud ${bus.baudRate} --echo ${shellWord(bus.path)}`]),
  ];
}

export async function upCommand(words: readonly string[], flags: RigFlags): Promise<void> {
  const ended = untilEnded();
  const started = await startLogged(words, { ...flags, dir: flags.dir ?? runtimeFolder() });
  try {
    if (flags.json) {
      console.log(readyLine(started));
    } else {
      const view = rigView(started.live);
      const paused = flags.clock === 'manual' ? ['The clock stands still until you advance it: vbus clock 1s'] : [];
      const aliased = started.live.buses.some(({ bus: { spec } }) => spec.as ?? spec.usb)
        ? ['The bus keys `as` and `usb` reach only a program that `vbus exec` starts.']
        : [];
      console.log(
        [
          busTable(view),
          '',
          `Dashboard: ${started.dashboard}`,
          '',
          ...invitation(view, flags),
          ...paused,
          ...aliased,
          'Ctrl-C ends it.',
        ].join('\n'),
      );
    }
    await ended;
  } finally {
    await started.close();
  }
}
