import type { AllMotionModel } from './models.js';

/** Boards of one model differ in their answer to `&`. The first row that fits wins, so the general name is last. */
const IDENTITIES: readonly (readonly [RegExp, AllMotionModel])[] = [
  [/EZQuad/i, 'ezquad-servo'],
  [/EZController|EZ4AXIS/i, 'ez4axis'],
  [/EZHR23/i, 'ezhr23enhc'],
  [/EZStepper|EZHR17/i, 'ezhr17en'],
];

/** The AllMotion model that an answer to `&` names, if it names one. */
export function identifyAllMotion(identity: string): AllMotionModel | undefined {
  return IDENTITIES.find(([pattern]) => pattern.test(identity))?.[1];
}
