import { printable } from '@vbus/vdevice';
import type { FindOptions } from '../control/client.js';
import type { Finding } from '../doctor/finding.js';
import { checkMachine } from '../doctor/machine.js';
import { checkBusOrPort } from '../doctor/rig.js';
import { paint } from '../terminal/paint.js';

const COLOURS = { ok: 'green', warning: 'yellow', problem: 'red' } as const;
const LABEL_WIDTH = 9;

function show(finding: Finding): void {
  console.log(
    paint(process.stdout, COLOURS[finding.level], finding.level.padEnd(LABEL_WIDTH)) + printable(finding.text),
  );
  if (finding.level !== 'ok') console.log(`${' '.repeat(LABEL_WIDTH)}fix: ${printable(finding.fix)}`);
}

export async function doctorCommand(port: string | undefined, flags: FindOptions): Promise<void> {
  const findings = [...(await checkMachine()), ...(port === undefined ? [] : await checkBusOrPort(port, flags))];
  findings.forEach(show);
  if (findings.some(({ level }) => level === 'problem')) process.exitCode = 1;
}
