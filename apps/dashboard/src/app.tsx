import type { VNode } from 'preact';
import { AxesPanel } from './panels/axes.js';
import { BoardHeading } from './panels/board-heading.js';
import { FaultsPanel } from './panels/faults.js';
import { InputsPanel } from './panels/inputs.js';
import { ProgramsPanel, SettingsPanel } from './panels/memory.js';
import { OutputsPanel } from './panels/outputs.js';
import { RigList } from './panels/rig-list.js';
import { Alerts, TopBar } from './panels/top-bar.js';
import { TrafficPanel } from './panels/traffic.js';
import { XyPanel } from './panels/xy.js';
import { board } from './session/choice.js';
import { link } from './session/connection.js';
import type { Board } from './session/rig.js';

function Bench({ board }: { board: Board }): VNode {
  const { id } = board;
  return (
    <main class="bench" id="bench" tabIndex={-1}>
      <BoardHeading board={board} />
      <div class="panels">
        <AxesPanel key={`axes ${id}`} board={board} />
        <XyPanel />
        <div class="stack world" key={`world ${id}`}>
          <InputsPanel board={board} />
          <OutputsPanel board={board} />
          <FaultsPanel board={board} />
        </div>
        <div class="stack memory">
          <ProgramsPanel />
          <SettingsPanel />
        </div>
      </div>
    </main>
  );
}

export function App(): VNode {
  const shown = board.value;
  return (
    <>
      <TopBar />
      <Alerts />
      {shown && (
        <div class="desk" data-link={link.value}>
          <RigList />
          <Bench board={shown} />
          <TrafficPanel board={shown} />
        </div>
      )}
    </>
  );
}
