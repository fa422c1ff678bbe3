import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import {
  type CaseResult,
  type Difference,
  MAX_TRANSCRIPT_BYTES,
  printable,
  type Rig,
  readTranscript,
  runCase,
  SimulatedStage,
  Simulation,
  type Stage,
  type TranscriptCase,
  UsageError,
} from '@vbus/vdevice';
import { RealStage } from '../hardware/real-stage.js';
import { TestReport } from '../report/test-report.js';
import { resolveSource } from '../rig/load.js';
import { readUserFile } from '../rig/read-file.js';
import { DifferenceList } from '../terminal/differences.js';
import { Log } from '../terminal/log.js';
import { paint } from '../terminal/paint.js';
import { transcriptFiles } from './transcript-files.js';

interface TestFlags {
  readonly port?: string;
  readonly baud?: number;
  readonly yes?: boolean;
  readonly keepGoing?: boolean;
  readonly seed?: number;
  readonly trace?: boolean;
  readonly report?: string;
}

interface Suite {
  readonly file: string;
  readonly rig: Rig;
  readonly cases: readonly TranscriptCase[];
}

async function readSuite(file: string): Promise<Suite> {
  const { rig, cases } = readTranscript(readUserFile(file, MAX_TRANSCRIPT_BYTES), file);
  return { file, rig: await resolveSource(rig, dirname(file)), cases };
}

async function confirm(port: string, { keepGoing }: TestFlags): Promise<void> {
  process.stderr.write(
    `Motors on ${printable(port)} will move, and stored programs and settings may be overwritten.\n` +
      (keepGoing ? 'After a difference, a failed home too, the later commands are still sent.\n' : '') +
      'The board is not reset between cases, and a case that fails may leave a motor running.\nGo on? [y/N] ',
  );
  const { value: answer = '' } = await createInterface({ input: process.stdin })[Symbol.asyncIterator]().next();
  if (!process.stdin.isTTY) process.stderr.write('\n');
  if (!/^y(es)?$/i.test(answer.trim())) throw new UsageError('nothing was sent. Answer y, or give --yes');
}

async function play(
  file: string,
  transcriptCase: TranscriptCase,
  stage: Stage,
  { keepGoing }: TestFlags,
  report: TestReport | undefined,
): Promise<CaseResult> {
  const { title } = transcriptCase;
  const differences = new DifferenceList(file, title, stage instanceof RealStage);
  const differ = (difference: Difference): void => {
    differences.add(difference, stage instanceof SimulatedStage ? stage.notes : []);
    report?.failed(difference);
  };
  // On a real board, a move that follows a failed home can do harm.
  const goesOn = keepGoing || stage instanceof SimulatedStage;
  const result = await runCase(transcriptCase, stage, goesOn ? differ : undefined);
  if (!goesOn && result.kind === 'failed') differ(result);
  if (result.kind === 'skipped')
    console.log(`${paint(process.stdout, 'yellow', 'skipped')} ${printable(file)}: ${title}: ${result.reason}`);
  differences.finish();
  return result;
}

function simulatedStage(
  { file, rig }: Suite,
  { seed, trace }: TestFlags,
  report: TestReport | undefined,
): SimulatedStage {
  const simulation = new Simulation(rig, { seed, journal: report && 'report' });
  report?.beginFile(file, simulation);
  if (trace) {
    const log = new Log();
    simulation.on('traffic', log.traffic);
    simulation.on('note', log.note);
  }
  return new SimulatedStage(simulation);
}

async function playAll(
  suites: readonly Suite[],
  flags: TestFlags,
  report: TestReport | undefined,
): Promise<Record<CaseResult['kind'], number>> {
  const { port, baud } = flags;
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const suite of suites) {
    const baudRate = baud ?? suite.rig.buses[0]?.devices[0]?.hardware.baudRate ?? 0;
    const stage = port === undefined ? simulatedStage(suite, flags, report) : await RealStage.open(port, baudRate);
    for (const transcriptCase of suite.cases) {
      if (report && !(await report.beginCase(transcriptCase.title))) return counts;
      const result = await play(suite.file, transcriptCase, stage, flags, report);
      counts[result.kind]++;
    }
    if (stage instanceof RealStage) await stage.close();
  }
  return counts;
}

export async function testCommand(files: readonly string[], flags: TestFlags): Promise<void> {
  const { port, baud } = flags;
  if (port === undefined && baud !== undefined) throw new UsageError('--baud is for a real board, so it needs --port');
  if (port !== undefined && flags.report !== undefined)
    throw new UsageError('--report shows the inside of emulated boards, so it cannot go with --port');
  const suites: Suite[] = [];
  for (const file of files.flatMap(transcriptFiles)) suites.push(await readSuite(file));
  if (port !== undefined && !flags.yes) await confirm(port, flags);

  const report = flags.report === undefined ? undefined : new TestReport(flags.report);
  try {
    const counts = await playAll(suites, flags, report);
    console.log(
      `${counts.passed} passed, ${counts.failed} failed${counts.skipped > 0 ? `, ${counts.skipped} skipped` : ''}`,
    );
    if (counts.failed > 0) process.exitCode = 1;
  } finally {
    await report?.write();
  }
}
