import { useComputed } from '@preact/signals';
import type { VNode } from 'preact';
import { Panel } from '../parts/panel.js';
import { detail, memory } from '../session/choice.js';

export function ProgramsPanel(): VNode | null {
  const running = useComputed(() => detail.value?.running?.text).value;
  const programs = memory.value?.programs;
  if (!programs) return null;
  return (
    <Panel title="Stored programs" class="programs">
      {Object.keys(programs).length === 0 && <p class="empty">None is stored.</p>}
      <dl>
        {Object.entries(programs).map(([slot, text]) => (
          <div key={slot} data-running={text === running}>
            <dt>{slot}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}

/** Settings named `axis1.V` make a group `axis1`. The rest make a group with no name. */
function groupsOf(settings: Readonly<Record<string, string | number>>): Map<string, [string, string | number][]> {
  const groups = new Map<string, [string, string | number][]>();
  for (const [key, value] of Object.entries(settings)) {
    const dot = key.indexOf('.');
    const group = key.slice(0, Math.max(0, dot));
    groups.set(group, [...(groups.get(group) ?? []), [key.slice(dot + 1), value]]);
  }
  return groups;
}

export function SettingsPanel(): VNode {
  const groups = [...groupsOf(memory.value?.settings ?? {})];
  return (
    <Panel title="Settings" class="settings">
      {groups.length === 0 && <p class="empty">The board reports none.</p>}
      {groups.map(([group, entries]) => (
        <div key={group} class="group">
          {groups.length > 1 && <h3>{group || 'board'}</h3>}
          <dl>
            {entries.map(([name, value]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        </div>
      ))}
    </Panel>
  );
}
