import { join, resolve } from 'node:path';
import { type BusSpec, printable, UsageError } from '@vbus/vdevice';
import { RealPort } from '../hardware/real-port.js';
import { Recording } from '../hardware/recording.js';
import { runtimeFolder } from '../live/folders.js';
import type { Port } from '../ports/port.js';
import { openPty, ptyUnavailable } from '../ports/pty/index.js';
import { loadRig } from '../rig/load.js';
import { untilEnded } from './ending.js';

interface RecordFlags {
  readonly port: string;
  readonly output: string;
  readonly link?: string;
  readonly baud?: number;
  readonly json?: boolean;
}

const USUAL_BAUD_RATE = 9600;

async function onlyBus(rig: string): Promise<BusSpec> {
  const [bus, ...others] = (await loadRig(rig)).buses;
  if (bus && others.length === 0) return bus;
  throw new UsageError(`${rig} has several buses, and a recording is of one`);
}

export async function recordCommand(rig: string | undefined, flags: RecordFlags): Promise<void> {
  const noPty = ptyUnavailable();
  if (noPty) throw new Error(`recording needs a pseudo-terminal: ${noPty}`);
  const bus = rig === undefined ? undefined : await onlyBus(rig);
  const usualBaudRate = bus?.devices[0]?.hardware.baudRate ?? USUAL_BAUD_RATE;
  const path = flags.link === undefined ? join(runtimeFolder(), 'record') : resolve(flags.link);
  const ended = untilEnded();

  let baudRate = flags.baud ?? usualBaudRate;
  let real: RealPort | undefined;
  let program: Port | undefined;
  const recording = new Recording(flags.output, bus, usualBaudRate);
  try {
    const board = await RealPort.open(flags.port, baudRate, (bytes) => {
      program?.send(bytes);
      recording.boardSent(bytes);
    });
    real = board;
    // A write that fails is left unhandled, which ends the recording with its reason.
    const follow = (wanted = baudRate): void => {
      if (wanted !== baudRate && wanted > 0) void board.setBaudRate(wanted);
      baudRate = wanted || baudRate;
    };
    program = openPty(
      {
        write(bytes, clientBaudRate): void {
          follow(clientBaudRate);
          void board.write(bytes);
          recording.hostSent(bytes, baudRate);
        },
        baudRate: () => baudRate,
        note: (text) => console.error(printable(text)),
        changed: () => follow(program?.baudRate()),
      },
      [path],
    );
    const invitation = `Point your program at ${path}. All that passes goes to ${flags.output}. Ctrl-C ends it.`;
    console.log(flags.json ? JSON.stringify({ path, output: resolve(flags.output) }) : printable(invitation));
    await Promise.race([ended, board.lost]);
  } finally {
    await program?.close();
    await real?.close();
    const kept = recording.close();
    if (program)
      console.error(
        kept ? `Compare it with vbus: vbus test ${printable(flags.output)}` : 'Nothing passed, so no file was kept.',
      );
  }
}
