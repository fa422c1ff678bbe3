import { printable } from '@vbus/vdevice';
import { Command, Option } from 'commander';
import {
  toBaudRate,
  toMilliseconds,
  toNumber,
  withExamples,
  withFindFlags,
  withProgramFlags,
  withReportFlag,
  withRigFlags,
} from './commands/flags.js';
import { withHome } from './rig/paths.js';

declare const VBUS_VERSION: string;

const USUAL_KINDS = 'lost-command,lost-reply,delay,corrupt-reply,power-loss,unplug';

// Each command's code loads when it runs, so that none pays for the others at start-up.
const world = (): Promise<typeof import('./commands/world.js')> => import('./commands/world.js');

function addRunning(program: Command): void {
  program.commandsGroup('Run a rig:');
  withExamples(
    withReportFlag(withRigFlags(program.command('up').description('make the serial ports of a rig, until Ctrl-C')))
      .argument('[rig...]', 'a rig file, or MODEL[@ADDRESSES] for each bus (default: ./vbus.yaml, or a demo rig)')
      .option('--json', 'once every port works, print one line of JSON')
      .action(async (words, flags) => (await import('./commands/up.js')).upCommand(words, flags)),
    'vbus up',
    'vbus up ezhr17en@1,2 kta290 --trace',
    'vbus up rig.yaml --clock manual --json',
  );
  withExamples(
    withReportFlag(
      withProgramFlags(program.command('exec').description('run a program with a rig up, and exit with its status')),
    )
      .addOption(
        new Option('--trial <orders>', 'makes one run of a hunt').argParser((text) => JSON.parse(text)).hideHelp(),
      )
      .option('--json', 'before the program starts, print the line of up --json on standard error')
      .action(async (words, flags) => (await import('./commands/exec.js')).execCommand(words, flags)),
    'vbus exec rig.yaml -- pytest',
    'vbus exec rig.yaml --clock auto -- python3 scan.py',
    'vbus exec rig.yaml --strict --allow hard-stop -- ./calibrate',
    'vbus exec gen2 --as /dev/ttyUSB0=gen2 -- mono Stage.exe',
    'vbus exec ezhr17en --wine COM3=ezhr17en -- wine Stage.exe',
  );
  withExamples(
    withProgramFlags(program.command('hunt').summary('find the faults that a program does not survive'))
      .description(
        'Runs a program on board time with no fault, and then again with one fault on each of its commands in turn.\n' +
          'The program runs many times, and does all that it does each time: it writes its files, and calls its servers.',
      )
      .option('--kinds <kinds>', 'the kinds of fault to try, with commas between them', USUAL_KINDS)
      .option('--max-runs <n>', 'the most runs, the two clean ones included', toNumber, 200)
      .option('--jobs <n>', 'how many runs go at once', toNumber, 1)
      .option('--report <dir>', 'keep a report of each finding in this folder', withHome)
      .option('--json', 'print the number of runs and the findings as JSON')
      .action(async (words, flags, command) => (await import('./commands/hunt.js')).huntCommand(words, flags, command)),
    'vbus hunt rig.yaml -- python3 scan.py',
    'vbus hunt rig.yaml --kinds lost-reply,unplug --jobs 4 --report findings -- ./calibrate',
  );
}

function addControls(program: Command): void {
  program.commandsGroup('Work on a running rig:');
  const control = (usage: string, description: string, ...examples: string[]): Command =>
    withExamples(withFindFlags(program.command(usage).description(description)), ...examples);

  control('status [device]', 'show the buses and boards, or one board in full', 'vbus status', 'vbus status x --json')
    .option('--json', 'print JSON')
    .action(async (id, flags) => (await import('./commands/status.js')).statusCommand(id, flags));
  control('console [bus]', 'type commands, and see the traffic and notes decoded', 'vbus console ezhr17en').action(
    async (bus, flags) => (await import('./commands/console.js')).consoleCommand(bus, flags),
  );
  control(
    'set <device> <inputs...>',
    'drive inputs: low, high, volts, or auto to follow the mechanism',
    'vbus set x switch2 low',
    'vbus set x opto2=1.65 switch2=auto',
  ).action(async (id, words, flags) => (await world()).setCommand(id, words, flags));
  control('power <device> <state>', 'switch a board off or on, or cycle it', 'vbus power x cycle').action(
    async (id, state, flags) => (await world()).powerCommand(id, state, flags),
  );
  control(
    'clock [change...]',
    'show, advance, pause or speed up board time',
    'vbus clock pause',
    'vbus clock advance 250ms',
    'vbus clock speed 100',
    'vbus clock run',
  ).action(async (words, flags) => (await world()).clockCommand(words, flags));
  control(
    'fault [fault...]',
    'set, list or clear faults',
    'vbus fault kinds',
    'vbus fault lost-reply device=x count=1',
    'vbus fault noise bus=gantry probability=0.1',
    'vbus fault list',
    'vbus fault clear',
  ).action(async (words, flags) => (await import('./commands/fault.js')).faultCommand(words, flags));
  control('reset', 'make the rig as it started, with its ports kept open', 'vbus reset').action(async (flags) =>
    (await world()).resetCommand(flags),
  );
}

function addTranscripts(program: Command): void {
  program.commandsGroup('Compare with real boards:');
  withExamples(
    program
      .command('test <files...>')
      .description('run transcripts, or folders of them, in process or on a real board')
      .option('--port <path>', 'run them on this serial port; its motors will move')
      .option('--baud <rate>', "the real board's speed (default: that of its model)", toBaudRate)
      .option('-y, --yes', 'do not ask before moving motors')
      .option('--keep-going', 'with --port, send the rest of a case after a difference too')
      .option('--seed <n>', 'seed for faults and collisions (default: 1)', toNumber)
      .option('--trace', 'log every frame with its meaning, in process')
      .option('--report <file.html>', 'write all that happened as a page that opens from disk', withHome)
      .action(async (files, flags) => (await import('./commands/test.js')).testCommand(files, flags)),
    'vbus test homing.vbus',
    'vbus test transcripts/',
    'vbus test homing.vbus --port /dev/ttyUSB0',
  );
  withExamples(
    program
      .command('record')
      .description('sit between a program and a real board, and write a transcript')
      .argument('[rig]', 'what is on the bus, as a rig file or MODEL[@ADDRESSES] (default: told from the traffic)')
      .requiredOption('--port <path>', "the real board's serial port")
      .option('-o, --output <file>', 'the transcript, which must not exist yet', withHome, 'recording.vbus')
      .option('--link <path>', 'where the port for the program appears (default: in a private folder)', withHome)
      .option(
        '--baud <rate>',
        'the speed until the program sets its own (default: that of the model, or 9600)',
        toBaudRate,
      )
      .option('--json', 'once the port works, print one line of JSON')
      .action(async (rig, flags) => (await import('./commands/record.js')).recordCommand(rig, flags)),
    'vbus record --port /dev/ttyUSB0 ezhr17en@1,2 -o homing.vbus',
  );
}

function addLookUps(program: Command): void {
  program.commandsGroup('Look things up:');
  withExamples(
    withFindFlags(program.command('scan <port>'))
      .description('find the boards on a port or on a bus of a running rig, by queries that move nothing')
      .option('--baud <rates>', 'try only these, such as 9600,19200', (text) => text.split(',').map(toNumber))
      .option('--all', 'go on to the other baud rates after one at which boards answered')
      .option('--timeout <ms>', 'how long to wait at each address (default: 50)', toMilliseconds)
      .option('--json', 'print JSON')
      .action(async (port, flags) => (await import('./commands/scan.js')).scanCommand(port, flags)),
    'vbus scan /dev/ttyUSB0',
    'vbus scan gantry',
    'vbus scan rfc2217://localhost:4002 --all',
  );
  withExamples(
    program
      .command('explain [text...]')
      .description('decode a command, a reply or a hex dump, given here or on standard input')
      .option('--model <model>', 'read it as this model does (default: every model that it suits)')
      .option('--rig <file>', 'a rig file or transcript with models of your own (default: ./vbus.yaml)', withHome)
      .action(async (words, flags) => (await import('./commands/explain.js')).explainCommand(words, flags)),
    "vbus explain '/1gA1000M500A0G10R'",
    'vbus explain FF 2F 30 60 31 31 03 0D 0A',
  );
  withExamples(
    program
      .command('models [model]')
      .description('list the models with their options, inputs and outputs')
      .option('--rig <file>', 'a rig file or transcript with models of your own (default: ./vbus.yaml)', withHome)
      .action(async (name, flags) => (await import('./commands/models.js')).modelsCommand(name, flags)),
    'vbus models',
    'vbus models ezhr17en',
  );
  withExamples(
    withFindFlags(
      program.command('doctor [port]').description('check this machine and a port, and name the fix'),
    ).action(async (port, flags) => (await import('./commands/doctor.js')).doctorCommand(port, flags)),
    'vbus doctor',
    'vbus doctor /dev/ttyUSB0',
    'vbus doctor gantry',
  );
}

export function createProgram(): Command {
  const program = new Command('vbus')
    .description('Virtual serial hardware for motion controllers')
    .version(VBUS_VERSION)
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    .exitOverride();
  addRunning(program);
  addControls(program);
  addTranscripts(program);
  addLookUps(program);
  return withExamples(program, 'vbus up ezhr17en@1,2 kta290', 'vbus exec rig.yaml -- pytest', 'vbus up --help');
}
