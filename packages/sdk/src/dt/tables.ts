import { ALLMOTION_MODELS, type Dialect } from '@vbus/proto-allmotion';
import { PMC_MODELS } from '@vbus/proto-pmc';
import { type PlainName, settingName } from '../settings.js';

export const DIALECTS = { ...ALLMOTION_MODELS, ...PMC_MODELS };

export type DtModel = keyof typeof DIALECTS;

type Table<Model extends DtModel> = (typeof DIALECTS)[Model]['commands'];
type Names<Model extends DtModel, Row> = Model extends DtModel
  ? { [Name in keyof Table<Model>]: Table<Model>[Name] extends Row ? Name : never }[keyof Table<Model>] & string
  : never;

/** These change how the board is reached, or which axis a command is for. */
const NOT_SETTINGS = ['b', 'aB', 'aM'] as const;

type Setting<Model extends DtModel> = Exclude<Names<Model, { default: number }>, (typeof NOT_SETTINGS)[number]>;

type AxisLetter<Model extends DtModel> = Extract<Setting<Model>, Names<Model, { axes: string }>>;

/** Some names from the manual, and the plain names of the same rows. */
export type WithPlainNames<Model extends DtModel, Name extends string> = Model extends DtModel
  ? Name | PlainName<Table<Model>[Name & keyof Table<Model>]>
  : never;

/** The settings that each axis has, by their plain names or those in the manual. */
export type AxisSetting<Model extends DtModel> = WithPlainNames<Model, AxisLetter<Model>>;
/** The settings of the board as a whole. */
export type BoardSetting<Model extends DtModel> = WithPlainNames<Model, Exclude<Setting<Model>, AxisLetter<Model>>>;
/** The commands that can be part of a program. */
export type ProgramCommand<Model extends DtModel> = Exclude<
  Names<Model, unknown>,
  Names<Model, { immediate: true }> | 'R' | 's' | 'g' | 'G'
>;

/** The run-time twin of the types above. Gives the name in the manual. */
export function checkSetting({ commands, title }: Dialect, name: string, of: 'axis' | 'board'): string {
  const rows = Object.entries(commands)
    .filter(([each, row]) => row.default !== undefined && !NOT_SETTINGS.some((other) => other === each))
    .filter(([, row]) => (row.axes !== undefined) === (of === 'axis'));
  return settingName(title, `${of} setting`, rows, name);
}
