import { ADAPTER_KINDS } from './kinds/adapter.js';
import { COMMAND_KINDS } from './kinds/commands.js';
import { MACHINE_KINDS } from './kinds/machine.js';
import { MOTION_KINDS } from './kinds/motion.js';
import { PORT_KINDS } from './kinds/ports.js';
import { RUN_KINDS } from './kinds/run.js';
import { WIRE_KINDS } from './kinds/wire.js';

/** Every kind of note, with its usual level. Users assert on these names, so a released one never changes. */
export const NOTE_KINDS = {
  ...COMMAND_KINDS,
  ...MOTION_KINDS,
  ...MACHINE_KINDS,
  ...WIRE_KINDS,
  ...PORT_KINDS,
  ...ADAPTER_KINDS,
  ...RUN_KINDS,
} as const;

export type NoteKind = keyof typeof NOTE_KINDS;
