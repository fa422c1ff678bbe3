// Which lanes the timeline has, and what each draws and reads.
import type { InputSpec, OutputSpec } from '@vbus/control-api';
import type { PinChange } from '@vbus/vdevice/journal';
import type { Entry } from '../past/entries.js';
import type { Level } from '../past/past.js';
import { indexAt, type Series, type Step } from '../past/series.js';
import { axisAt, inputAt, LOGIC_VOLTS, readsHigh } from '../past/values.js';
import { past } from '../session/past.js';
import { type Board, type Bus, rig } from '../session/rig.js';
import { axisColour } from '../session/theme.js';
import { visiblePart } from '../text/bytes.js';
import { whole } from '../text/numbers.js';
import { outputInWords } from '../text/pins.js';
import { axisTitle, unitOf } from '../text/units.js';
import type { Strip } from './canvas.js';
import { drawNotes, drawTraffic } from './draw-events.js';
import { drawMotion, type Quantity } from './draw-motion.js';
import { drawLevel, stepCurve } from './draw-pins.js';

export interface Lane {
  readonly key: string;
  readonly board?: Board;
  readonly kind: 'motion' | 'analog' | 'pin' | 'traffic' | 'notes';
  readonly name: string;
  readonly title: string;
  readonly colour: string;
  /** What the lane holds at a time, in a few words each. */
  read(timeMs: number): readonly string[];
  draw(strip: Strip): void;
  /** What a click on the lane can pick. */
  entries?(): readonly Entry[];
}

export interface LaneChoice {
  readonly board: Board;
  readonly quantity: Quantity;
  /** Other boards that have done something, or else the chosen board's every axis and pin. */
  readonly scope: 'rig' | 'board' | 'all pins';
}

const MAX_BOARDS = 16;
const MAX_BUSES = 8;
const BITS_PER_BYTE = 10;
const UNKNOWN = ['not kept'];

function motionLane(board: Board, axis: number, quantity: Quantity): Omit<Lane, 'key'> {
  const setup = board.axes[axis - 1] as Board['axes'][number];
  const colour = axisColour(axis - 1);
  return {
    kind: 'motion',
    name: axisTitle(setup, axis),
    title: `The line is the ${quantity}, and the pale area its velocity. Red: the carriage is held`,
    colour,
    read(timeMs) {
      const values = axisAt(past(), board.id, axis, timeMs);
      if (!values) return UNKNOWN;
      if (quantity === 'counter') return [whole(values.position), `${whole(values.velocity)} /s`];
      const unit = unitOf(setup);
      return [unit.text(values.physical), `${unit.number(values.carriageVelocity)} ${unit.name ?? 'steps'}/s`];
    },
    draw: (strip) => drawMotion(strip, past().axis(board.id, axis), setup, quantity, colour),
  };
}

function inputLane(board: Board, input: InputSpec): Omit<Lane, 'key'> {
  const { name, kind, summary, high = LOGIC_VOLTS } = input;
  const series = past().pin(board.id, 'input', name);
  const threshold = (level: Level | undefined): number | undefined =>
    (level === series.steps.at(-1)?.value ? board.panel.value?.thresholds[name] : undefined) ?? level?.threshold;
  const isHigh = (level: Level): boolean => readsHigh(input, level.value, threshold(level));
  // A sensor makes only the two ends of the scale, and then the pin is as good as digital.
  const isAnalog =
    kind === 'count' ||
    series.steps.some(({ value: level }) => level && (level.follows || ![0, high].includes(level.value)));
  return {
    kind: isAnalog ? 'analog' : 'pin',
    name,
    title: summary,
    colour: 'axis-3',
    read(timeMs) {
      const level = inputAt(past(), board.id, name, timeMs);
      if (!level) return UNKNOWN;
      if (kind === 'count') return [whole(level.value)];
      return [`${isAnalog ? `${level.value.toFixed(2)} V ` : ''}${isHigh(level) ? 'high' : 'low'}`];
    },
    draw(strip) {
      const curve = stepCurve(strip, series, (level) => (isAnalog ? level.value : Number(isHigh(level))));
      const isVolts = isAnalog && kind !== 'count';
      const line = isVolts ? threshold(series.at(strip.known.toMs)) : undefined;
      drawLevel(strip, curve, { colour: 'axis-3', top: isVolts ? high : 1, threshold: line });
    },
  };
}

function levelLane(
  name: string,
  title: string,
  colour: string,
  series: Series<Level>,
  inWords: (value: number) => string,
): Omit<Lane, 'key'> {
  return {
    kind: 'pin',
    name,
    title,
    colour,
    read(timeMs) {
      const level = series.at(timeMs);
      return level ? [inWords(level.value)] : UNKNOWN;
    },
    draw: (strip) =>
      drawLevel(
        strip,
        stepCurve(strip, series, ({ value }) => value),
        { colour, top: 1 },
      ),
  };
}

function outputLane({ id }: Board, output: OutputSpec): Omit<Lane, 'key'> {
  const series = past().pin(id, 'output', output.name);
  return levelLane(output.name, output.summary, 'lit', series, (value) => outputInWords(output, value));
}

function boardLanes(board: Board, { board: chosen, quantity, scope }: LaneChoice, isNamed: boolean): Lane[] {
  const { id, axes, inputs, outputs } = board;
  const showsAll = scope === 'all pins';
  const numbers = axes.map((_, index) => index + 1);
  const moved = numbers.filter((axis) => showsAll || past().hasMoved(id, axis));
  // An input's first level is where it starts from, and no change.
  const changed = (kind: PinChange['kind'], name: string): boolean => {
    const { steps } = past().pin(id, kind, name);
    const { timeMs, value } = steps.at(-1) as Step<Level>;
    return value?.follows !== undefined || timeMs > past().fromMs || (timeMs === past().fromMs && kind !== 'input');
  };
  const jam = (axis: number): Omit<Lane, 'key'> =>
    levelLane(`jam ${axis}`, `Whether axis ${axis} is jammed`, 'bad', past().pin(id, 'jam', `${axis}`), (value) =>
      value ? 'jammed' : 'free',
    );
  const power = levelLane('power', "The board's power", 'good', past().pin(id, 'power', ''), (value) =>
    value ? 'on' : 'off',
  );
  const lanes = [
    ...(moved.length === 0 && board === chosen ? numbers.slice(0, 1) : moved).map((axis) =>
      motionLane(board, axis, quantity),
    ),
    ...inputs.filter(({ name }) => showsAll || changed('input', name)).map((input) => inputLane(board, input)),
    ...outputs.filter(({ name }) => showsAll || changed('output', name)).map((output) => outputLane(board, output)),
    ...numbers.filter((axis) => changed('jam', `${axis}`)).map(jam),
    ...(changed('power', '') ? [power] : []),
  ];
  return lanes.map((lane) => ({
    ...lane,
    board,
    key: `${id} ${lane.colour} ${lane.name}`,
    name: isNamed ? `${id} · ${lane.name}` : lane.name,
  }));
}

function trafficLane({ name, view }: Bus, isNamed: boolean): Lane {
  return {
    key: `traffic ${name}`,
    kind: 'traffic',
    name: isNamed ? name : 'traffic',
    title: `Traffic of ${name}: commands above, with polls pale, and replies below`,
    colour: 'accent',
    entries: () => past().traffic(name),
    read(timeMs) {
      const frames = past().traffic(name);
      return [visiblePart(frames[indexAt(frames, timeMs)]?.text.bytes ?? '')];
    },
    draw(strip) {
      const { timing, baudRate } = view.value;
      drawTraffic(strip, past(), name, timing === 'instant' ? 0 : (1000 * BITS_PER_BYTE) / baudRate);
    },
  };
}

const NOTES: Lane = {
  key: 'notes',
  kind: 'notes',
  name: 'notes',
  title: 'A square is an error, a triangle a warning, and a dot is for information',
  colour: 'lit',
  entries: () => past().notes,
  read: (timeMs) => [past().notes[indexAt(past().notes, timeMs)]?.kind ?? ''],
  draw: (strip) => drawNotes(strip, past().notes),
};

/** The lanes of the wire, and those of the boards. */
export function lanesOf(choice: LaneChoice): { wire: Lane[]; boards: Lane[] } {
  const { buses, boards } = rig.value;
  const { active } = past();
  const others = choice.scope === 'rig' ? [...active].slice(0, MAX_BOARDS) : [];
  const shown = [...boards.values()].filter((board) => board === choice.board || others.includes(board.id));
  const busNames = new Set([choice.board.bus, ...shown.map(({ bus }) => bus)]);
  if (choice.scope === 'rig') for (const name of buses.keys()) if (past().traffic(name).length > 0) busNames.add(name);
  const shownBuses = [...busNames].slice(0, MAX_BUSES).flatMap((name) => buses.get(name) ?? []);
  return {
    wire: [...shownBuses.map((bus) => trafficLane(bus, buses.size > 1)), NOTES],
    boards: shown.flatMap((board) => boardLanes(board, choice, shown.length > 1)),
  };
}
