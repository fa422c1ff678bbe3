import type { BoardModel } from '../board/model.js';

export const builtInModels: readonly BoardModel[] = [];
