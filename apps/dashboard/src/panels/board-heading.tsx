import { useComputed } from '@preact/signals';
import type { VNode } from 'preact';
import { Lamp, Switch } from '../parts/controls.js';
import { act, at } from '../session/api.js';
import { detail, memory } from '../session/choice.js';
import { isReport, link } from '../session/link.js';
import type { Board } from '../session/rig.js';
import { conditionInWords, conditionOf } from '../text/condition.js';

function RunningProgram(): VNode | null {
  const running = detail.value?.running;
  // The line keeps its room on a board that has programs, so that nothing jumps when one starts.
  if (!running && (!memory.value?.programs || isReport.value)) return null;
  return (
    <section class="running" aria-label="Running program">
      <h3>{isReport.value ? 'Program at the end' : 'Program'}</h3>
      {running ? (
        <code title={running.text}>
          <span class="done">
            <bdi>{running.text.slice(0, running.from)}</bdi>
          </span>
          <mark>{running.text.slice(running.from, running.to)}</mark>
          <span class="to-do">{running.text.slice(running.to)}</span>
        </code>
      ) : (
        <span class="muted">none is running</span>
      )}
      {detail.value?.waitsFor && <span class="waits">waits for {detail.value.waitsFor}</span>}
    </section>
  );
}

export function BoardHeading({ board }: { board: Board }): VNode {
  const brief = board.brief.value;
  const baudRate = useComputed(() => detail.value?.baudRate).value;
  const setPower = (state: string): unknown => act('POST', at('devices', board.id, 'power'), { state });
  const facts = [board.title, board.address !== null && `address ${board.address}`, baudRate && `${baudRate} baud`];
  return (
    <header class="board-heading">
      <h2>{board.id}</h2>
      <span class="condition" role="status" aria-label="Board state" data-state={conditionOf(brief)}>
        <Lamp state={conditionOf(brief)} />
        {conditionInWords(brief)}
      </span>
      <span class="facts">{facts.filter(Boolean).join(' · ')}</span>
      <fieldset class="power" disabled={link.value !== 'live'} hidden={isReport.value}>
        Power
        <Switch label="Power" on={brief?.powered ?? true} onChange={(on) => setPower(on ? 'on' : 'off')} />
        <button type="button" aria-label="Cycle the power" onClick={() => setPower('cycle')}>
          Cycle
        </button>
      </fieldset>
      <RunningProgram />
    </header>
  );
}
