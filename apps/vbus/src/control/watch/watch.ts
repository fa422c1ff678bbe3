import type { BusView, DeviceBrief, Frame } from '@vbus/control-api';
import type { VirtualDevice } from '@vbus/vdevice';
import { briefOf, JournalReader, journalOf, panelOf } from '@vbus/vdevice/journal';
import type { BusPorts } from '../../live/bus-ports.js';
import type { LiveRig } from '../../live/live-rig.js';
import { headerOf } from '../transcript.js';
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
  readonly history: HistoryTracer | undefined;
}

/** A long past takes several frames, so that no frame holds up the boards. */
const ENTRIES_PER_FRAME = 4000;
const HEADERS_PER_FRAME = 2;

/** What one reader follows of a rig: every board in brief, and its own choice in detail. */
export class Watch {
  private readonly changes = new Changes();
  private readonly buses: Sweep<BusPorts, BusView>;
  private readonly devices: Sweep<VirtualDevice, DeviceBrief>;
  private readonly log: LogQueue | undefined;
  private readonly journal: JournalReader | undefined;
  private readonly headersToSend: BusPorts[];
  private journalUntilMs: number | undefined;
  private focus: Focus | undefined;
  private path: PathTracer | undefined;

  constructor(
    private readonly live: LiveRig,
    withJournal: boolean,
  ) {
    this.buses = new Sweep(live.buses, ({ address }) => address.name, busView);
    this.devices = new Sweep(live.simulation.devices, ({ spec }) => spec.id, briefOf);
    this.log = withJournal ? undefined : new LogQueue(live.simulation);
    this.journal = withJournal ? new JournalReader(journalOf(live.simulation)) : undefined;
    this.headersToSend = withJournal ? [...live.buses] : [];
  }

  /** Takes the whole choice, or none of it if a name is wrong. What stays the same goes on unbroken. */
  choose({ device: id, bus, plot }: Choice): void {
    this.live.pacer.act(() => {
      const { simulation } = this.live;
      const device = id === undefined ? undefined : simulation.device(id);
      if (plot) checkNames(simulation, [plot.x, plot.y], plot.pen);
      const busName = bus === undefined ? undefined : simulation.bus(bus).spec.name;
      if (this.log) this.log.bus = busName;
      if (device !== this.focus?.device) {
        this.focus?.history?.close();
        this.focus = device && {
          device,
          ports: this.live.portsOf(device.state().bus),
          history: this.journal ? undefined : new HistoryTracer(simulation, device.spec.id),
        };
      }
      if (this.changes.only('plot', { plot })) {
        this.path?.close();
        this.path = plot && new PathTracer(simulation, plot);
      }
    });
  }

  /** The clock, and what has changed since the last frame. */
  frame(maxEntries = ENTRIES_PER_FRAME): Frame {
    const { live, focus } = this;
    return live.pacer.act(() => ({
      clock: clockView(live),
      buses: this.buses.take(focus?.ports),
      devices: this.devices.take(focus?.device),
      faults: this.changes.only('faults', live.simulation.faults),
      ...(focus && this.detailOf(focus)),
      path: this.path?.take(),
      log: this.log?.take(),
      journal: this.takeJournal(maxEntries),
      transcriptHeaders: this.takeHeaders(),
    }));
  }

  close(): void {
    this.log?.close();
    this.focus?.history?.close();
    this.path?.close();
  }

  private takeJournal(maxEntries: number): Frame['journal'] {
    const part = this.journal?.take(maxEntries);
    if (!part) return undefined;
    const { untilMs, ...entries } = part;
    const hasNews = untilMs !== this.journalUntilMs || Object.values(entries).some((list) => list !== undefined);
    this.journalUntilMs = untilMs;
    return hasNews ? part : undefined;
  }

  /** With these a page can save a transcript after vbus has gone. */
  private takeHeaders(): Frame['transcriptHeaders'] {
    const specs = this.headersToSend.splice(0, HEADERS_PER_FRAME).map(({ bus }) => bus.spec);
    return specs.length > 0 ? Object.fromEntries(specs.map((spec) => [spec.name, headerOf(spec)])) : undefined;
  }

  private detailOf({ device, history }: Focus): Pick<Frame, 'detail' | 'memory' | 'panel' | 'history'> {
    const { settings, programs, ...detail } = device.state();
    return {
      detail: this.changes.only('detail', detail),
      memory: this.changes.only('memory', { id: detail.id, settings, programs }),
      panel: this.journal && this.changes.only('panel', panelOf(device, settings)),
      history: history?.take(),
    };
  }
}
