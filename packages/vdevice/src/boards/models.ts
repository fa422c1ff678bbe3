import type { BoardModel } from '../board/model.js';
import { allMotionModels } from './allmotion/models.js';
import { gen2 } from './gen2/model.js';
import { kta290 } from './kta/model.js';
import { pmcModels } from './pmc/models.js';

export const builtInModels: readonly BoardModel[] = [...allMotionModels, ...pmcModels, kta290, gen2];
