import type { BusView, DeviceBrief, Frame } from '@vbus/control-api';
import type { VirtualDevice } from '@vbus/vdevice';
import type { BusPorts } from '../../live/bus-ports.js';
import type { LiveRig } from '../../live/live-rig.js';
import { busView, clockView } from '../views.js';
import { Changes, Sweep } from './changes.js';
import { HistoryTracer } from './history.js';
import { LogQueue } from './log.js';
import { PathTracer, type Plot } from './path.js';
import { checkNames } from './recorder.js';

export interface Choice {
  readonly device?: string;
  readonly bus?: string;
  readonly plot?: Plot;
}

interface Focus {
  readonly device: VirtualDevice;
  readonly ports: BusPorts;
  readonly history: HistoryTracer;
}

function briefOf(device: VirtualDevice): DeviceBrief {
  const { id, powered, ready, error, axes } = device.state();
  return { id, powered, ready, error, moving: axes.some(({ moving }) => moving) };
}

/** What one reader follows of a rig: every board in brief, and its own choice in detail. */
export class Watch {
  private readonly changes = new Changes();
  private readonly buses: Sweep<BusPorts, BusView>;
  private readonly devices: Sweep<VirtualDevice, DeviceBrief>;
  private readonly log: LogQueue;
  private focus: Focus | undefined;
  private path: PathTracer | undefined;

  constructor(private readonly live: LiveRig) {
    this.buses = new Sweep(live.buses, ({ address }) => address.name, busView);
    this.devices = new Sweep(live.simulation.devices, ({ spec }) => spec.id, briefOf);
    this.log = new LogQueue(live.simulation);
  }

  /** Takes the whole choice, or none of it if a name is wrong. What stays the same goes on unbroken. */
  choose({ device: id, bus, plot }: Choice): void {
    this.live.pacer.act(() => {
      const { simulation } = this.live;
      const device = id === undefined ? undefined : simulation.device(id);
      if (plot) checkNames(simulation, [plot.x, plot.y], plot.pen);
      this.log.bus = bus === undefined ? undefined : simulation.bus(bus).spec.name;
      if (device !== this.focus?.device) {
        this.focus?.history.close();
        this.focus = device && {
          device,
          ports: this.live.portsOf(device.state().bus),
          history: new HistoryTracer(simulation, device.spec.id),
        };
      }
      if (this.changes.only('plot', { plot })) {
        this.path?.close();
        this.path = plot && new PathTracer(simulation, plot);
      }
    });
  }

  /** The clock, and what has changed since the last frame. */
  frame(): Frame {
    const { live, focus } = this;
    return live.pacer.act(() => ({
      clock: clockView(live),
      buses: this.buses.take(focus?.ports),
      devices: this.devices.take(focus?.device),
      faults: this.changes.only('faults', live.simulation.faults),
      ...(focus && this.detailOf(focus)),
      path: this.path?.take(),
      log: this.log.take(),
    }));
  }

  close(): void {
    this.log.close();
    this.focus?.history.close();
    this.path?.close();
  }

  private detailOf({ device, history }: Focus): Pick<Frame, 'detail' | 'memory' | 'history'> {
    const { settings, programs, ...detail } = device.state();
    return {
      detail: this.changes.only('detail', detail),
      memory: this.changes.only('memory', { id: detail.id, settings, programs }),
      history: history.take(),
    };
  }
}
