import { useComputed } from '@preact/signals';
import type { BoardPanel } from '@vbus/control-api';
import type { VNode } from 'preact';
import { Panel } from '../parts/panel.js';
import { detail, memory, panel } from '../session/choice.js';
import { isReport } from '../session/link.js';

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

interface Setting extends Partial<BoardPanel['settings'][string]> {
  readonly name: string;
  readonly value: string | number;
}

function isChanged({ value, default: usual }: Setting): boolean {
  return usual !== undefined && value !== usual;
}

function SettingRows({ title, settings }: { title: string | false; settings: readonly Setting[] }): VNode | null {
  if (settings.length === 0) return null;
  return (
    <>
      {title && <h3>{title}</h3>}
      <dl>
        {settings.map((setting) => (
          <div key={setting.name} data-changed={isChanged(setting)}>
            <dt>{setting.name}</dt>
            <dd class="value">{setting.value}</dd>
            <dd>
              {setting.summary}
              {setting.words && <span class="muted"> · {setting.words}</span>}
              {isChanged(setting) && <span class="muted"> · default {setting.default}</span>}
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}

/** Those that differ from their defaults come first. */
export function SettingsPanel(): VNode {
  const settings = Object.entries(memory.value?.settings ?? {}).map(
    ([name, value]): Setting => ({ ...panel.value?.settings[name], name, value }),
  );
  const changed = settings.filter(isChanged);
  return (
    <Panel title="Settings" class="settings" tools={isReport.value && <span class="muted">at the end</span>}>
      {memory.value && settings.length === 0 && <p class="empty">The board reports none.</p>}
      <SettingRows title="Changed" settings={changed} />
      <SettingRows title={changed.length > 0 && 'The others'} settings={settings.filter((one) => !isChanged(one))} />
    </Panel>
  );
}
