import type { VNode } from 'preact';
import type { Trail } from '../session/trail.js';
import { seconds, whole } from '../text/numbers.js';

/** Says what a plot no longer shows. */
export function Losses({ of }: { of: Trail<unknown> }): VNode | null {
  const { forgotten, missed } = of.live;
  if (forgotten === 0 && missed === 0) return null;
  return (
    <p class="losses">
      {forgotten > 0 && `The oldest ${whole(forgotten)} points were dropped. `}
      {missed > 0 && `${seconds(missed)} s of board time went by too fast to draw.`}
    </p>
  );
}
