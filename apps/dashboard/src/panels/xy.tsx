import { useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Select } from '../parts/controls.js';
import { Losses } from '../parts/losses.js';
import { Panel } from '../parts/panel.js';
import { useSize } from '../parts/size.js';
import { drawPath } from '../plots/draw-path.js';
import { axesOf, board, choosePlot, type Plot, path, plot } from '../session/choice.js';
import { type Board, rig } from '../session/rig.js';

/** On a larger rig the lists offer the chosen board's bus, and what is plotted already. */
const FEW_BOARDS = 64;

function offeredBoards({ x, y, pen }: Plot): Board[] {
  const boards = [...rig.value.boards.values()];
  const plotted = [x.device, y.device, pen?.device];
  return boards.length <= FEW_BOARDS
    ? boards
    : boards.filter(({ id, bus }) => bus === board.value?.bus || plotted.includes(id));
}

function Drawing(): VNode {
  const host = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(host);
  useSignalEffect(() => {
    const { width, height } = size.value;
    const points = path.live.items;
    const context = canvas.current?.getContext('2d');
    if (!context) return;
    context.canvas.width = width * devicePixelRatio;
    context.canvas.height = height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    drawPath(context, points, size.value);
  });
  return (
    <div class="drawing" ref={host}>
      <canvas ref={canvas} role="img" aria-label="The path of the two carriages" />
    </div>
  );
}

function Legend(): VNode {
  const points = path.live.items;
  const strokes = points.filter(([, , how], index) => how === 'down' && points[index - 1]?.[2] !== 'down').length;
  return (
    <p class="legend">
      <span class="down">pen down</span> <span class="up">pen up</span>{' '}
      <span class="place">
        {strokes} {strokes === 1 ? 'stroke' : 'strokes'} · in motor steps
      </span>
    </p>
  );
}

export function XyPanel(): VNode {
  const shown = plot.value;
  if (!shown)
    return (
      <Panel title="XY plot" class="xy">
        <p class="empty">A plot needs two axes in the rig.</p>
      </Panel>
    );
  const boards = offeredBoards(shown);
  const prefix = (device: string): string => (boards.length > 1 ? `${device} · ` : '');
  const axes = boards.flatMap(axesOf).map((name) => [name, `${prefix(name.device)}axis ${name.axis}`] as const);
  const pens = boards.flatMap(({ id, outputs }) =>
    outputs.map(({ name }) => [{ device: id, output: name }, `${prefix(id)}${name}`] as const),
  );
  const clear = (): void => {
    const head = path.items.at(-1);
    path.clear();
    if (head) path.add([[head[0], head[1], 'jump']]);
  };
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
      <Drawing />
      <Legend />
      <Losses of={path} />
    </Panel>
  );
}
