/** The commands behind the dashboard's buttons for one axis, without their line end. `{n}` stands for the number. */
export interface DriveCommands {
  /** Absent where the board has no command for it. */
  readonly home?: string;
  /** To the counter's position `{n}`. */
  readonly move: string;
  /** By `{n}` steps, which is at least 1. */
  readonly forwards: string;
  readonly backwards: string;
  readonly stop: string;
}

/** What a setting of `BoardReport.settings` means. */
export interface SettingMeaning {
  readonly summary: string;
  /** The unit of the value, or what the value stands for. */
  readonly words?: string;
  /** The value on a board that nobody has set up. The dashboard marks any other. */
  readonly default?: string | number;
}

/** What the dashboard needs to know of a model beyond its hardware. It does without any part that is left out. */
export interface Panel {
  /** `axis` counts from 1, up to `axisCount`. */
  drive?(address: number | undefined, axis: number, axisCount: number): DriveCommands;
  setting?(name: string, value: string | number): SettingMeaning | undefined;
  /** Whether a whole command only reads. The log folds repeats of those. */
  isQuery?(command: Uint8Array): boolean;
}

/** A table's "Set the top speed" as the name of the setting, "Top speed". */
export function settingName(summary: string): string {
  const name = summary.replace(/^Set (the |an? )?/, '');
  return name.charAt(0).toUpperCase() + name.slice(1);
}
