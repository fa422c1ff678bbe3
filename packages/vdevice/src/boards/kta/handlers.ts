import type { StepRamp } from '@vbus/core-motion';
import {
  ANALOG_CHANNELS,
  attainableBaudRate,
  COMMANDS,
  type CommandName,
  encodeStatus,
  requestedBaudRate,
} from '@vbus/proto-kta';
import type { Card } from './card.js';
import type { Channel } from './channel.js';
import { toEeprom } from './settings.js';

/** A command that has passed the table's checks. */
export interface Request {
  readonly card: Card;
  /** The addressed axis. */
  readonly channel: Channel;
  readonly parameters: readonly number[];
  /** Each parameter with its axis, for the commands that take one per axis. */
  readonly perAxis: readonly (readonly [Channel, number])[];
}

export type Outcome =
  /** The axes in `finished` are announced after the acknowledgement. */
  | { readonly kind: 'ack'; readonly values: readonly number[]; readonly finished?: readonly Channel[] }
  | { readonly kind: 'restart' }
  | { readonly kind: 'ignored'; readonly reason: string };

type Handler = (request: Request) => Outcome;

const answer = (...values: number[]): Outcome => ({ kind: 'ack', values });

/** A command that sets one value per axis, and reports the addressed axis's when it has no parameter. */
function axisSetting(read: (channel: Channel) => number, write: (channel: Channel, value: number) => void): Handler {
  return ({ channel, perAxis }) => {
    if (perAxis.length === 0) return answer(read(channel));
    for (const [each, value] of perAxis) write(each, value);
    return answer();
  };
}

function cardSetting(read: (card: Card) => number, write: (card: Card, value: number) => void): Handler {
  return ({ card, parameters: [value] }) => {
    if (value === undefined) return answer(read(card));
    write(card, value);
    return answer();
  };
}

const frequency = (part: keyof StepRamp): Handler =>
  axisSetting(
    ({ ramp }) => ramp[part],
    (channel, hz) => {
      channel.ramp = { ...channel.ramp, [part]: hz };
    },
  );

const relay = (name: 'relay1' | 'relay2'): Handler =>
  cardSetting(
    ({ pins }) => pins.relays[name],
    ({ pins }, value) => pins.switchRelay(name, value !== 0),
  );

function move(perAxis: Request['perAxis'], origin: 'zero' | 'here', ramp?: StepRamp): Outcome {
  const targets = perAxis.map(([channel, value]) => ({
    channel,
    target: value + (origin === 'here' ? channel.motor.position : 0),
  }));
  const { min, max } = COMMANDS.POSN.parameters[0];
  const beyond = targets.find(({ target }) => target < min || target > max);
  if (beyond) {
    const cause = `axis ${beyond.channel.address} would end at ${beyond.target}, past its 32-bit counter`;
    return { kind: 'ignored', reason: `${cause}; renumber it with POSN first` };
  }
  for (const { channel, target } of targets) channel.moveTo(target, ramp);
  const finished = targets.map(({ channel }) => channel).filter(({ motor }) => !motor.moving);
  return { kind: 'ack', values: [], finished };
}

function moveOnOwnRamp({ channel, parameters }: Request, origin: 'zero' | 'here'): Outcome {
  const [value, startHz, topHz, incrementHz] = parameters as [number, number, number, number];
  return move([[channel, value]], origin, { startHz, topHz, incrementHz });
}

/** `DROF` and `DRST` take as many axes as they have parameters, and the addressed one if they have none. */
const counted = ({ channel, perAxis }: Request): Channel[] =>
  perAxis.length > 0 ? perAxis.map(([each]) => each) : [channel];

export const HANDLERS: Record<CommandName, Handler> = {
  ACCF: frequency('topHz'),
  ACCI: frequency('incrementHz'),
  ACCS: frequency('startHz'),
  AMOV: ({ perAxis }) => move(perAxis, 'zero'),
  BAUD: cardSetting(
    ({ baud }) => attainableBaudRate(baud),
    (card, value) => {
      card.baud = requestedBaudRate(value);
      if (card.baud === card.context.baudRate) return;
      card.context.note(
        `stays at ${card.context.baudRate} baud for now; send SAVE and RSET to change to ${card.baud}`,
        'setting-pending',
      );
    },
  ),
  DROF(request) {
    for (const channel of counted(request)) channel.holdDirection(0);
    return answer();
  },
  DRON({ perAxis }) {
    for (const [channel, tenths] of perAxis) channel.holdDirection(tenths);
    return answer();
  },
  DRST: (request) => answer(...counted(request).map(({ tenthsLeft }) => tenthsLeft)),
  OPTN: cardSetting(
    ({ options }) => options,
    (card, value) => {
      card.options = value;
    },
  ),
  POSN: axisSetting(
    ({ motor }) => motor.position,
    (channel, position) => channel.setPosition(position),
  ),
  PSTT: ({ card }) => answer(...card.channels.map(({ motor }) => motor.position)),
  RACC: ({ channel: { ramp } }) => answer(ramp.startHz, ramp.incrementHz, ramp.topHz),
  RDAN({ card: { pins }, parameters: [only] }) {
    const channels = only === undefined ? ANALOG_CHANNELS : ANALOG_CHANNELS.slice(only, only + 1);
    return answer(...channels.map((channel) => pins.millivolts(channel)));
  },
  RDIO({ card: { pins }, parameters: [only] }) {
    const bits = pins.levels().reduce((sum, level, bit) => sum | (level << bit), 0);
    return answer(only === undefined ? bits : (bits >> only) & 1);
  },
  REL1: relay('relay1'),
  REL2: relay('relay2'),
  RMOV: ({ perAxis }) => move(perAxis, 'here'),
  RSET: () => ({ kind: 'restart' }),
  SAMV: (request) => moveOnOwnRamp(request, 'zero'),
  SAVE({ card }) {
    card.context.writeEeprom(toEeprom(card.settings));
    return answer();
  },
  SRMV: (request) => moveOnOwnRamp(request, 'here'),
  STAT: ({ card }) => answer(encodeStatus(card.channels.map(({ status }) => status))),
  STOP({ card }) {
    const finished = card.channels.filter(({ motor }) => motor.moving);
    for (const { motor } of finished) motor.halt();
    return { kind: 'ack', values: [], finished };
  },
  WDIO({ card, parameters: [bits = 0] }) {
    card.pins.drive(bits);
    return answer();
  },
};
