import { signal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { Select, Toggle } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import type { Entry } from '../past/entries.js';
import { isReport } from '../session/link.js';
import { ALL, cursor, follow, hoverMs, pick, range, readMs, view, zoom } from '../session/moment.js';
import { past } from '../session/past.js';
import { plot, showsPlot, wantsPlot } from '../session/plot.js';
import { type Board, rig } from '../session/rig.js';
import { gapInWords } from '../text/gaps.js';
import { duration, seconds } from '../text/numbers.js';
import { drawRuler } from '../timeline/draw-events.js';
import type { Quantity } from '../timeline/draw-motion.js';
import { Gestures, pressKey } from '../timeline/gestures.js';
import { LaneRow, StripCanvas } from '../timeline/lane-row.js';
import { type Lane, type LaneChoice, lanesOf } from '../timeline/lanes.js';

const SPANS = [2000, 30_000, 300_000];
const QUANTITIES = [
  ['carriage', 'Carriage'],
  ['counter', 'Counter'],
] as const;
const HELP = 'Scroll or pinch to zoom, drag to move, and click to set the cursor. Keys: arrows, + and -, Escape';

const quantity = signal<Quantity>('carriage');
const scope = signal<LaneChoice['scope']>('rig');

function Zoom(): VNode {
  const { fromMs, toMs } = range.value;
  const shown = typeof view.value === 'number' ? view.value : undefined;
  const spans = [...new Set([...SPANS, shown ?? ALL, ALL])].sort((a, b) => a - b);
  const options = spans.map((span) => [`${span}`, span === ALL ? 'All' : `Last ${duration(span)}`] as const);
  return (
    <span class="joined">
      <button type="button" aria-label="Zoom out" title="Zoom out" onClick={() => zoom(2)}>
        −
      </button>
      <Select
        label="Time to show"
        options={shown === undefined ? [['', duration(toMs - fromMs)], ...options] : options}
        value={`${shown ?? ''}`}
        onChange={(span) => span !== '' && follow(Number(span))}
      />
      <button type="button" aria-label="Zoom in" title="Zoom in" onClick={() => zoom(0.5)}>
        +
      </button>
    </span>
  );
}

function leftOf(timeMs: number | undefined): number | undefined {
  const { fromMs, toMs } = range.value;
  const share = timeMs === undefined ? -1 : (timeMs - fromMs) / (toMs - fromMs);
  return share >= 0 && share <= 1 ? share : undefined;
}

function inWords(entry: Entry): string {
  if (entry.type === 'frame') return `${entry.text.bytes}  ${entry.text.meaning ?? ''}`;
  return entry.type === 'note' ? entry.text : '';
}

function Cursors({ hint }: { hint: { readonly value: Entry | undefined } }): VNode {
  const [picked, hovered] = [leftOf(cursor.value?.timeMs), leftOf(hoverMs.value)];
  const at = (share: number): { left: string } => ({ left: `calc(${share} * (100% - 1px))` });
  return (
    <div class="cursors" aria-hidden="true">
      {picked !== undefined && <i class="picked" style={at(picked)} />}
      {hovered !== undefined && <i class="hovered" style={at(hovered)} />}
      {hovered !== undefined && hint.value && (
        <p class="hint" style={{ left: `${100 * hovered}%`, translate: `${-100 * hovered}%` }}>
          {inWords(hint.value)}
        </p>
      )}
    </div>
  );
}

function ReadTime(): VNode {
  const [picked, hovered] = [cursor.value?.timeMs, hoverMs.value];
  const apartMs = picked === undefined || hovered === undefined ? 0 : readMs.value - picked;
  return (
    <div class="gutter">
      <span class="reading">{seconds(readMs.value)} s</span>{' '}
      {apartMs !== 0 && (
        <span class="rate" title="From the cursor">
          {apartMs > 0 && '+'}
          {duration(apartMs)}
        </span>
      )}
    </div>
  );
}

function Dropped(): VNode | null {
  const { gaps } = past();
  if (gaps.length === 0) return null;
  const sums = [...new Set(gaps.map(({ of }) => of))].map((sort) =>
    gaps.filter(({ of }) => of === sort).reduce((sum, gap) => ({ ...gap, count: sum.count + gap.count })),
  );
  return <p class="losses">The journal was full: {sums.map(gapInWords).join('; ')}.</p>;
}

function Lanes({ board }: { board: Board }): VNode {
  const ruler = useRef<HTMLDivElement>(null);
  const gestures = useMemo(() => new Gestures(() => ruler.current?.getBoundingClientRect()), []);
  const hint = useSignal<Entry | undefined>(undefined);
  const { wire, boards } = lanesOf({ board, quantity: quantity.value, scope: scope.value });
  const list = useRef<HTMLUListElement>(null);
  const firstOwn = boards.findIndex((lane) => lane.board === board);
  useLayoutEffect(() => {
    const [box, row] = [list.current, list.current?.children[firstOwn] as HTMLElement | undefined];
    if (box && row) box.scrollTop = row.offsetTop - box.offsetTop;
  }, [board]);
  const entryAt = (event: MouseEvent): Entry | undefined => {
    const key = (event.target as HTMLElement).closest<HTMLElement>('.lane')?.dataset.key;
    const entries = wire.find((lane) => lane.key === key)?.entries?.();
    return entries && gestures.nearest(entries, gestures.timeOf(event));
  };
  const rows = (lanes: readonly Lane[]): VNode[] => lanes.map((lane) => <LaneRow key={lane.key} lane={lane} />);
  return (
    <div
      class="scope"
      role="application"
      aria-label={`Lanes over board time. ${HELP}`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
      tabIndex={0}
      onKeyDown={pressKey}
      onWheel={(event) => gestures.wheel(event)}
      onPointerDown={(event) => gestures.down(event)}
      onPointerMove={(event) => {
        gestures.move(event);
        hint.value = entryAt(event);
      }}
      onPointerUp={(event) => gestures.up(event) && pick(entryAt(event) ?? { timeMs: gestures.timeOf(event) })}
      onPointerCancel={(event) => gestures.up(event)}
      onPointerLeave={() => (hoverMs.value = undefined)}
    >
      <div class="ruler" title={HELP}>
        <ReadTime />
        <StripCanvas draw={drawRuler} host={ruler} />
      </div>
      <ul class="of-boards" ref={list}>
        {rows(boards)}
      </ul>
      <ul class="of-wire">{rows(wire)}</ul>
      <Cursors hint={hint} />
    </div>
  );
}

export function TimelinePanel({ board }: { board: Board }): VNode {
  const isHeld = typeof view.value !== 'number' || cursor.value !== undefined;
  const scopes = [
    ['rig', rig.value.boards.size > 1 ? 'All boards' : 'What changed'],
    ...(rig.value.boards.size > 1 ? [['board', 'This board'] as const] : []),
    ['all pins', 'Every pin'],
  ] as const;
  const tools = (
    <>
      <Select label="Lanes" options={scopes} value={scope.value} onChange={(value) => (scope.value = value)} />
      <Select
        label="Position to chart"
        options={QUANTITIES}
        value={quantity.value}
        onChange={(value) => (quantity.value = value)}
      />
      <Zoom />
      {plot.value && (
        <Toggle label="Show the XY plot" on={showsPlot.value} onChange={(on) => (wantsPlot.value = on)}>
          XY
        </Toggle>
      )}
    </>
  );
  return (
    <Panel title="Timeline" class="timeline" tools={tools}>
      <div class="stage">
        <Lanes board={board} />
        {isHeld && (
          <button type="button" class="now" onClick={() => follow()}>
            {isReport.value ? 'Whole run' : 'Back to now'}
          </button>
        )}
      </div>
      <Dropped />
    </Panel>
  );
}
