import { effect, signal } from '@preact/signals';

const system = matchMedia('(prefers-color-scheme: dark)');

/** It follows the system until the user changes it. */
export const isDark = signal(system.matches);

system.addEventListener('change', () => {
  isDark.value = system.matches;
});

effect(() => {
  document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light';
});

const known = new Map<string, string>();

/** A variable of the style sheet, for a canvas. An effect that reads one runs again when the theme changes. */
export function themed(name: string): string {
  const key = `${isDark.value} ${name}`;
  const value = known.get(key) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  known.set(key, value);
  return value;
}

const AXIS_COLOURS = 6;

/** `index` counts from 0. */
export function axisColour(index: number): string {
  return `axis-${(index % AXIS_COLOURS) + 1}`;
}
