import { type Signal, signal } from '@preact/signals';
import type {
  BoardMemory,
  BoardPanel,
  BusView,
  ClockView,
  DeviceBrief,
  DeviceDetail,
  DeviceView,
  Fault,
  FaultKind,
  RigView,
} from '@vbus/control-api';

// Each board and bus has a signal of its own, so that a change redraws one row of a large rig.
export interface Board extends DeviceView {
  readonly bus: string;
  /** Undefined until vbus has got round to it. */
  readonly brief: Signal<DeviceBrief | undefined>;
  /** As they were when the board was last the chosen one. */
  readonly detail: Signal<DeviceDetail | undefined>;
  readonly memory: Signal<BoardMemory | undefined>;
  readonly panel: Signal<BoardPanel | undefined>;
}

export interface Bus {
  readonly name: string;
  readonly view: Signal<BusView>;
  readonly boards: readonly Board[];
}

export interface Rig {
  readonly buses: ReadonlyMap<string, Bus>;
  readonly boards: ReadonlyMap<string, Board>;
}

export const rig = signal<Rig>({ buses: new Map(), boards: new Map() });
export const clock = signal<ClockView | undefined>(undefined);
export const faults = signal<readonly Fault[]>([]);
export const faultKinds = signal<readonly FaultKind[]>([]);
/** By bus. */
export const transcriptHeaders = new Map<string, string>();

export function rigOf(views: RigView['buses']): Rig {
  const buses = views.map(
    ({ devices, ...bus }): Bus => ({
      name: bus.name,
      view: signal(bus),
      boards: devices.map((device) => ({
        ...device,
        bus: bus.name,
        brief: signal(undefined),
        detail: signal(undefined),
        memory: signal(undefined),
        panel: signal(undefined),
      })),
    }),
  );
  return {
    buses: new Map(buses.map((bus) => [bus.name, bus])),
    boards: new Map(buses.flatMap(({ boards }) => boards.map((board) => [board.id, board] as const))),
  };
}
