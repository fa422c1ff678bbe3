import { useSignal } from '@preact/signals';
import type { AxisSetup } from '@vbus/control-api';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { Select } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import { useSize } from '../parts/size.js';
import type { Past } from '../past/past.js';
import { axisAt } from '../past/values.js';
import { drawPath } from '../plots/draw-path.js';
import { MAX_POINTS, Path, type PathPoint } from '../plots/path.js';
import { board } from '../session/choice.js';
import { readMs } from '../session/moment.js';
import { past } from '../session/past.js';
import { axesOf, chosenPlot, type Plot, plot, showsPlot, wantsPlot } from '../session/plot.js';
import { type Board, rig } from '../session/rig.js';
import { isDark } from '../session/theme.js';
import { counted, whole } from '../text/numbers.js';
import { axisTitle, STEPS, type Unit, unitOf } from '../text/units.js';

/** On a larger rig the lists offer the chosen board's bus, and what is plotted already. */
const FEW_BOARDS = 64;

function offeredBoards({ x, y, pen }: Plot): Board[] {
  const boards = [...rig.value.boards.values()];
  const plotted = [x.device, y.device, pen?.device];
  return boards.length <= FEW_BOARDS
    ? boards
    : boards.filter(({ id, bus }) => bus === board.value?.bus || plotted.includes(id));
}

/** The unit of both axes, where a step of each is the same length. */
function sharedUnit({ x, y }: Plot): Unit {
  const [first = STEPS, second = STEPS] = [x, y].map(({ device, axis }) => {
    const setup = rig.value.boards.get(device)?.axes[axis - 1];
    return setup && unitOf(setup);
  });
  return first.name === second.name && first.perStep === second.perStep ? first : STEPS;
}

function Drawing({ shown, points }: { shown: Plot; points: readonly PathPoint[] }): VNode {
  const host = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(host).value;
  const [x, y] = [shown.x, shown.y].map(({ device, axis }) => axisAt(past(), device, axis, readMs.value)?.physical);
  const dark = isDark.value;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context) return;
    context.canvas.width = size.width * devicePixelRatio;
    context.canvas.height = size.height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    drawPath(context, points, size, x === undefined || y === undefined ? undefined : [x, y], sharedUnit(shown).perStep);
  }, [shown, points, points.length, size, x, y, dark]);
  return (
    <div class="drawing" ref={host}>
      <canvas ref={canvas} role="img" aria-label="The path of the two carriages" />
    </div>
  );
}

function PathView({ shown, fromMs }: { shown: Plot; fromMs: number }): VNode {
  const known = past();
  const path = useMemo(() => new Path(known, shown, fromMs), [known, shown, fromMs]);
  const points = path.update();
  const strokes = points.filter(([, , how], index) => how === 'down' && points[index - 1]?.[2] !== 'down').length;
  return (
    <>
      <Drawing shown={shown} points={points} />
      <p class="legend">
        <span class="down">pen down</span> <span class="up">up</span>{' '}
        <span class="place">
          {counted(strokes, 'stroke')} · in {sharedUnit(shown).name ?? 'steps'}
        </span>
      </p>
      {path.isCut && <p class="losses">Only the last {whole(MAX_POINTS)} points are drawn.</p>}
    </>
  );
}

export function XyPanel(): VNode | null {
  const cleared = useSignal<{ readonly of: Past; readonly atMs: number } | undefined>(undefined);
  const shown = plot.value;
  if (!shown || !showsPlot.value) return null;
  const choosePlot = (next: Plot): void => {
    chosenPlot.value = next;
    wantsPlot.value = true;
  };
  const boards = offeredBoards(shown);
  const prefix = (device: string): string => (device === board.value?.id ? '' : `${device} · `);
  const axes = boards.flatMap((one) =>
    axesOf(one).map(
      (name, index) => [name, prefix(one.id) + axisTitle(one.axes[index] as AxisSetup, name.axis)] as const,
    ),
  );
  const pens = boards.flatMap(({ id, outputs }) =>
    outputs.map(({ name }) => [{ device: id, output: name }, `${prefix(id)}${name}`] as const),
  );
  const clear = (): unknown => (cleared.value = { of: past(), atMs: readMs.value });
  const tools = (
    <button type="button" aria-label="Clear the plot" onClick={clear}>
      Clear
    </button>
  );
  return (
    <Panel title="XY plot" class="xy" tools={tools}>
      <div class="sources">
        <span>
          X <Select label="X axis" options={axes} value={shown.x} onChange={(x) => choosePlot({ ...shown, x })} />
        </span>
        <span>
          Y <Select label="Y axis" options={axes} value={shown.y} onChange={(y) => choosePlot({ ...shown, y })} />
        </span>
        <span>
          Pen{' '}
          <Select<Plot['pen']>
            label="Pen"
            options={[[undefined, 'always down'], ...pens]}
            value={shown.pen}
            onChange={(pen) => choosePlot({ ...shown, pen })}
          />
        </span>
      </div>
      <PathView shown={shown} fromMs={cleared.value?.of === past() ? cleared.value.atMs : past().fromMs} />
    </Panel>
  );
}
