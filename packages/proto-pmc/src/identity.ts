import { type AllMotionModel, identifyAllMotion } from '@vbus/proto-allmotion';
import type { PmcModel } from './models.js';

/** The model that an answer to `&` names, among the DT boards of both makers. */
export function identifyDtBoard(identity: string): AllMotionModel | PmcModel | undefined {
  if (!/PMC005/i.test(identity)) return identifyAllMotion(identity);
  return /PMC005\w?4/i.test(identity) ? 'pmc005b4' : 'pmc005b3';
}
