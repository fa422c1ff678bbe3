import type { VNode } from 'preact';
import { BoardHeading } from './panels/board-heading.js';
import { MarkList } from './panels/marks.js';
import { RigList } from './panels/rig-list.js';
import { Side } from './panels/side.js';
import { TimelinePanel } from './panels/timeline.js';
import { Alerts, TopBar } from './panels/top-bar.js';
import { TrafficPanel } from './panels/traffic.js';
import { XyPanel } from './panels/xy.js';
import { board } from './session/choice.js';
import { link } from './session/link.js';

export function App(): VNode {
  const shown = board.value;
  return (
    <>
      <TopBar />
      <Alerts />
      {shown && (
        <div class="desk" data-link={link.value}>
          <div class="left">
            <RigList />
            <MarkList />
          </div>
          <main class="bench" id="bench" tabIndex={-1}>
            <BoardHeading board={shown} />
            <div class="plots">
              <TimelinePanel board={shown} />
              <XyPanel />
            </div>
            <TrafficPanel board={shown} />
          </main>
          <Side board={shown} />
        </div>
      )}
    </>
  );
}
