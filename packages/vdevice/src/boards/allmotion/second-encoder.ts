import type { Command } from '@vbus/proto-allmotion';
import type { Outcome } from '../dt/outcome.js';
import type { AnySetting } from '../dt/rows.js';
import { Settings } from '../dt/settings.js';
import type { EzhrFirmware } from './ezhr.js';

const MOVES = new Set(['A', 'P', 'D', 'Z', 'aA']);
const NO_MOTOR = 'axis 2 has no motor; give this board a daughterCard in the rig file, or send aM1';
/** The queries that read a setting under another name. */
const READS: Readonly<Record<string, AnySetting>> = { '?1': 'v', '?2': 'V', '?3': 'c', '?5': 'V', '?6': 'j' };

/** What `aM2` selects on an EZHR with no second motor: the second encoder, and settings that drive nothing. */
export class SecondEncoder {
  private readonly settings: Settings<never>;
  private position = 0;

  constructor(private readonly board: EzhrFirmware) {
    this.settings = new Settings(board.dialect.commands, 'axis');
    this.settings.set('j', 2);
  }

  /** For a command to the selected axis. */
  perform(command: Command): Outcome | undefined {
    const { name, value } = command;
    if (MOVES.has(name)) return { kind: 'bad-operand', reason: NO_MOTOR };
    if (name === 'z') {
      this.position = value | 0;
      this.board.setSecondCount(value);
    } else {
      this.settings.set(name as AnySetting, value);
      this.board.noteNoEffect(command, NO_MOTOR);
    }
    return undefined;
  }

  /** Undefined for a query that is not about the selected axis. */
  answer({ name }: Command): number | undefined {
    if (name === '?8') return this.board.secondCount;
    if (name === '?0' || name === '?A') return this.position;
    return this.settings.find(READS[name] ?? (name.slice(1) as AnySetting));
  }
}
