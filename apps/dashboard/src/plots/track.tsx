import type { AxisSetup, AxisState } from '@vbus/control-api';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { roundUp, tickLabels, whole } from '../text/numbers.js';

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

/** The carriage on its travel. A hollow twin shows where the counter has it, once steps are lost. */
export function Track({ setup, state }: { setup: AxisSetup; state: AxisState }): VNode {
  const { lower, upper, stops } = setup;
  const { physical, lost } = state;
  const travel = useRef<Range | undefined>(undefined);
  travel.current = travelOf(setup, physical + lost, travelOf(setup, physical, travel.current));
  const [low, high] = travel.current;
  const [lowLabel, highLabel] = tickLabels(travel.current);
  const share = (steps: number): number =>
    Math.min(1, Math.max(0, MARGIN + ((steps - low) / (high - low || 1)) * (1 - 2 * MARGIN)));
  const from = (steps: number): string => `${100 * share(steps)}%`;
  const upTo = (steps: number): string => `${100 - 100 * share(steps)}%`;
  const tripped = { lower: lower !== null && physical <= lower, upper: upper !== null && physical >= upper };
  const sensor = (end: 'lower' | 'upper', steps: number): string =>
    `${end} sensor at ${whole(steps)}${tripped[end] ? ', tripped' : ''}`;
  const facts = [
    `Carriage at ${whole(physical)}`,
    lower !== null && sensor('lower', lower),
    upper !== null && sensor('upper', upper),
    stops && `stops at ${stops.map(whole).join(' and ')}`,
  ];
  return (
    <div class="track" role="img" aria-label={facts.filter(Boolean).join('; ')}>
      <small>{lowLabel}</small>
      <div class="rail">
        {lower !== null && (
          <i
            class="sensor lower"
            data-tripped={tripped.lower}
            title={sensor('lower', lower)}
            style={{ right: upTo(lower) }}
          />
        )}
        {upper !== null && (
          <i
            class="sensor upper"
            data-tripped={tripped.upper}
            title={sensor('upper', upper)}
            style={{ left: from(upper) }}
          />
        )}
        {stops?.map((stop) => (
          <i key={stop} class="stop" title={`hard stop at ${whole(stop)}`} style={{ left: from(stop) }} />
        ))}
        {lost !== 0 && (
          <>
            <i
              class="slip"
              style={{
                left: from(Math.min(physical, physical + lost)),
                right: upTo(Math.max(physical, physical + lost)),
              }}
            />
            <i
              class="carriage believed"
              title="where the counter has the carriage"
              style={{ left: from(physical + lost) }}
            />
          </>
        )}
        <i class="carriage" data-jammed={state.jammed} style={{ left: from(physical) }} />
      </div>
      <small>{highLabel}</small>
    </div>
  );
}
