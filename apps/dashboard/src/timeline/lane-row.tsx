import type { RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useSize } from '../parts/size.js';
import { range, readMs } from '../session/moment.js';
import { past } from '../session/past.js';
import { isDark } from '../session/theme.js';
import { Strip } from './canvas.js';
import { drawDividers } from './draw-events.js';
import type { Lane } from './lanes.js';

interface CanvasProps {
  readonly host?: RefObject<HTMLDivElement | null>;
  draw(strip: Strip): void;
}

/** A canvas that is drawn anew when `draw`, the journal, the range, its size or the theme changes. */
export function StripCanvas({ draw, host: givenHost }: CanvasProps): VNode {
  const ownHost = useRef<HTMLDivElement>(null);
  const host = givenHost ?? ownHost;
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(host);
  const next = useRef<(() => void) | undefined>(undefined);
  const [shown, box, { untilMs }] = [range.value, size.value, past()];
  void isDark.value;
  useLayoutEffect(() => {
    // Several causes may come together, and one drawing does for all.
    if (!next.current) requestAnimationFrame(() => next.current?.());
    next.current = () => {
      next.current = undefined;
      const context = canvas.current?.getContext('2d');
      if (context && box.width > 1) draw(new Strip(context, box, shown, untilMs));
    };
  });
  return (
    <div class="strip" ref={host}>
      <canvas ref={canvas} />
    </div>
  );
}

function Reading({ lane }: { lane: Lane }): VNode {
  const [value, rate] = lane.read(readMs.value);
  return (
    <>
      <span class="reading">{value}</span> {rate && <span class="rate">{rate}</span>}
    </>
  );
}

export function LaneRow({ lane }: { lane: Lane }): VNode {
  const draw = (strip: Strip): void => {
    strip.grid();
    drawDividers(strip, past());
    lane.draw(strip);
  };
  return (
    <li class="lane" data-kind={lane.kind} data-key={lane.key} style={{ '--lane': `var(--${lane.colour})` }}>
      <div class="gutter" title={`${lane.name}: ${lane.title}`}>
        <span class="name">{lane.name}</span> <Reading lane={lane} />
      </div>
      <StripCanvas draw={draw} />
    </li>
  );
}
