import { ALLMOTION_MODELS } from '@vbus/proto-allmotion';
import { expect, test } from 'vitest';
import { identifyDtBoard, PMC_MODELS } from './index.js';

test.each(Object.values({ ...ALLMOTION_MODELS, ...PMC_MODELS }))(
  'the $model is known by its own identity',
  (dialect) => {
    expect(identifyDtBoard(dialect.identity)).toBe(dialect.model);
  },
);

test.each([
  ['EZ4AXIS AllMotion V7.50', 'ez4axis'],
  ['EZHR17EN AllMotion V7.05', 'ezhr17en'],
  ['EZStepper EZHR23ENHC V7.21', 'ezhr23enhc'],
  ['EZQUAD SERVO V1.25', 'ezquad-servo'],
  ['pmc005 v1.0.35', 'pmc005b3'],
  ['Custom V1.0', undefined],
])('%j names %s', (identity, model) => {
  expect(identifyDtBoard(identity)).toBe(model);
});
