/** The names in the command tables, as types. For a union of tables, a name counts if every one of them has it. */
import type { ALLMOTION_MODELS } from '@vbus/proto-allmotion';
import type { PMC_MODELS } from '@vbus/proto-pmc';

export type EzhrTable = typeof ALLMOTION_MODELS.ezhr17en.commands;
export type Ez4AxisTable = typeof ALLMOTION_MODELS.ez4axis.commands;
export type EzQuadTable = (typeof ALLMOTION_MODELS)['ezquad-servo']['commands'];
export type B3Table = typeof PMC_MODELS.pmc005b3.commands;
export type B4Table = typeof PMC_MODELS.pmc005b4.commands;
export type StepperTable = EzhrTable | Ez4AxisTable;
export type AllMotionTable = StepperTable | EzQuadTable;
export type PmcTable = B3Table | B4Table;
export type DtTable = AllMotionTable | PmcTable;

/** The names whose rows have this shape. */
export type Rows<Table, Shape = unknown> = {
  [Name in keyof Table & string]: Table[Name] extends Shape ? Name : never;
}[keyof Table & string];

/** The names whose rows have this shape in at least one model. */
type RowsOfAny<Table, Shape> = Table extends unknown ? Rows<Table, Shape> : never;

export type StoredOnly<Table> = RowsOfAny<Table, { storedOnly: true }>;

export type AnySetting = RowsOfAny<DtTable, { default: number }>;
export type AnyAxisSetting = RowsOfAny<DtTable, { default: number; axes: string }>;
export type AnyBoardSetting = DtTable extends infer Table
  ? Table extends unknown
    ? Exclude<Rows<Table, { default: number }>, Rows<Table, { axes: string }>>
    : never
  : never;

/** The settings that firmware may act on. One that its table calls only stored is not among them. */
export type AxisSetting<Table> = Exclude<Rows<Table, { default: number; axes: string }>, StoredOnly<Table>>;
export type BoardSetting<Table> = Exclude<
  Rows<Table, { default: number }>,
  RowsOfAny<Table, { axes: string }> | StoredOnly<Table>
>;
