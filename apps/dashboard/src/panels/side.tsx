import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { isReport } from '../session/link.js';
import { cursor, follow } from '../session/moment.js';
import type { Board } from '../session/rig.js';
import { seconds } from '../text/numbers.js';
import { AxesPanel } from './axes.js';
import { FaultsPanel } from './faults.js';
import { InputsPanel } from './inputs.js';
import { ProgramsPanel, SettingsPanel } from './memory.js';
import { OutputsPanel } from './outputs.js';

const SECTIONS = ['Axes', 'Inputs', 'Outputs', 'Settings', 'Faults'];

function Moment(): VNode | null {
  if (!cursor.value) return null;
  return (
    <p class="moment">
      <span>
        Axes and pins at <b>{seconds(cursor.value.timeMs)} s</b>
      </span>
      <button type="button" onClick={() => follow()}>
        {isReport.value ? 'Show the end' : 'Show now'}
      </button>
    </p>
  );
}

/** The chosen board's state and controls. */
export function Side({ board }: { board: Board }): VNode {
  const box = useRef<HTMLElement>(null);
  const jump = (title: string): void => {
    const section = box.current?.querySelector<HTMLElement>(`section[aria-label="${title}"]`);
    section?.scrollIntoView({ block: 'start' });
    section?.focus({ preventScroll: true });
  };
  return (
    <aside class="side" ref={box}>
      <div class="top">
        <nav aria-label="Sections">
          {SECTIONS.map((title) => (
            <button key={title} type="button" onClick={() => jump(title)}>
              {title}
            </button>
          ))}
        </nav>
        <Moment />
      </div>
      <div class="sections" key={board.id}>
        <AxesPanel board={board} />
        <InputsPanel board={board} />
        <OutputsPanel board={board} />
        <ProgramsPanel />
        <SettingsPanel />
        <FaultsPanel board={board} />
      </div>
    </aside>
  );
}
