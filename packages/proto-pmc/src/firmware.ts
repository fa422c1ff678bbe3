import { type CommandRow, type Dialect, type Operand, range } from '@vbus/proto-allmotion';

/** What the manual dates, each with the first version that has it. */
const SINCE = {
  solenoidDirection: '1.0.34',
  clearingStalls: '1.0.34',
  overloadFlags: '1.0.35',
  dutyCycles: '1.0.36',
  backgroundHoming: '1.0.37',
  stoppingDead: '1.0.41',
} as const;

export type PmcFeature = keyof typeof SINCE;

const COMMANDS: Readonly<Record<string, PmcFeature>> = {
  K: 'solenoidDirection',
  Y: 'clearingStalls',
  o: 'overloadFlags',
  '?ao': 'overloadFlags',
};

/** The operands of commands before a feature widened them. */
const OLD_OPERANDS: Readonly<Record<string, readonly [PmcFeature, Operand]>> = {
  J: ['dutyCycles', range(0, 3)],
  f: ['stoppingDead', range(0, 3)],
  I: ['stoppingDead', [...range(0, 3), ...range(10, 13)]],
};

/** `V1.0.35` and `1.0.35` are versions, and so is `v35`, as the manual also writes it. */
function versionIn(identity: string): number[] | undefined {
  const dotted = /v\s*(\d+(?:\.\d+)+)/i.exec(identity)?.[1] ?? /\d+(?:\.\d+)+/.exec(identity)?.[0];
  const short = /(?:v\s*|^\s*)(\d\d)(?!\d)/i.exec(identity)?.[1];
  return (dotted ?? (short && `1.0.${short}`))?.split('.').map(Number);
}

/** Whether the firmware that gives this answer to `&` has a feature. One that names no version is the newest. */
export function pmcFirmwareHas(identity: string, feature: PmcFeature): boolean {
  const version = versionIn(identity);
  if (!version) return true;
  const differences = SINCE[feature].split('.').map((part, index) => (version[index] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}

/** A model's dialect as the firmware that gives this answer to `&` speaks it. */
export function pmcDialectOf(newest: Dialect, identity: string): Dialect {
  const commands: Record<string, CommandRow> = {};
  const missing: Record<string, string> = {};
  const lacks = (feature: PmcFeature): boolean => !pmcFirmwareHas(identity, feature);
  for (const [name, row] of Object.entries(newest.commands)) {
    const feature = COMMANDS[name];
    const [widenedBy, operand] = OLD_OPERANDS[name] ?? [];
    if (feature && lacks(feature)) missing[name] = `it needs firmware ${SINCE[feature]} or later`;
    else if (!widenedBy || !lacks(widenedBy)) commands[name] = row;
    else commands[name] = { ...row, operand, hint: `its longer form needs firmware ${SINCE[widenedBy]} or later` };
  }
  return { ...newest, identity, commands, missing };
}
