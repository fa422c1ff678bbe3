import { CARD_ADDRESSES } from '@vbus/proto-kta';
import { ServoDevice, StepperDevice } from './dt/allmotion-devices.js';
import { Channel } from './dt/channel.js';
import { DT_BAUD_RATE, DtPeer } from './dt/peer.js';
import { PmcDevice } from './dt/pmc-device.js';
import { PmcDriver } from './dt/pmc-driver.js';
import { REPLY_DELAY, THRESHOLD } from './dt/restart-marker.js';
import { ServoDriver } from './dt/servo-driver.js';
import { Ez4AxisDriver, StepperDriver } from './dt/stepper-driver.js';
import { DIALECTS, type DtModel } from './dt/tables.js';
import { ArgumentError, requireWhole } from './errors.js';
import type { Families } from './families.js';
import { GEN2_BAUD_RATE, Gen2Channel } from './gen2/channel.js';
import { Gen2Device } from './gen2/device.js';
import { Gen2Driver } from './gen2/driver.js';
import { KTA_BAUD_RATE, KtaChannel } from './kta/channel.js';
import { KtaDevice } from './kta/device.js';
import { KtaDriver } from './kta/driver.js';

interface Addressed {
  /** Default: 1. */
  readonly address?: number | undefined;
}

interface AllMotionOptions extends Addressed {
  /** OEM frames have a checksum, and can be repeated safely. Default: `dt`. */
  readonly framing?: 'dt' | 'oem' | undefined;
}

interface EzhrOptions extends AllMotionOptions {
  /** Whether a daughter card adds axis 2. */
  readonly secondAxis?: boolean | undefined;
}

/** What `bus.device` takes for each model. */
export interface DeviceOptions {
  ezhr17en: EzhrOptions;
  ezhr23enhc: EzhrOptions;
  ez4axis: AllMotionOptions;
  'ezquad-servo': AllMotionOptions & {
    /** How far from its target a servo may rest. Default: 10. */
    readonly toleranceCounts?: number | undefined;
  };
  pmc005b3: Addressed;
  pmc005b4: Addressed;
  kta290: Addressed & {
    /** Whether the card is in checksum mode. */
    readonly checksum?: boolean | undefined;
  };
  gen2: { readonly address?: undefined };
}

/** What `bus.device` gives for each model. */
export interface Devices {
  ezhr17en: StepperDevice<'ezhr17en'>;
  ezhr23enhc: StepperDevice<'ezhr23enhc'>;
  ez4axis: StepperDevice<'ez4axis'>;
  'ezquad-servo': ServoDevice;
  pmc005b3: PmcDevice<'pmc005b3'>;
  pmc005b4: PmcDevice<'pmc005b4'>;
  kta290: KtaDevice;
  gen2: Gen2Device;
}

export type Model = keyof Devices;

export interface DeviceContext {
  readonly families: Families;
  /** The rate at which to address a board whose family usually has this one. */
  baudRate(usual: number): number | undefined;
}

const SERVO_TOLERANCE_COUNTS = 10;

function dtChannel(context: DeviceContext, model: DtModel, { address = 1, framing = 'dt' }: AllMotionOptions): Channel {
  const dialect = DIALECTS[model];
  if (framing !== 'dt' && !(framing === 'oem' && dialect.oem)) {
    throw new ArgumentError(`The ${dialect.title} has no "${framing}" framing`, { address });
  }
  const { transport, protocol } = context.families.dt;
  return new Channel(transport, protocol, new DtPeer(dialect, address, framing, context.baudRate(DT_BAUD_RATE)));
}

function ezhr(context: DeviceContext, model: DtModel, options: EzhrOptions): StepperDriver {
  return new StepperDriver(dtChannel(context, model, options), options.secondAxis ? 2 : 1, REPLY_DELAY);
}

function pmc(context: DeviceContext, model: DtModel, options: Addressed): PmcDriver {
  requireWhole('The address of a PMC005', options.address ?? 1, 1, 16);
  return new PmcDriver(dtChannel(context, model, options), DIALECTS[model].axisCount);
}

export const FACTORIES: {
  readonly [Name in Model]: (context: DeviceContext, options: DeviceOptions[Name]) => Devices[Name];
} = {
  ezhr17en: (context, options) => new StepperDevice('ezhr17en', ezhr(context, 'ezhr17en', options)),
  ezhr23enhc: (context, options) => new StepperDevice('ezhr23enhc', ezhr(context, 'ezhr23enhc', options)),
  ez4axis: (context, options) =>
    new StepperDevice(
      'ez4axis',
      new Ez4AxisDriver(dtChannel(context, 'ez4axis', options), DIALECTS.ez4axis.axisCount, THRESHOLD),
    ),
  'ezquad-servo'(context, { toleranceCounts = SERVO_TOLERANCE_COUNTS, ...options }) {
    requireWhole('toleranceCounts', toleranceCounts, 0, 1_000_000);
    return new ServoDevice(
      'ezquad-servo',
      new ServoDriver(dtChannel(context, 'ezquad-servo', options), toleranceCounts),
    );
  },
  pmc005b3: (context, options) => new PmcDevice('pmc005b3', pmc(context, 'pmc005b3', options)),
  pmc005b4: (context, options) => new PmcDevice('pmc005b4', pmc(context, 'pmc005b4', options)),
  kta290(context, { address = 1, checksum = false }) {
    if (!CARD_ADDRESSES.some((first) => first === address)) {
      const choices = CARD_ADDRESSES.join(', ');
      throw new ArgumentError(`A KTA-290's address is that of its first axis (${choices}), not ${address}`, {
        address,
      });
    }
    const { transport, protocol } = context.families.kta;
    const channel = new KtaChannel(transport, address, checksum, context.baudRate(KTA_BAUD_RATE));
    return new KtaDevice(new KtaDriver(channel, protocol));
  },
  gen2(context) {
    const { transport, protocol } = context.families.gen2;
    return new Gen2Device(new Gen2Driver(new Gen2Channel(transport, protocol, context.baudRate(GEN2_BAUD_RATE))));
  },
};
