import type { BoardModel } from '../board/model.js';
import { gen2 } from './gen2/model.js';
import { kta290 } from './kta/model.js';

export const builtInModels: readonly BoardModel[] = [kta290, gen2];
