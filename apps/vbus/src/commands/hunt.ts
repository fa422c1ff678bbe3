import { accessSync, constants, copyFileSync, mkdirSync } from 'node:fs';
import { constants as system } from 'node:os';
import { join } from 'node:path';
import { printable, type Rig, UsageError } from '@vbus/vdevice';
import type { Command } from 'commander';
import { checkBoardTime } from '../board-time/prepare.js';
import { type Finding, findingLines, gapLines, groupFindings, progressLine, summaryLine } from '../hunt/findings.js';
import { CLEAN_RUNS, type HuntResult, hunt, Stopped } from '../hunt/hunt.js';
import { Runner } from '../hunt/runner.js';
import { parseKinds } from '../hunt/strikes.js';
import { errorSummary } from '../ports/system-error.js';
import { loadRig } from '../rig/load.js';
import { type ExecFlags, splitWords } from './exec.js';

export interface HuntFlags extends ExecFlags {
  readonly kinds: string;
  readonly maxRuns: number;
  readonly jobs: number;
}

/** The flags that are not handed on to `vbus exec`. */
const OWN_FLAGS = ['kinds', 'maxRuns', 'jobs', 'json', 'report', 'clock'];
const MAX_JOBS = 256;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const SIGNAL_STATUS = 128;

/** The flags that the user gave for `vbus exec`, as words again. */
function execFlagsOf(command: Command): string[] {
  return command.options.flatMap((option) => {
    const name = option.attributeName();
    if (OWN_FLAGS.includes(name) || command.getOptionValueSource(name) !== 'cli' || !option.long) return [];
    const values = [command.getOptionValue(name)].flat();
    return option.required ? values.flatMap((value) => [option.long as string, String(value)]) : [option.long];
  });
}

function checkFlags({ clock = 'auto', maxRuns, jobs }: HuntFlags): void {
  if (clock !== 'auto') throw new UsageError('a hunt always runs on --clock auto, so leave --clock out');
  if (!Number.isInteger(maxRuns) || maxRuns <= CLEAN_RUNS)
    throw new UsageError(`--max-runs is a whole number above ${CLEAN_RUNS}, as it counts the clean runs too`);
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > MAX_JOBS)
    throw new UsageError(`--jobs is a whole number from 1 to ${MAX_JOBS}`);
}

function checkSharing({ buses }: Rig, { jobs, dir, controlPort, wine }: HuntFlags): void {
  const shared = [
    dir !== undefined && '--dir',
    controlPort && '--control-port',
    wine && "Wine's COM ports",
    ...buses.flatMap(({ name, link, serial, tcp, rfc2217 }) => [
      link && `the link of ${name}`,
      serial && `the serial port of ${name}`,
      (tcp?.port || rfc2217?.port) && `the TCP port of ${name}`,
    ]),
  ].find(Boolean);
  if (jobs > 1 && shared)
    throw new UsageError(`runs at the same time cannot share ${shared}. Leave that out, or --jobs`);
}

function claimReportFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot keep reports in ${folder}: ${errorSummary(error)}`);
  }
}

/** Its name holds no text from the wire. */
function keepReport(
  { report, outcome, strike }: Finding,
  number: number,
  folder: string | undefined,
): string | undefined {
  if (folder === undefined || report === undefined) return undefined;
  const path = join(folder, `${number}-${outcome}-${strike.kind}.html`);
  try {
    copyFileSync(report, path);
    return path;
  } catch (error) {
    console.error(`vbus: ${printable(`cannot write the report ${path}: ${errorSummary(error)}`)}`);
    return undefined;
  }
}

function tell(result: HuntResult, flags: HuntFlags): number {
  const findings = groupFindings(result.tried);
  const reports = findings.map((finding, index) => keepReport(finding, index + 1, flags.report));
  if (flags.json) {
    const rows = findings.map(({ outcome, strike: { kind, command }, replay }) => ({ outcome, kind, command, replay }));
    console.log(JSON.stringify({ runs: result.runCount, findings: rows }));
  } else {
    const lines = findings.flatMap((finding, index) => findingLines(finding, reports[index]));
    console.log([...lines, summaryLine(result, findings.length)].join('\n'));
  }
  for (const line of gapLines(result)) console.error(`vbus: ${printable(line)}`);
  return findings.length > 0 ? 1 : 0;
}

export async function huntCommand(words: readonly string[], flags: HuntFlags, command: Command): Promise<void> {
  const { rig: rigWords, program, args } = splitWords(words, 'hunt');
  const kinds = parseKinds(flags.kinds);
  checkFlags(flags);
  checkBoardTime(program, flags.preload, 'Try single faults in real time, with vbus exec --fault');
  const rig = await loadRig(rigWords);
  checkSharing(rig, flags);
  if (flags.report !== undefined) claimReportFolder(flags.report);

  const execWords = { rig: rigWords, flags: execFlagsOf(command), program: [program, ...args] };
  const runner = new Runner(execWords, rig, flags.state ?? rig.state);
  for (const signal of ENDING_SIGNALS)
    process.on(signal, () => {
      process.exitCode = SIGNAL_STATUS + system.signals[signal];
      runner.stop();
    });
  const show = (text: string): unknown => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  try {
    show('running the program with no fault');
    const { maxRuns, jobs } = flags;
    const result = await hunt(runner, {
      rig,
      kinds,
      maxRuns,
      jobs,
      keepsReports: flags.report !== undefined,
      onProgress: (tried, planned) => runner.isStopped || show(progressLine(tried, planned)),
    }).finally(() => show(''));
    process.exitCode = tell(result, flags);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  } finally {
    await runner.close();
  }
}
