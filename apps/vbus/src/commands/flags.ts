import { adviceOnMarks, readDurationMs, readNumber } from '@vbus/vdevice/internal';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { withHome } from '../rig/paths.js';

/** The flags of `vbus up` and `vbus exec`. */
export interface RigFlags {
  readonly dir?: string;
  readonly clock?: 'real' | 'manual' | 'auto';
  readonly speed?: number;
  readonly state?: string;
  readonly seed?: number;
  readonly controlPort?: number;
  readonly fault?: readonly string[];
  readonly trace?: boolean;
  readonly report?: string;
  readonly json?: boolean;
}

export function toNumber(text: string): number {
  const value = readNumber(text) ?? Number(text);
  if (text.trim() !== '' && Number.isFinite(value)) return value;
  const advice = adviceOnMarks(text);
  throw new InvalidArgumentError(advice ? `Expected a number: ${advice}.` : 'Expected a number.');
}

/** Reads `100`, `100x` or `x100`. */
export function readSpeed(text: string): number | undefined {
  return readNumber(text.replace(/^\s*[x×]|[x×]\s*$/i, ''));
}

function toSpeed(text: string): number {
  return readSpeed(text) ?? toNumber(text);
}

export function toMilliseconds(text: string): number {
  return readDurationMs(text) ?? toNumber(text);
}

export function toBaudRate(text: string): number {
  const rate = text.includes('.') ? undefined : readNumber(text);
  if (rate !== undefined && /^[1-9]\d{0,7}$/.test(String(rate))) return rate;
  throw new InvalidArgumentError('Expected a baud rate, such as 9600.');
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function withRigFlags(command: Command): Command {
  return command
    .option('--dir <dir>', 'where the links and the run file go (default: a private folder)', withHome)
    .addOption(
      new Option(
        '--clock <mode>',
        'manual stands still until it is advanced; auto, for exec, jumps while the program waits',
      ).choices(['real', 'manual', 'auto']),
    )
    .option('--speed <n>', 'board time per unit of real time (default: 1), or a ceiling for --clock auto', toSpeed)
    .option('--state <dir>', 'keep EEPROM contents in this folder', withHome)
    .option('--seed <n>', 'seed for faults and collisions (default: 1)', toNumber)
    .option('--control-port <port>', 'the port of the control API and the dashboard (default: a free one)', toNumber)
    .option('--fault <fault>', "set a fault, such as 'lost-reply match=P5000R skip=2 count=1'", collect)
    .option('--trace', 'log every frame with its meaning');
}

export function withReportFlag(command: Command): Command {
  return command.option(
    '--report <file.html>',
    'at the end, write all that happened as a page that opens from disk',
    withHome,
  );
}

/** The flags of `vbus exec` that `vbus hunt` hands on to it. */
export function withProgramFlags(command: Command): Command {
  return withRigFlags(command)
    .usage('[rig...] [options] -- PROGRAM...')
    .argument('[rig...]', "as for up. Each bus's path is in VBUS_PORT_<NAME>")
    .option('--as <name=bus>', 'make a hard-coded port name lead to a bus', collect)
    .option('--wine <com=bus>', 'give a Windows program under Wine a COM port', collect)
    .option('--syscalls', 'serve the ports to Go and static programs, which go past the preloaded library')
    .option('--no-preload', 'leave out the library that gives the ports modem lines')
    .option('--strict', 'exit with 1 if the program passes and a note is an error')
    .option('--allow <kind>', 'excuse a kind of note from --strict, such as hard-stop', collect);
}

/** The flags of the commands that work on a running rig. */
export function withFindFlags(command: Command): Command {
  return command
    .option('--dir <dir>', 'the --dir of the rig', withHome)
    .option('--pid <pid>', 'which rig, where several are running', toNumber);
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}
