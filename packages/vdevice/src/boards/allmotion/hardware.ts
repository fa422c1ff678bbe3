import type { BoardSetup, Hardware, InputSpec, OutputSpec } from '../../board/model.js';
import { FOUR_AXES, POWER_UP_BAUD_RATE, pulledHigh, sensorInputs } from '../dt/hardware.js';
import { cardOf } from './daughter-card.js';

type Options = BoardSetup['options'];

/** A 1.8 degree motor in sixteenths of a step. */
const SIXTEENTHS_PER_TURN = 3200;
/** An encoder of 1000 lines. */
const SERVO_COUNTS_PER_TURN = 4000;

const COUNT_INPUTS: readonly InputSpec[] = [
  { name: 'encoder2', summary: 'Count of the second encoder, for ?10 and n64', kind: 'count' },
  { name: 'stepCount', summary: 'Net count of step and direction pulses, for ?10 and n96', kind: 'count' },
];
const TWO_DRIVERS: readonly OutputSpec[] = [1, 2].map((n) => ({ name: `driver${n}`, summary: `On/off driver ${n}` }));
const SWITCHES = [1, 2].map((n) => pulledHigh(`switch${n}`, `Input ${n}, pulled high`, 'digital'));
const OPTO_1: InputSpec = { name: 'opto1', summary: 'Input 3 and potentiometer 1', kind: 'analog' };
const OPTO_2: InputSpec = { name: 'opto2', summary: 'Input 4 and potentiometer 2', kind: 'analog' };

function withSensor(input: InputSpec, axis: number, end: 'lower' | 'upper'): InputSpec {
  const role = end === 'lower' ? 'home and lower limit' : 'upper limit';
  const summary = `${input.summary.replace(', pulled high', '')}; ${role} of axis ${axis}`;
  return { ...input, summary, aliases: [`axis${axis}.${end}`], sensor: { axis, end } };
}

function onShaft(input: InputSpec, fullScale: number): InputSpec {
  return { ...input, summary: 'A potentiometer that axis 1 turns', wiper: { axis: 1, fullScale } };
}

export function ezhrHardware(options: Options): Hardware {
  const card = cardOf(options);
  const switchAxis = card.motor ? 2 : options.sensorsOn === 'switches' ? 1 : undefined;
  const switches = SWITCHES.map((input, index) =>
    switchAxis ? withSensor(input, switchAxis, index === 0 ? 'lower' : 'upper') : input,
  );
  const opto1 = switchAxis === 1 ? OPTO_1 : withSensor(OPTO_1, 1, 'lower');
  const opto2 = switchAxis === 1 ? OPTO_2 : withSensor(OPTO_2, 1, 'upper');
  return {
    baudRate: POWER_UP_BAUD_RATE,
    axes: card.motor ? [{}, { stepsPerTurn: card.motor === 'dc' ? SERVO_COUNTS_PER_TURN : SIXTEENTHS_PER_TURN }] : [{}],
    drives: [{ microsteps: 256 }, ...(card.motor ? [card.motor === 'dc' ? { servo: true } : { microsteps: 2 }] : [])],
    inputs: [...switches, options.potentiometer ? onShaft(OPTO_1, 16_368) : opto1, opto2, ...COUNT_INPUTS],
    outputs: [...TWO_DRIVERS, ...card.outputs],
  };
}

export function ez4AxisHardware(options: Options): Hardware {
  return {
    baudRate: POWER_UP_BAUD_RATE,
    axes: FOUR_AXES.map(() => ({ stepsPerTurn: SIXTEENTHS_PER_TURN })),
    drives: FOUR_AXES.map(() => ({ microsteps: 16 })),
    inputs: [
      ...SWITCHES,
      options.potentiometer ? onShaft(OPTO_1, 16_368) : OPTO_1,
      OPTO_2,
      ...FOUR_AXES.flatMap((axis) => sensorInputs(axis)),
      ...COUNT_INPUTS,
    ],
    outputs: TWO_DRIVERS,
  };
}

function channelInputs(axis: number, options: Options): InputSpec[] {
  const adc1 = pulledHigh(`axis${axis}.adc1`, `Input 1 and potentiometer of axis ${axis}, pulled high`, 'analog');
  return [
    axis === 1 && options.potentiometer ? onShaft(adc1, 65_535) : adc1,
    pulledHigh(`axis${axis}.adc2`, `Input 2 of axis ${axis}, pulled high`, 'analog'),
    ...sensorInputs(axis),
  ];
}

export function ezQuadHardware(options: Options): Hardware {
  const extraEncoders = [1, 2].map(
    (axis): InputSpec => ({
      name: `axis${axis}.encoder2`,
      summary: `Count that axis ${axis} follows in n64`,
      kind: 'count',
    }),
  );
  return {
    baudRate: POWER_UP_BAUD_RATE,
    axes: FOUR_AXES.map(() => ({ stepsPerTurn: SERVO_COUNTS_PER_TURN })),
    drives: FOUR_AXES.map(() => ({ servo: true })),
    inputs: [...FOUR_AXES.flatMap((axis) => channelInputs(axis, options)), ...extraEncoders],
    outputs: FOUR_AXES.flatMap((axis) =>
      [1, 2, 3, 4].map((n) => ({ name: `axis${axis}.driver${n}`, summary: `On/off driver ${n} of axis ${axis}` })),
    ),
  };
}
