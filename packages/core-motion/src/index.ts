export { type LineAxis, planLine } from './line.js';
export { planSCurve, type SCurveLimits } from './s-curve.js';
export { planStepRamp, type StepRamp } from './step-ramp.js';
export type { Direction, Leg, MotionState, Trajectory } from './trajectory.js';
export { type MoveLimits, planMove, planRun, planStop, type Ramps } from './trapezoid.js';
export { type Arc, planArc, planSinusoid, type Sinusoid } from './wave.js';
