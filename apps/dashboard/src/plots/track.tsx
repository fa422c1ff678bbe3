import type { AxisSetup } from '@vbus/control-api';
import { sensorBand } from '@vbus/vdevice/journal';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { AxisValues } from '../past/values.js';
import { roundUp, tickLabels } from '../text/numbers.js';
import { unitOf } from '../text/units.js';

type Range = readonly [low: number, high: number];

const MARGIN = 0.04;
const SHORTEST_TRAVEL = 10_000;

/** The travel to show. An end with no stop grows in round steps, so that the scale stands still while the carriage moves. */
function travelOf({ start, lower, upper, stops }: AxisSetup, physical: number, before: Range | undefined): Range {
  if (stops) return [Math.min(stops[0], lower ?? stops[0]), Math.max(stops[1], upper ?? stops[1])];
  const [low, high] = before ?? [
    Math.min(start, lower ?? 0),
    Math.max(start, upper ?? roundUp(Math.max(SHORTEST_TRAVEL, start))),
  ];
  const slack = ((high - low) * MARGIN) / 2;
  return [
    physical < low - slack ? low - roundUp(low - physical) : low,
    physical > high + slack ? Math.max(roundUp(physical), 0) : high,
  ];
}

/** A rotary axis is drawn as one turn. */
function inTurn({ period }: AxisSetup, steps: number): number {
  return period === undefined ? steps : steps - period * Math.floor(steps / period);
}

/** Each sensor's zones on the travel. One on a rotary axis may lie across the end of the turn. */
function zonesOf(setup: AxisSetup): { end: 'lower' | 'upper'; min: number; max: number }[] {
  return (['lower', 'upper'] as const).flatMap((end) => {
    const band = sensorBand(setup, end);
    if (!band || setup.period === undefined) return band ? [{ end, ...band }] : [];
    const min = inTurn(setup, band.min);
    const max = min + band.max - band.min;
    return max > setup.period
      ? [0, setup.period].map((shift) => ({ end, min: min - shift, max: max - shift }))
      : { end, min, max };
  });
}

/** The carriage on its travel. A hollow twin shows where the counter has it, once steps are lost. */
export function Track({ setup, state }: { setup: AxisSetup; state: AxisValues }): VNode {
  const { stops, period } = setup;
  const { lost } = state;
  const [physical, believed] = [inTurn(setup, state.physical), inTurn(setup, state.physical + lost)];
  const travel = useRef<Range | undefined>(undefined);
  travel.current =
    period === undefined ? travelOf(setup, believed, travelOf(setup, physical, travel.current)) : [0, period];
  const [low, high] = travel.current;
  const { text, perStep } = unitOf(setup);
  const [lowLabel, highLabel] = tickLabels([low * perStep, high * perStep]);
  const share = (steps: number): number =>
    Math.min(1, Math.max(0, MARGIN + ((steps - low) / (high - low || 1)) * (1 - 2 * MARGIN)));
  const from = (steps: number): string => `${100 * share(steps)}%`;
  const upTo = (steps: number): string => `${100 - 100 * share(steps)}%`;
  const zones = zonesOf(setup);
  const isTripped = (end: string): boolean =>
    zones.some((zone) => zone.end === end && physical >= zone.min && physical <= zone.max);
  const sensor = (end: 'lower' | 'upper'): string => {
    const place = setup[`${end}Band`]?.map(text).join(' to ') ?? text(setup[end] ?? 0);
    return `${end} sensor at ${place}${isTripped(end) ? ', tripped' : ''}`;
  };
  const facts = [
    `Carriage at ${text(state.physical)}`,
    ...new Set(zones.map(({ end }) => sensor(end))),
    stops && `stops at ${stops.map(text).join(' and ')}`,
  ];
  return (
    <div class="track" role="img" aria-label={facts.filter(Boolean).join('; ')}>
      <small>{lowLabel}</small>
      <div class="rail">
        {zones.map(({ end, min, max }) => (
          <i
            key={`${end} ${min}`}
            class={`sensor ${end}`}
            data-tripped={isTripped(end)}
            title={sensor(end)}
            style={{ left: from(min), right: upTo(max) }}
          />
        ))}
        {stops?.map((stop) => (
          <i key={stop} class="stop" title={`hard stop at ${text(stop)}`} style={{ left: from(stop) }} />
        ))}
        {lost !== 0 && (
          <>
            <i
              class="slip"
              style={{
                left: from(Math.min(physical, believed)),
                right: upTo(Math.max(physical, believed)),
              }}
            />
            <i class="carriage believed" title="where the counter has the carriage" style={{ left: from(believed) }} />
          </>
        )}
        <i class="carriage" data-jammed={state.jammed} style={{ left: from(physical) }} />
      </div>
      <small>{highLabel}</small>
    </div>
  );
}
